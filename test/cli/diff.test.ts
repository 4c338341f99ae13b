import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { ruleloom, scratchDirectory } from "../support/command.js";

const NOW = "2026-03-01T00:00:00Z";
const is = (fact, op, value) => ({ fact, op, value });
const gate = (...when) => ({ decisions: { d: { when } } });
const adult = (age) => gate(is("country", "eq", "DE"), is("age", "gte", age));

function diff(before, after, args = [], files = {}, clock = ["--now", NOW]) {
  const cwd = scratchDirectory();
  const all = { "old.json": JSON.stringify(before), "new.json": JSON.stringify(after), ...files };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(cwd, name), text);
  return ruleloom(["diff", "old.json", "new.json", ...clock, ...args], { cwd });
}

const order = { match: "orders", as: "o", with: { customer: "{{ c.id }}" } };
const customer = { match: "customers", as: "c", with: { member: true } };
const split = (weight) => ({
  by: "id",
  variants: [
    { weight, value: "a" },
    { weight: 1000 - weight, value: "b" },
  ],
});
const tiers = [
  { when: is("n", "gt", 5), value: 1 },
  { when: is("vip", "eq", true), value: 2 },
];

/** Each edit is a decision, an old value, a new value, and a ruleset that has the value in it. */
const edits = {
  fraction: [0.5, 0.6, (x) => gate(is("score", "gt", x), is("score", "lt", 0.55))],
  rollout: [25, 25.1, (x) => gate(is("plan", "in", ["pro"]), { rollout: x, by: "user.id" })],
  split: [500, 501, (x) => ({ decisions: { d: { rules: [{ split: split(x) }] } } })],
  age: ["P18Y", "P21Y", (x) => gate(is("born", "olderThan", x), is("email", "regex", "^\\w+@(a|b)\\.com$"))],
  clock: ["2027-01-01", "2027-02-01", (x) => gate(is("$now", "after", x))],
  version: [">=1.2", ">=1.4", (x) => gate(is("ip", "cidr", "10.0.0.0/8"), is("app", "semver", x))],
  list: [["a", "b"], ["a"], (x) => gate(is("tags", "has", "z"), is("tags", "hasAny", x))],
  logic: [5, 7, (x) => gate({ logic: { and: [{ var: "on" }, { "<": [x, { var: "n" }] }] } })],
  arithmetic: [100, 110, (x) => gate({ logic: { ">": [{ "*": [{ var: "a" }, { var: "b" }] }, x] } })],
  order: [tiers, [tiers[1], tiers[0]], (rules) => ({ decisions: { d: { rules } } })],
  count: [3, 4, (x) => gate(customer, { aggregate: "count", over: order, as: "n" }, is("n", "gte", x))],
  sum: [
    500,
    600,
    (x) => gate(customer, { aggregate: "sum", of: "{{ o.total }}", over: order, as: "s" }, is("s", "gte", x)),
  ],
  "constant, condition and decision": [
    18,
    21,
    (age) => ({
      constants: { age },
      conditions: { adult: is("age", "gte", "{{ $const.age }}") },
      decisions: {
        inner: { when: { ref: "adult" } },
        d: { when: [is("k", "eq", "x"), is("$decision.inner", "eq", true)] },
      },
    }),
  ],
  derivation: [
    100,
    200,
    (x) => ({
      rules: [
        { id: "big", when: [customer, order, is("o.total", "gt", x)], derive: { big: { tier: "{{ c.tier }}" } } },
      ],
      ...gate(is("k", "eq", "x"), { match: "big", with: { tier: "gold" } }),
    }),
  ],
  "earlier rule": [
    18,
    21,
    (x) => ({
      decisions: {
        d: {
          rules: [
            { when: is("id", "missing"), value: 0 },
            { when: is("k", "eq", 1), rules: [{ when: is("age", "gte", x), value: 1 }] },
          ],
        },
      },
    }),
  ],
};

test.each(Object.entries(edits))("finds an input for an edit: %s", (_, [was, now, make]) => {
  const { effects } = JSON.parse(diff(make(was), make(now), ["--json"], {}, []).stdout);
  const today = new Date().toJSON().slice(0, 10);
  const { examples } = effects.find(({ name }) => name === "d");
  expect(examples).not.toEqual([]);
  for (const { input, before, after, now: clock = today } of examples) {
    const answers = [was, now].map((value) => compile(make(value)).decide("d", input, { now: clock }));
    expect(answers).toEqual([before.value, after.value]);
    expect(answers[0]).not.toEqual(answers[1]);
  }
});

