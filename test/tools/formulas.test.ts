import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { internalsOf } from "../../src/engine/internals.js";
import { compile } from "../../src/index.js";
import { writeTypes } from "../../src/tools/build/types.js";
import { lint } from "../../src/tools/check/index.js";
import { diffOf } from "../../src/tools/diff/index.js";
import { root, ruleloom, scratchDirectory } from "../support/command.js";
import { sourceOf } from "./build/built.js";

const typed = (type) => ({ type });
const input = {
  type: "object",
  properties: {
    income: typed("number"),
    name: typed("string"),
    state: { enum: ["IL", "VA"] },
    members: {
      type: "array",
      items: { type: "object", properties: { wages: typed("number"), name: typed("string") } },
    },
  },
};
const warningsOf = (document) => lint(compile(document), document);

function inFiles(files) {
  const cwd = scratchDirectory();
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(cwd, name), typeof content === "string" ? content : JSON.stringify(content));
  return (...args) => ruleloom(args, { cwd });
}

test.each([
  ["1 + incme", "unknown-path", 4, /"income"/],
  ["sum(m.wagse for m in members)", "unknown-path", 4, /"wages"/],
  ["sum(m.wagse for m in adults)", "unknown-path", 4, /"wages"/],
  ["count(adult)", "unknown-path", 6, /"adults"/],
  ["2 * name", "wrong-type", 4, /makes "name" string/],
  ["name > 5", "wrong-type", 0, /needs number/],
  ["income == name", "wrong-type", 0, /compares it with string/],
  ["sum(m.name for m in members)", "wrong-type", 0, /member of the list is string/],
  ["lower(count(members))", "wrong-type", 0, /is number, but "lower" needs string/],
  ["if income then 1 else 0", "wrong-type", 3, /needs boolean/],
  ["state in ['IL', 'VT']", "not-in-enum", 6, /"VT"/],
  ["bracket($const.words, income)", "wrong-type", 8, /keys are numbers/],
])("check finds the fault in %s", (formula, code, offset, words) => {
  const document = {
    input,
    constants: { words: { low: 1 } },
    formulas: { adults: "[m for m in members]" },
    decisions: { d: { formula } },
  };
  const found = warningsOf(document).filter((each) => each.code !== "unused");
  expect(found).toMatchObject([{ code, offset, pointer: "/decisions/d/formula" }]);
  expect(`${found[0].message} ${found[0].help}`).toMatch(words);
});

test("check sees through a formula, and knows which names are used", () => {
  const rules = ["age > 18", "21 <= age < 65", "age < 5 and age > 9"].map((when) => ({ when, value: when }));
  const document = {
    formulas: { idle: { params: ["x"], formula: "$condition.c" } },
    conditions: { c: "a" },
    decisions: { d: { rules } },
  };
  expect(warningsOf(document).map(({ code, pointer }) => [code, pointer])).toEqual([
    ["shadowed", "/decisions/d/rules/1"],
    ["never-holds", "/decisions/d/rules/2/when"],
    ["unused", "/formulas/idle"],
    ["unused", "/formulas/idle/params/0"],
  ]);
});

const aggregate = {
  rules: [
    {
      when: { aggregate: "sum", over: { match: "incomes", as: "i" }, of: "{{ i.amount }}", as: "n" },
      value: "{{ n }}",
    },
  ],
};
test.each([
  [{ amount: "{{ j.pay }}" }, aggregate, ["merged-facts"]],
  [
    { kind: "wages", amount: { $formula: "j.pay * 12" } },
    { formula: "sum(i.amount for i in incomes)" },
    ["merged-facts"],
  ],
  ["{{ j.pay }}", { formula: "sum(incomes)" }, ["merged-facts"]],
  [
    { amount: "{{ j.pay }}" },
    { mode: "sum", rules: [{ when: { match: "incomes", as: "i" }, value: "{{ i.amount }}" }] },
    ["merged-facts"],
  ],
  [{ job: "{{ j.id }}", amount: "{{ j.pay }}" }, aggregate, []],
  [{ amount: "{{ j.pay }}" }, { formula: "max(i.amount for i in incomes)" }, []],
])("deriving %j for %j warns of %j", (fact, d, codes) => {
  const document = {
    rules: [{ id: "r", when: { match: "jobs", as: "j" }, derive: { incomes: fact } }],
    decisions: { d },
  };
  expect(warningsOf(document).map(({ code }) => code)).toEqual(codes);
});

test.each([
  [{ formula: "max(0, limit - 1)" }, "number | null"],
  [{ formula: "income + income", default: 0 }, "number | 0"],
  [{ formula: "asOf($const.maximum)[size]" }, "number | null"],
  [{ formula: "if income > 1 then 'a' else today()" }, "string | null"],
  [{ formula: "[m.name for m in members]" }, "(string | null)[] | null"],
  [{ rules: [{ value: { due: "{{ half }}" } }] }, '{ "due": number | null } | null'],
  [{ formula: "anything ?? 1" }, "Json | null"],
])("the type of %j is %s", (d, type) => {
  const document = {
    input,
    constants: { maximum: { "2026-01-01": { 1: 300 } } },
    formulas: { half: "income / 2" },
    decisions: { d },
  };
  expect(writeTypes(internalsOf(compile(document)).program.model)).toContain(`"d": ${type};`);
});

