// Runs into each default limit in a process with a heap of 512 MB, and expects its own error. Needs a build.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compile } from "../dist/index.js";
import { loadRuleset } from "../dist/node.js";

const each = (collection, as, fields) => ({ match: collection, as, ...(fields && { with: fields }) });
const next = { n: { $logic: { "+": [{ var: "x.n" }, 1] } } };
const pairs = [each("a", "x"), each("a", "y")];
const pair = { p: "{{ x.n }}", q: "{{ y.n }}" };
const numbers = (length) => Array.from({ length }, (_, n) => ({ n }));
const nested = (depth) => Array.from({ length: depth }).reduce((inner) => ({ not: inner }), true);

const run = (rule, size = 1, collections = {}) =>
  compile({ collections, rules: [{ id: "r", ...rule }] }).evaluate({ a: numbers(size) });
const act = (...then) => run({ when: each("a", "x"), then });
const query = (when) => compile({ decisions: { d: { mode: "collect", rules: [{ when, value: "{{ v }}" }] } } });
const grouped = { aggregate: "collect", of: "{{ x.n }}", as: "v", groupBy: pair, over: pairs };

const loading =
  (name, text, others = {}) =>
  () => {
    const directory = mkdtempSync(join(tmpdir(), "ruleloom-limits-"));
    try {
      for (const [file, content] of Object.entries({ ...others, [name]: text() }))
        writeFileSync(join(directory, file), content);
      return loadRuleset(join(directory, name));
    } finally {
      rmSync(directory, { recursive: true });
    }
  };
const jsonList = (member, count) => () => `{"constants":{"a":[${`${member},`.repeat(count)}0]}}`;
const jsonRules = (count) => () =>
  `{"decisions":{"d":{"rules":[${'{"when":{"fact":"a","op":"eq","value":1},"value":1},'.repeat(count)}{"value":0}]}}}`;
const yamlRules = (count) => () =>
  `decisions:\n  d:\n    rules:\n${"      - when:\n          fact: a\n          op: eq\n          value: 1\n        value: 1\n".repeat(count)}`;

const HEAP = /^RulesetError.*MiB of memory/s;
const FIRINGS = /^LimitError.*limits\.firings/;
const FACTS = /^LimitError.*limits\.facts/;
const MATCHES = /^LimitError.*limits\.matches/;

const STEPS = /^LimitError.*limits\.steps/;
const calculate = (formula, formulas) => () =>
  compile({ formulas, decisions: { d: { formula } } }).decide("d", { a: numbers(5000), text: "€".repeat(4_000_000) });
/** Sixty named formulas, each made of the one before. */
const doubling = (first, next, params) =>
  Object.fromEntries(
    numbers(60).map(({ n }) => [`f${n}`, { params, formula: n ? next.replaceAll("f", `f${n - 1}`) : first }]),
  );