test("shows someone between the two ages", () => {
  const { status, stdout } = diff(adult(18), adult(21));
  expect(status).toBe(0);
  expect(stdout).toContain('| `{"country":"DE","age":18}` | `true` | `false` |');
});

test.each(["n >= 18", "not (n < 18)"])("a changed default is never called the same, beside %s", (when) => {
  const version = (test, value) => ({
    ...gate(test),
    input: { properties: { n: { type: "integer", default: value } } },
  });
  const { status, stdout } = diff(version("n >= 18", 17), version(when, 19), ["--expect-same"]);
  expect(status).toBe(1);
  expect(stdout).toContain("**A default changed.**");
  expect(stdout).not.toMatch(/Every answer|No decision or rule depends/);
});

test("says whether versions are proved the same, and --expect-same fails unless they are", () => {
  const run = (before, after) => diff(gate(before), gate(after), ["--expect-same"]);
  const said = (status, text) => ({ status, stdout: expect.stringContaining(text) });
  expect(run("1 <= n <= 2", is("n", "between", [1, 2]))).toMatchObject(
    said(0, "**The same**, proved for every input."),
  );
  expect(run("n > 1", "n > 2")).toMatchObject(said(1, "**Differs** exactly where `1 < n <= 2`."));
  expect(run(is("s", "regex", "^a+$"), is("s", "regex", "^aa*$"))).toMatchObject(said(1, "not proof"));
});

test("shows only the changed part of a large constant", () => {
  const limits = Object.fromEntries(Array.from({ length: 40 }, (_, size) => [`s${size}`, { low: size }]));
  const version = (table) => ({ constants: { limits: table }, ...gate("n > $const.limits[size].low") });
  expect(diff(version(limits), version({ ...limits, s30: { low: 31 } })).stdout).toContain(
    "```diff\n  - limits.s30.low: 30\n  + limits.s30.low: 31\n  ```",
  );
});

test("an amount gets its winners, losers and total change", () => {
  const [before, after] = ["0.1 * n", "0.2 * n - 1"].map((formula) => ({ decisions: { d: { formula } } }));
  const files = { "in.jsonl": [1, 10, 12, 31].map((n) => `{"n":${n}}`).join("\n") };
  expect(diff(before, after, ["--inputs", "in.jsonl"], files).stdout).toContain(
    "2 winners and 1 loser, and a total change of +1.4.",
  );
});

test("a cell of a column that is both an input and an output is named once", () => {
  const band = (from) => ({
    decisions: { d: { table: { rows: [["From"], [from]], inputs: { From: "n >= $cell" }, output: "From" } } },
  });
  expect(diff(band(1), band(2)).stdout).toContain("of decision `d`: `From` from `1` to `2`\n");
});

test("notes and labels are no change", () => {
  const labelled = { description: "x", ...gate({ ...is("n", "gt", 1), label: "y" }) };
  expect(diff(gate(is("n", "gt", 1)), labelled).stdout).toMatch(/^No decision/);
});

test("shows a change at the end of a long list", () => {
  const list = Array.from({ length: 500 }, (_, index) => `name-${index}`);
  expect(diff(gate(is("n", "in", list)), gate(is("n", "in", [...list, "last"]))).stdout).toMatch(/\+ ….*"last"\]/);
});

test("counts records, and goes on after a bad one", () => {
  const lines = [17, 18, 20, 30].map((age) => JSON.stringify({ country: "DE", age }));
  const files = { "users.jsonl": [lines[0], "{oops", ...lines.slice(1)].join("\n") };
  const { status, stdout, stderr } = diff(adult(18), adult(21), ["--inputs", "users.jsonl"], files);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^users.jsonl:2: error: /)]);
  expect(stdout).toContain("2 of 4 records (50%) change answer");
  expect(stdout).toContain("| 2 | `true` | `false` | line 3:");
});

test("names and values stay text", () => {
  const make = (value) => ({ decisions: { "<b>`\n# x": { rules: [{ value }] } } });
  const { stdout } = diff(make("a|b"), make("```"));
  expect(stdout).toContain("### Decision `` <b>`\\u000a# x ``");
  expect(stdout).toContain('| `"a\\|b"` | ```` "```" ```` |');
});

test("reads CSV numbers with the given decimal mark", () => {
  const [before, after] = [1, 2].map((limit) => gate(is("score", "gte", limit)));
  const files = { "in.csv": "id;score\na;1,500\n" };
  const report = (mark) => diff(before, after, ["--inputs", "in.csv", "--decimal", mark, "--json"], files).stdout;
  expect(JSON.parse(report("comma")).records).toMatchObject({ total: 1, changed: 1 });
  expect(JSON.parse(report("point")).records.changed).toBe(0);
});
