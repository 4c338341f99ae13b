import type { Frame } from "../../evaluate/frame.js";
import type { BetaMemory } from "../beta-memory.js";
import type { Fact, FactList } from "../facts.js";
import type { HashJoin, RightInput } from "../hash-join.js";
import { removeChildren, Token } from "../tokens.js";
import type { NodeKind } from "../working-memory.js";

/**
 * Tests that a pattern has a match, or that it has none. A token's state links it to its witness, one fact that matches, and
 * it looks for another only when that one goes.
 */
export function existence(hashJoin: HashJoin, negated: boolean, recursive: boolean): NodeKind {
  function pair(memory: BetaMemory, token: Token, fact: Fact, frame: Frame): boolean {
    if (!token.state && hashJoin.accepts(fact, frame)) {
      token.state = new Token(memory.auxiliary, token, fact, false);
      memory.setPassing(token, !negated);
    }
    return !!token.state;
  }

  function drop(_: BetaMemory, token: Token): void {
    const witness = token.state as Token | undefined;
    token.state = undefined;
    witness?.remove();
  }

  return {
    open: (memory, workingMemory) => hashJoin.open(memory, workingMemory),
    prepare: (memory, frame) => hashJoin.rightActivate(memory, frame, pair),
    visit(memory, token, frame) {
      drop(memory, token);
      let entry = hashJoin.candidates(memory, token, hashJoin.keyOf(token, frame));
      // Where facts go oldest first, as from a window, the newest is the one that lasts.
      if (entry && !hashJoin.test && entry.fact.timeTag > (memory.state as RightInput).lastRetractedWitness)
        entry = (entry.list as FactList).last;
      hashJoin.leftActivate(memory, token, entry, frame, pair);
      if (!token.state) memory.setPassing(token, negated);
    },
    drop,
    dropAuxiliary(memory, witness) {
      const token = witness.parent as Token;
      // Over-deletion, as in DRed: another witness may itself rest on this match.
      if (recursive) removeChildren(token);
      if (token.state !== witness) return;
      token.state = undefined;
      (memory.state as RightInput).lastRetractedWitness = (witness.fact as Fact).timeTag;
      if (token.list) memory.revisit(token);
    },
  };
}
