import assert from "node:assert/strict";
import { jit } from "../../../src/entries/jit.js";
import { assess, compile, validate } from "../../../src/index.js";
import { lint } from "../../../src/tools/check/index.js";
import { perhapsMutated } from "../mutate.js";
import { attempt, checkDiagnostics } from "../outcomes.js";

const VALUES = ["18", "-1.5", "$1,200.50", "(40)", "15%", "007", "gold", '"a, b"', "“x”", "TRUE", "2026-03-01", "8:30"];
const OPERANDS = [...VALUES, "{{ limit }}", "{{ limit * 2 }}", "{{ '}}' }}", "1e400", "2026-03-01T09:00:00Z"];
export const CELL_WORDS = [...'<>=≤≥≠[]()+-–,"“”%$€*', "..", "not ", "missing", "null", "{{", "}}", "$cell"];
const INPUTS = [18, -1.5, 1200.5, "gold", "a, b", "18", "2026-03-01", "08:30", true, null, [18], {}];

function alternative(random) {
  const operand = () => random.pick(OPERANDS);
  return random.pick([
    operand,
    () => `${random.pick(["<", "<=", ">", "≥", "=", "!=", "<>"])}${random.maybe(50, " ")}${operand()}`,
    () => `${operand()}${random.pick(["..", "-", " – "])}${operand()}`,
    () => `${random.pick([..."[(]"])}${operand()}..${operand()}${random.pick([..."])["])}`,
    () => `${operand()}+`,
    () => random.pick(["missing", "-", ""]),
  ])();
}

export const randomCell = (random) =>
  perhapsMutated(
    random,
    random.maybe(15, "not ") + random.list(1, 3, () => alternative(random)).join(", "),
    CELL_WORDS,
  );

export const cells = {
  quick: 500,
  generate: (random) => ({
    cell: randomCell(random),
    output: perhapsMutated(random, random.pick(OPERANDS), CELL_WORDS),
    isText: random.chance(25),
  }),
  /** A fault is placed in its cell. Otherwise closures, generated code and the interpreter agree. */
  check({ cell, output, isText }) {
    const rows = [
      ["x", "out"],
      [cell, output],
    ];
    const document = {
      ...(isText && { input: { properties: { x: { type: "string" }, limit: {} } } }),
      decisions: { d: { default: "none", table: { inputs: ["x"], output: "out", rows } } },
    };
    const faults = validate(document);
    checkDiagnostics(faults);
    for (const { pointer, code } of faults) assert.ok(pointer.includes("/rows/1/") || code === "cycle", pointer);
    if (faults.length) return;
    const rules = compile(document);
    const generated = jit(rules);
    for (const x of INPUTS) {
      const input = { x, limit: 9 };
      const value = attempt(() => rules.decide("d", input, { now: 0 }));
      assert.deepEqual(
        attempt(() => generated.decide("d", input, { now: 0 })),
        value,
      );
      const assessed = attempt(() => assess(rules, "d", input, { now: 0 }));
      if (assessed?.known) assert.deepEqual(assessed.value, value);
    }
    checkDiagnostics(lint(rules, document));
  },
};
