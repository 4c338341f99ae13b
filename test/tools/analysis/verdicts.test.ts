import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { internalsOf } from "../../../src/engine/internals.js";
import { compile, validate } from "../../../src/index.js";
import { diffOf } from "../../../src/tools/diff/index.js";
import { mutantsOf, mutated } from "../../../src/tools/mutate/mutants.js";
import { extensions, patternCases, treeCases } from "../../arbitraries/index.js";
import { fitting, odd, schema, smallCases } from "../../arbitraries/small.js";
import { forAll } from "../../properties/harness.js";

const NOW = Date.parse("2026-02-28T12:00:00Z");
const LONG = { timeout: 3_000_000 };

/** Some mutants of a document, each as the two versions with what `diff` says of them. */
function* compared(document, pick, count, options, now = NOW) {
  const before = compile(document, options);
  const mutants = [...mutantsOf(document, internalsOf(before).program.model)];
  for (let index = 0; index < Math.min(count, mutants.length); index++) {
    const changed = mutated(document, mutants[(pick + index * 7) % mutants.length]);
    if (validate(changed, options).length) continue;
    const after = compile(changed, options);
    const differs = (name, input, call = { now }) =>
      !isDeepStrictEqual(before.decide(name, input, call), after.decide(name, input, call));
    yield { changed, differs, effects: diffOf({ before, after }, [], { time: now, isFixed: true }).effects };
  }
}

test("inside a schema, every verdict is that of trying all inputs", LONG, () => {
  const seen = { same: 0, differs: 0, unknown: 0, described: 0 };
  forAll(smallCases, 150, ({ document, pick }) => {
    for (const { changed, differs, effects } of compared({ ...document, input: schema }, pick, 3)) {
      for (const { name, verdict, examples, condition } of effects) {
        const context = JSON.stringify({ name, condition, changed });
        const affected = fitting.filter((input) => differs(name, input));
        seen[verdict]++;
        if (verdict !== "unknown") expect(verdict, context).toBe(affected.length ? "differs" : "same");
        for (const { input } of examples) expect(differs(name, input), context).toBe(true);
        if (!condition) continue;
        const described = compile({ ...document, decisions: { ...document.decisions, affected: { when: condition } } });
        expect(
          fitting.filter((input) => described.decide("affected", input, { now: NOW })),
          context,
        ).toEqual(affected);
        seen.described++;
      }
    }
  });
  expect(Math.min(seen.same, seen.differs, seen.described)).toBeGreaterThan(30);
  expect(seen.unknown).toBeLessThan((seen.same + seen.differs) / 100);
});

test("with no schema, what is called the same is so for values of any type", LONG, () => {
  const seen = { same: 0, differs: 0, unknown: 0 };
  forAll(smallCases, 100, ({ document, pick }) => {
    for (const { changed, differs, effects } of compared(document, pick, 3)) {
      for (const { name, verdict } of effects) {
        seen[verdict]++;
        if (verdict === "same")
          expect(
            [...fitting, ...odd].find((input) => differs(name, input)),
            JSON.stringify(changed),
          ).toBeUndefined();
      }
    }
  });
  expect(seen.same).toBeGreaterThan(30);
  expect(seen.unknown).toBeLessThan((seen.same + seen.differs) / 100);
});

test.each([
  ["trees", treeCases],
  ["patterns", patternCases],
])("no proof is wrong about %s of any kind", LONG, (_, cases) => {
  let proofs = 0;
  forAll(cases, 90, ({ document, inputs, call }) => {
    for (const { changed, differs, effects } of compared(
      document,
      JSON.stringify(inputs).length,
      3,
      extensions,
      Date.parse(call.now),
    )) {
      for (const { name } of effects.filter(({ verdict }) => verdict === "same")) {
        expect(
          inputs.find((input) => differs(name, input, call)),
          JSON.stringify(changed),
        ).toBeUndefined();
        proofs++;
      }
    }
  });
  expect(proofs).toBeGreaterThan(5);
});