test("a built module carries only the functions that it uses", () => {
  const source = sourceOf({ decisions: { d: { formula: "if startsWith(a, 'x') then round(b * 2) else 0" } } });
  expect([...source.matchAll(/^const (?:functions|operators)\$([a-z]\w+)/gm)].map(([, name]) => name).sort()).toEqual([
    "round",
    "startsWith",
    "startsWith",
  ]);
  expect(sourceOf({ decisions: { d: { when: "user.age >= 18 and plan in ['pro']" } } })).not.toMatch(
    /Fraction|context/,
  );
});

test("diff follows named formulas and the time zone, and takes a new spelling for no change", () => {
  const compare = (before, after) =>
    diffOf({ before: compile(before), after: compile(after) }, [], { time: Date.parse("2026-01-01"), isFixed: false });
  const limited = (limit) => ({
    formulas: { over: `income * 2 > ${limit}` },
    decisions: { d: { when: "over" }, other: { when: true } },
  });
  const moved = compare(limited(100), limited(200));
  expect(moved.changes).toMatchObject([
    { kind: "formula", name: "over", before: "income * 2 > 100", after: "income * 2 > 200" },
  ]);
  expect(moved.effects).toMatchObject([
    { name: "d", examples: [{ before: { value: true }, after: { value: false } }] },
  ]);

  const dated = (timeZone) => ({ timeZone, decisions: { d: { formula: "today()" } } });
  expect(compare(dated("UTC"), dated("America/Chicago")).effects).toMatchObject([
    { through: ["setting:timeZone"], examples: [{ after: { value: "2025-12-31" } }] },
  ]);

  const adult = (when) => ({ decisions: { d: { when } } });
  expect(compare(adult({ fact: "age", op: "gte", value: 18 }), adult("18 <= age")).changes).toEqual([]);
});

test("tests may expect formulas, within a tolerance, and count for coverage", () => {
  const tests = [0.001, 0.01].map((tolerance) => ({
    name: `${tolerance}`,
    input: { n: 1 },
    tolerance,
    expect: { formulas: { third: [0.33] } },
  }));
  const run = inFiles({
    "r.json": { formulas: { third: "[$decision.d / 3]" }, decisions: { d: { formula: "n" } }, tests },
  });
  const { stdout, status } = run("test", "r.json", "--coverage");
  expect(stdout).toMatch(
    /formulas\.third\[0\]: expected 0\.33, got 0\.3333.*matched 1 of 1 rules.*1 passed, 1 failed/s,
  );
  expect(status).toBe(1);
});

test("CSV cells take the types that formulas need, and --now is in the zone of the rules", () => {
  const formula = "[zip == '02134', pay * 2, vip and true, age(born), sum(m.n for m in kids), timeOfDay($now)]";
  const run = inFiles({
    "r.json": { timeZone: "Asia/Tokyo", decisions: { d: { formula } } },
    "in.csv":
      'zip,pay,vip,born,kids[0].n,kids[1].n\n10001,"1 200.5",Yes,2000-01-01,1,02\n1,#DIV/0!,no,2000-01-01,1,1\n1,1,no,1/2/2000,1,1\n',
  });
  const { stdout, stderr } = run("eval", "r.json", "in.csv", "--decision", "d", "--now", "2026-01-01T09:00:00");
  expect(JSON.parse(stdout)).toEqual([false, 2401, true, 26, 3, "09:00:00"]);
  expect(stderr).toMatch(/in.csv:3: .*"pay".*not a value.*in.csv:4: .*"born".*not an ISO 8601 time/s);
});

test("the files of a ruleset share formulas, and must agree on the time zone", () => {
  const main = (timeZone) => ({ include: ["b.json"], timeZone, decisions: { d: { formula: "half" } } });
  const run = inFiles({
    "a.json": main("Asia/Tokyo"),
    "c.json": main("UTC"),
    "b.json": { timeZone: "Asia/Tokyo", formulas: { half: "n / 2" } },
    "in.json": { n: 3 },
  });
  expect(run("eval", "a.json", "in.json", "--decision", "d").stdout).toBe("1.5\n");
  expect(run("eval", "c.json", "in.json").stderr).toMatch(/A different time zone is already defined/);
});

test("the SNAP fixture passes its tests and its check, and is drawn with its formulas", () => {
  expect(readFileSync(join(root, "fixtures/snap.yaml"), "utf8").split("\n").length).toBeLessThan(120);
  expect(ruleloom(["test", "fixtures/snap.yaml"]).status).toBe(0);
  expect(ruleloom(["check", "fixtures/snap.yaml", "--strict"]).status).toBe(0);
  expect(ruleloom(["graph", "fixtures/snap.yaml", "--format", "dot"]).stdout).toContain(
    '"net\\nmax(0, adjusted - shelterDeduction)"',
  );
});
