import type { Frame } from "../../evaluate/frame.js";
import type { Memory } from "../beta-memory.js";
import type { Fact } from "../facts.js";
import type { Pairing } from "../hash-join.js";
import { type Token, withdraw } from "../tokens.js";
import type { NodeKind } from "../working-memory.js";

/** Binds each fact that pairs with a token. A token's state is the key under which it was joined. */
export function join(pairing: Pairing): NodeKind {
  function meet(memory: Memory, token: Token, fact: Fact, frame: Frame): boolean {
    if (pairing.accepts(fact, frame)) memory.emit(token, fact);
    return false;
  }

  return {
    multiplies: true,
    open: (memory, workspace) => pairing.open(memory, workspace),
    prepare: (memory, frame) => pairing.introduce(memory, frame, meet),
    visit(memory, token, frame) {
      const key = pairing.keyOf(token, frame);
      let cell = pairing.candidates(memory, token, key);
      if (token.state === key) return;
      token.state = key;
      withdraw(token);
      for (; cell; cell = cell.next) meet(memory, token, cell.fact, frame);
    },
  };
}
