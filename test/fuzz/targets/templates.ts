import assert from "node:assert/strict";
import { canonical, read } from "../../reference/values.js";
import { perhapsMutated } from "../mutate.js";
import { compileRule } from "../outcomes.js";

const INPUT = { a: { b: [1, "{{ n }}"], "x.y": true, "p q": null }, n: 1.5, s: "$& é" };
const PATHS = ["a", "a.b", "a.b[1]", "a.b.length", 'a["x.y"]', 'a["p q"]', "n", "s", "s.length", "none", "toString"];
const TEXT = ["Hi ", " ", "{", "}", "}}", "\n", "$1", "\\", '"'];
/** A placeholder starts at the last two of a run of opening braces, and ends at the first two closing ones. */
const PLACEHOLDER = /\{\{(?!\{)(.*?)\}\}/gs;

function filled(text) {
  const valueAt = (path) => read(INPUT, path.trim());
  const [whole, path] = [...text.matchAll(PLACEHOLDER)][0] ?? [];
  if (whole === text) return valueAt(path);
  return text.replace(PLACEHOLDER, (_, inner) => {
    const value = valueAt(inner) ?? "";
    return typeof value === "string" ? value : canonical(value);
  });
}

export const templates = {
  quick: 2000,
  generate(random) {
    const placeholder = () => `{{${random.maybe(70, " ")}${random.pick(PATHS)}${random.maybe(70, " ")}}}`;
    const parts = random.list(1, 5, () => (random.chance(60) ? placeholder() : random.pick(TEXT)));
    return perhapsMutated(random, parts.join(""), ["{{", "}}", ...TEXT]);
  },
  check(text) {
    const fill = compileRule({ value: text });
    if (fill) assert.deepEqual(fill(INPUT), filled(text));
    else assert.ok(text.match(PLACEHOLDER), "plain text is never refused");
  },
};
