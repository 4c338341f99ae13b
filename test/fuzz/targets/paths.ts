import assert from "node:assert/strict";
import { parsePath } from "../../../src/language/values/path.js";
import { pathOf } from "../../../src/tools/describe/text.js";
import { steps as stepsOf } from "../../reference/values.js";
import { perhapsMutated } from "../mutate.js";
import { compileRule } from "../outcomes.js";

const FIRST = ["a", "user", "é", "__proto__", "0", '["x.y"]', "$now", "$const", "$params"];
const NEXT = [".b", ".0", "[1]", ".length", ".constructor", ".a b", '["x.y"]', '[""]', '["\\"]"]', '["\\u007d}"]'];

export const randomPath = (random) => random.pick(FIRST) + random.text(0, 4, NEXT);

export const paths = {
  quick: 2000,
  generate: (random) => perhapsMutated(random, randomPath(random), NEXT),
  check(path) {
    const read = compileRule({ when: { fact: path, op: "eq", value: "found" } });
    const steps = parsePath(path);
    if (!steps) return assert.equal(read, undefined);
    assert.deepEqual(steps, stepsOf(path));
    assert.deepEqual(parsePath(pathOf(steps)), steps);
    if (steps[0].startsWith("$")) return assert.notEqual(read?.({}), true);
    assert.equal(read(steps.reduceRight((inner, key) => ({ [key]: inner }), "found")), true);
    assert.equal(read({}), false);
  },
};