const cases = {
  "nested lists": [STEPS, calculate("[x.n / 2 for x in a for y in a]")],
  "a list of objects": [STEPS, calculate("[{ n: [x.n] } for x in a for y in a]")],
  "a list of fractions": [STEPS, calculate("[x.n / 7e9 for x in a for y in a]")],
  "a list of large fractions": [STEPS, calculate("[1e300 + x.n + 1 for x in a for y in a]")],
  "a list of long strings": [STEPS, calculate("[upper(text) for x in a]")],
  "a list of short strings": [STEPS, calculate("[split(text, '') for x in a]")],
  "a list that doubles": [STEPS, calculate("count(f59)", doubling("[1]", "f + f"))],
  "a tree that doubles": [STEPS, calculate("f59", doubling("1", "[f, f]"))],
  "calls that double": [STEPS, calculate("f59(1)", doubling("x", "f(x) + f(x)", ["x"]))],
  "a string that doubles": [/^LimitError.*16000000/, calculate("f59", doubling("'a'", "f + f"))],
  "one string many times": [/^LimitError.*16000000/, calculate("text([text for x in a])")],
  "a deep document": [/^RulesetError.*512/s, () => compile({ decisions: { d: { when: nested(100_000) } } })],
  "a deep value": [/^InputError.*512/, () => act({ update: "x", set: { n: ["{{ x.n }}"] } })],
  "a value that doubles": [/^InputError.*arrays/, () => act({ update: "x", set: { n: ["{{ x.n }}", "{{ x.n }}"] } })],
  "a large file": [/^RulesetError.*64 MiB/s, loading("a.json", () => `{ "description": "${"a".repeat(2 ** 26)}" }`)],
  "a file of many lists": [/^RulesetError.*a\.json:1:/s, loading("a.json", jsonList("[]", 3_100_000))],
  "a file of nothing but lists": [HEAP, loading("a.json", jsonList("[]", 20_000_000))],
  "a file of nothing but numbers": [HEAP, loading("a.json", jsonList("1", 30_000_000))],
  "many rules in JSON": [HEAP, loading("a.json", jsonRules(1_000_000))],
  "many rules in YAML": [HEAP, loading("a.yaml", yamlRules(100_000))],
  "endless updates": [FIRINGS, () => act({ update: "x", set: next }, { emit: "step", data: "{{ x }}" })],
  "endless insertions": [FACTS, () => act({ insert: "a", fact: next })],
  "endless timers": [FACTS, () => act({ update: "x", set: next }, { insert: "b", fact: next, after: "PT1M" })],
  "an endless derivation": [FACTS, () => run({ when: each("a", "x"), derive: { a: next } }, 1, { a: { open: true } })],
  "a wide derivation": [FACTS, () => run({ when: pairs, derive: { b: pair } }, 1400)],
  // A call keeps no partial matches of a derivation, so it meets the other limit first.
  "a derived cross product": [FACTS, () => run({ when: pairs, derive: { b: pair } }, 5000)],
  "a derived cross product in a session": [
    MATCHES,
    () =>
      compile({ rules: [{ id: "r", when: pairs, derive: { b: pair } }] })
        .session({ a: numbers(5000) })
        .fire(),
  ],
  "a cross product in a call": [MATCHES, () => query([...pairs, each("a", "v")]).decide("d", { a: numbers(500) })],
  "many groups in a call": [MATCHES, () => query(grouped).decide("d", { a: numbers(5000) })],
  "many groups in a session": [
    MATCHES,
    () =>
      query(grouped)
        .session({ a: numbers(900) })
        .decide("d"),
  ],
  "many aggregates in a session": [
    MATCHES,
    () =>
      query([...pairs, { aggregate: "max", of: "{{ z.n }}", as: "v", over: each("b", "z", pair) }])
        .session({ a: numbers(900) })
        .decide("d"),
  ],
};

/** What must fit in that heap. */
function loadLongSheet() {
  const row = (n) => `p${n % 7},r${n % 500},${n}..${n + 0.5},[${2 * n}..${2 * n + 1}),$${n}.25`;
  const table = { file: "a.csv", inputs: ["plan", "region", "a", "b"], output: "rate" };
  const sheet = `plan,region,a,b,rate\n${numbers(100_000)
    .map(({ n }) => row(n))
    .join("\n")}`;
  const rules = loading("a.json", () => JSON.stringify({ decisions: { d: { table } } }), { "a.csv": sheet })();
  assert.equal(rules.decide("d", { plan: "p0", region: "r0", a: 70_000, b: 140_000 }), 70_000.25);
}

const [, script, chosen] = process.argv;
if (chosen === "a long sheet") loadLongSheet();
else if (chosen) {
  const [expected, exceed] = cases[chosen];
  await assert.rejects(async () => exceed(), expected);
} else {
  for (const name of [...Object.keys(cases), "a long sheet"]) {
    const start = performance.now();
    execFileSync(process.execPath, ["--max-old-space-size=512", script, name], { stdio: "inherit" });
    console.log(
      `${name}: ${name in cases ? "stopped with its own error" : "answered"} after ${((performance.now() - start) / 1000).toFixed(1)} s`,
    );
  }
}
