import type { Frame } from "../../evaluate/frame.js";
import type { BetaMemory } from "../beta-memory.js";
import type { Fact } from "../facts.js";
import type { HashJoin } from "../hash-join.js";
import { removeChildren, type Token } from "../tokens.js";
import type { NodeKind } from "../working-memory.js";

/** Binds each fact that pairs with a token. A token's state is the key under which it was joined. */
export function join(hashJoin: HashJoin): NodeKind {
  function pair(memory: BetaMemory, token: Token, fact: Fact, frame: Frame): boolean {
    if (hashJoin.accepts(fact, frame)) memory.emit(token, fact);
    return false;
  }

  return {
    multiplies: true,
    open: (memory, workingMemory) => hashJoin.open(memory, workingMemory),
    prepare: (memory, frame) => hashJoin.rightActivate(memory, frame, pair),
    visit(memory, token, frame) {
      const key = hashJoin.keyOf(token, frame);
      const first = hashJoin.candidates(memory, token, key);
      if (token.state === key) return;
      token.state = key;
      removeChildren(token);
      hashJoin.leftActivate(memory, token, first, frame, pair);
    },
  };
}
