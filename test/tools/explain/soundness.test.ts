import { deepStrictEqual, ok, strictEqual } from "node:assert";
import fc from "fast-check";
import { test } from "vitest";
import { assess, compile, explain } from "../../../src/index.js";
import { equal } from "../../../src/language/values/order.js";
import { parsePath } from "../../../src/language/values/path.js";
import { derivedCases, patternCases, ruleCases, treeCases, tripleCallCases } from "../../arbitraries/index.js";
import { SCHEMA } from "../../arbitraries/inputs.js";
import { createRandom } from "../../fuzz/random.js";
import { engineOptions, forAll, fromReference } from "../../properties/harness.js";

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const valueAt = (input, steps) =>
  steps.reduce((from, key) => (Object.hasOwn(Object(from), key) ? from[key] : undefined), input);

function withKeysOut(value, random, share) {
  if (Array.isArray(value)) return value.map((member) => withKeysOut(member, random, share));
  if (!isObject(value)) return value;
  const kept = Object.entries(value).filter(() => random.below(100) >= share);
  return Object.fromEntries(kept.map(([key, field]) => [key, withKeysOut(field, random, share)]));
}

/** All the values that the inputs have under each key, at any depth. */
function valuesByKey(value, found = new Map()) {
  for (const [key, field] of typeof value === "object" && value !== null ? Object.entries(value) : []) {
    if (isObject(value)) found.set(key, [...(found.get(key) ?? [null]), field]);
    valuesByKey(field, found);
  }
  return found;
}

/** Answers what was taken out of `whole` in some other way. */
function filledIn(partial, whole, pool, random) {
  if (Array.isArray(partial)) return partial.map((member, index) => filledIn(member, whole[index], pool, random));
  if (!isObject(partial)) return partial;
  const answer = (key) =>
    key in partial ? filledIn(partial[key], whole[key], pool, random) : random.pick(pool.get(key));
  return Object.fromEntries(Object.keys(whole).map((key) => [key, answer(key)]));
}

function withAnswer(input, [key, ...rest], value) {
  const inner = rest.length ? withAnswer(input?.[key], rest, value) : value;
  return Array.isArray(input) ? input.with(+key, inner) : { ...input, [key]: inner };
}

function expectSound(found, value, input) {
  const allowed = found.known ? [found.value] : found.possible;
  ok(!allowed || allowed.some((each) => equal(each, value)), JSON.stringify({ found, value, input }));
}

function expectAnsweringToEnd(ask, partial, whole) {
  const asked = new Set();
  for (let input = partial, found = ask(input); !found.known; found = ask(input)) {
    ok(found.needs.length > 0, JSON.stringify(input));
    strictEqual(new Set(found.needs).size, found.needs.length);
    const invalid = found.invalid.map(({ path }) => path);
    for (const path of found.needs)
      ok(
        valueAt(input, parsePath(path)) === undefined || invalid.includes(path),
        `${path} in ${JSON.stringify(input)}`,
      );
    const [path] = found.needs;
    const answer = invalid.includes(path) ? null : (valueAt(whole, parsePath(path)) ?? null);
    ok(answer === null || !asked.has(path), `${path} is asked twice`);
    asked.add(path);
    ok(asked.size < 500);
    input = withAnswer(input, parsePath(path), answer);
  }
}

function isSound({ document, inputs, call, seed }) {
  const random = createRandom(seed);
  const pool = valuesByKey(inputs);
  // With a schema, an object that is given out whole is open until it has every key that it can have.
  const open = Object.keys(document.collections ?? {}).filter((name) => document.collections[name].open);
  const input = {
    properties: { ...Object.fromEntries(open.map((name) => [name, SCHEMA.properties.a])), ...SCHEMA.properties },
  };
  const rules = compile({ ...document, input }, engineOptions);
  for (const whole of inputs) {
    const partial = withKeysOut(whole, random, random.pick([3, 10, 30]));
    const completions = [partial, whole, ...Array.from({ length: 6 }, () => filledIn(partial, whole, pool, random))];
    fromReference(document, (reference) => completions.map((each) => reference.evaluate(each, call)));
    for (const name of Object.keys(document.decisions)) {
      const found = assess(rules, name, partial, call);
      for (const each of completions) expectSound(found, rules.decide(name, each, call), { name, partial, each });
      deepStrictEqual(explain(rules, name, partial, call).needs, found.needs);
      const ask = (input) => {
        if (document.rules) fromReference(document, (reference) => reference.evaluate(input, call));
        return assess(rules, name, input, call);
      };
      expectAnsweringToEnd(ask, partial, whole);
    }
  }
}

const seeded = (cases) => fc.tuple(cases, fc.noShrink(fc.nat())).map(([each, seed]) => ({ ...each, seed }));

test("what is known of a tree stays so", () => forAll(seeded(treeCases), 60, isSound));
test("what is known of patterns stays so", () => forAll(seeded(patternCases), 40, isSound));
test("what is known of derived facts stays so", () => forAll(seeded(derivedCases), 15, isSound));
test("what is known after action rules stays so", () => forAll(seeded(ruleCases), 8, isSound));
test("what is known of triples stays so", () => forAll(seeded(tripleCallCases), 15, isSound));
