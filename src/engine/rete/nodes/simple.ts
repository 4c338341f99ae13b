import { equal } from "../../../language/values/order.js";
import type { Evaluate, Holds } from "../../evaluate/frame.js";
import type { NodeBehaviour } from "../beta-memory.js";
import { Fact } from "../facts.js";
import { loadSlots, removeChildren, Token } from "../tokens.js";
import type { NodeKind } from "../working-memory.js";

// The nodes that look at one token at a time, and at no facts.

/** Where a group starts. It is given one token for each evaluation of the group. */
export const entry: NodeBehaviour = { visit: (memory, token) => memory.emit(token, null) };

/** Where every rule starts, with one empty match. */
export const top: NodeKind = { ...entry, open: (memory) => new Token(memory.pending, null, null) };

/** A `uniform` test reads no names, so while it gives the answer that one token has, none needs another visit. */
export function filter(test: Holds, width: number, uniform: boolean): NodeBehaviour {
  return {
    prepare(memory, frame) {
      const token = memory.visited.first;
      const passed = !!token?.lastChild;
      if (uniform && memory.contextChanged && token) memory.contextChanged = test(frame) !== passed;
    },
    visit(memory, token, frame) {
      loadSlots(token, width, frame.slots);
      memory.setPassing(token, test(frame));
    },
  };
}

/** Binds a computed value. */
export function binding(evaluate: Evaluate, width: number): NodeBehaviour {
  return {
    visit(memory, token, frame) {
      loadSlots(token, width, frame.slots);
      const value = evaluate(frame);
      if (token.lastChild && equal(token.lastChild.fact?.value, value)) return;
      removeChildren(token);
      memory.emit(token, new Fact(value));
    },
  };
}
