import fc from "fast-check";
import { expect } from "vitest";
import { compile, validate } from "../../../src/index.js";
import { lint } from "../../../src/tools/check/index.js";

/** Compiles an imported document after the checks of `ruleloom check`. A source may well hold a dead rule. */
export function checked(document, options?) {
  expect(validate(document, options)).toEqual([]);
  const rules = compile(document, options);
  const inherited = ["never-holds", "shadowed", "always-default"];
  expect(lint(rules, document).filter(({ code }) => !inherited.includes(code))).toEqual([]);
  return rules;
}

export const places = ({ diagnostics }) => diagnostics.map(({ code, pointer }) => `${code} ${pointer}`);

export const nested = (depth, wrap, core) => Array.from({ length: depth }).reduce(wrap, core);

export const scalar = fc.constantFrom(null, true, false, 0, 1, 2.5, "", "0", "1", "a", "b", "ab", "{{ a }}", "$now");
export const datum = fc.oneof(
  { weight: 3, arbitrary: scalar },
  fc.array(scalar, { maxLength: 2 }),
  fc.record({ b: scalar, "": scalar }, { noNullPrototype: true }),
);
