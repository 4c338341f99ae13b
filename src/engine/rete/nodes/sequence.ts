import type { Path, Sequence } from "../../../language/model/model.js";
import type { NodeBehaviour } from "../beta-memory.js";
import { type Fact, inSequence } from "../facts.js";
import type { Token } from "../tokens.js";
import type { Invocation } from "./subquery.js";

/** Tests `otherThan` or `after`. */
export function sequence({ op, left, right }: Sequence, width: number): NodeBehaviour {
  /** A name from outside a group is found through the group's caller. */
  function factOf(token: Token, { root }: Path): Fact {
    let slot = width;
    for (let link = token; ; link = link.parent ?? (link.state as Invocation).caller)
      if (link.fact && --slot === root) return link.fact;
  }

  return {
    visit: (memory, token) => memory.setPassing(token, inSequence(op, factOf(token, left), factOf(token, right))),
  };
}
