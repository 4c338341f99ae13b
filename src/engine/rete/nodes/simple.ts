import { equal } from "../../../language/values/order.js";
import type { Evaluate, Holds } from "../../evaluate/frame.js";
import type { Behaviour } from "../beta-memory.js";
import { Fact } from "../facts.js";
import { load, Token, withdraw } from "../tokens.js";
import type { NodeKind } from "../working-memory.js";

// The nodes that look at one token at a time, and at no facts.

/** Where a group starts. It is given one token for each evaluation of the group. */
export const entry: Behaviour = { visit: (memory, token) => memory.emit(token, null) };

/** Where every rule starts, with one empty match. */
export const root: NodeKind = { ...entry, open: (memory) => new Token(memory.fresh, null, null) };

/** A `uniform` test reads no names, so while it gives the answer that one token has, none needs another visit. */
export function filter(test: Holds, width: number, uniform: boolean): Behaviour {
  return {
    prepare(memory, frame) {
      const token = memory.settled.first;
      if (uniform && memory.stale && token) memory.stale = test(frame) === !token.child;
    },
    visit(memory, token, frame) {
      load(token, width, frame.slots);
      memory.gate(token, test(frame));
    },
  };
}

/** Binds a computed value. */
export function binding(evaluate: Evaluate, width: number): Behaviour {
  return {
    visit(memory, token, frame) {
      load(token, width, frame.slots);
      const value = evaluate(frame);
      if (token.child && equal(token.child.fact?.value, value)) return;
      withdraw(token);
      memory.emit(token, new Fact(value));
    },
  };
}
