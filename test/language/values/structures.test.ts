import fc from "fast-check";
import { expect, test } from "vitest";
import { components } from "../../../src/language/values/graph.js";
import { Heap } from "../../../src/language/values/heap.js";
import { keyOf } from "../../../src/language/values/key.js";
import { equal } from "../../../src/language/values/order.js";
import { parsePath } from "../../../src/language/values/path.js";
import { ValueMap } from "../../../src/language/values/value-map.js";
import { runs } from "../../support/runs.js";

test("a heap has its least item on top, whatever is taken out", () => {
  const property = fc.property(fc.array(fc.tuple(fc.boolean(), fc.nat(30)), { size: "medium" }), (steps) => {
    const heap = new Heap((a, b) => a.value - b.value);
    const items = [];
    for (const [adding, value] of [...steps.map(([, value]) => [true, value]), ...steps]) {
      if (adding) heap.add(items[items.push({ value, heapIndex: -1 }) - 1]);
      else heap.delete(items.splice(value % items.length, 1)[0]);
      expect(heap.top?.value ?? Infinity).toBe(Math.min(...items.map((item) => item.value)));
    }
  });
  fc.assert(property, runs(100));
});

test("two values have one key exactly when they are equal", () => {
  const value = fc.constantFrom(
    1,
    "1",
    [1],
    "[1]",
    '"[1]"',
    null,
    "null",
    true,
    "true",
    {},
    "{}",
    { a: 1, b: 2 },
    { b: 2, a: 1 },
  );
  fc.assert(
    fc.property(value, value, (a, b) => (keyOf(a) === keyOf(b)) === equal(a, b)),
    runs(1000),
  );
});

test("a value map finds items by content, whatever their shapes", () => {
  const value = fc.oneof(
    fc.constantFrom(true, "true", 0, -0, [true], ["true"], []),
    fc.dictionary(fc.constantFrom("a", "b", "c"), fc.constantFrom(0, "0", null, [0]), { noNullPrototype: true }),
  );
  const property = fc.property(fc.array(fc.tuple(fc.boolean(), value), { minLength: 40 }), (steps) => {
    const map = new ValueMap((item) => item.value);
    const kept = new Set();
    for (const [stays, value] of steps) {
      const item = { value };
      const found = map.add(item);
      expect(found).toBe([...kept].find((other) => equal(other.value, value)));
      if (stays) kept.add(found ?? item);
      else {
        map.delete(found ?? item);
        kept.delete(found);
      }
    }
  });
  fc.assert(property, runs(100));
});

test("components come after what they lead to", () => {
  const edges = { a: ["b"], b: ["c", "d"], c: ["b"], d: [], e: ["e", "a"] };
  expect(components(Object.keys(edges), (node) => edges[node])).toEqual([
    { members: ["d"], cyclic: false },
    { members: ["b", "c"], cyclic: true },
    { members: ["a"], cyclic: false },
    { members: ["e"], cyclic: true },
  ]);
});

test.each([
  ["a.0[1].b", ["a", "0", "1", "b"]],
  ['["a.b"]["c\\"]"]', ["a.b", 'c"]']],
  ["first name", ["first name"]],
  ...["", ".a", "a.", "a..b", "a[", "a[b]", "a[0]b", "a. b", 'a["\\x"]'].map((text) => [text, undefined]),
])("the path %j is %j", (text, steps) => {
  expect(parsePath(text)).toEqual(steps);
});
