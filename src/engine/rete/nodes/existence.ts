import type { Frame } from "../../evaluate/frame.js";
import type { Memory } from "../beta-memory.js";
import type { Fact, FactList } from "../facts.js";
import type { Pairing, Side } from "../hash-join.js";
import { Token, withdraw } from "../tokens.js";
import type { NodeKind } from "../working-memory.js";

/**
 * Tests that a pattern has a match, or that it has none. A token's state is its tie to one fact that matches, and
 * it looks for another only when that one goes.
 */
export function witness(pairing: Pairing, negated: boolean, fragile: boolean): NodeKind {
  function meet(memory: Memory, token: Token, fact: Fact, frame: Frame): boolean {
    if (!token.state && pairing.accepts(fact, frame)) {
      token.state = new Token(memory.ties, token, fact, false);
      memory.gate(token, !negated);
    }
    return !!token.state;
  }

  function drop(_: Memory, token: Token): void {
    const tie = token.state as Token | undefined;
    token.state = undefined;
    tie?.remove();
  }

  return {
    open: (memory, workspace) => pairing.open(memory, workspace),
    prepare: (memory, frame) => pairing.introduce(memory, frame, meet),
    visit(memory, token, frame) {
      drop(memory, token);
      let cell = pairing.candidates(memory, token, pairing.keyOf(token, frame));
      // Where facts go oldest first, as from a window, the newest is the one that lasts.
      if (cell && !pairing.test && cell.fact.stamp > (memory.state as Side).lost) cell = (cell.list as FactList).last;
      for (; cell && !token.state; cell = cell.next) meet(memory, token, cell.fact, frame);
      if (!token.state) memory.gate(token, negated);
    },
    drop,
    untie(memory, tie) {
      const token = tie.parent as Token;
      if (fragile) withdraw(token);
      if (token.state !== tie) return;
      token.state = undefined;
      (memory.state as Side).lost = (tie.fact as Fact).stamp;
      if (token.list) memory.revisit(token);
    },
  };
}
