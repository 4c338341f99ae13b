// check, test, diff, graph and the loader speak of a machine as it was written.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadRuleset } from "../../src/entries/node.js";
import { compile } from "../../src/index.js";
import { lint } from "../../src/tools/check/index.js";
import { diffOf } from "../../src/tools/diff/index.js";
import { toMarkdown } from "../../src/tools/diff/markdown.js";
import { drawRuleset, writers } from "../../src/tools/graph/index.js";
import { directoryWith } from "../formats/files/files.js";
import { root, ruleloom } from "../support/command.js";

const text = readFileSync(join(root, "fixtures/time/approval.json"), "utf8");
const approval = JSON.parse(text);
const is = (fact, op, value) => ({ fact, op, value });
const machine = (states, rest = {}) => ({ machines: { m: { events: "e", initial: "a", states, ...rest } } });
const listOf = (properties) => ({ type: "array", items: { type: "object", properties } });
const input = { properties: { e: listOf({ n: { type: "number" } }), plan: { enum: ["pro"] } } };
const big = is("event.n", "gt", 9);
const A = "/machines/m/states/a";

test.each([
  [
    "names that only a machine reads",
    {
      constants: { c: 1 },
      conditions: { k: true },
      input,
      ...machine({ a: { entry: [{ emit: "x", data: "{{ $const.c }}" }], on: [{ when: [{ ref: "k" }, big] }] } }),
    },
    [],
  ],
  [
    "a misspelt field, once for all inner states",
    {
      input,
      ...machine({
        a: { initial: "b", states: { b: { on: [{ to: "a.c" }] }, c: {} }, on: [{ when: is("event.m", "gt", 1) }] },
      }),
    },
    [`unknown-path ${A}/on/0/when/fact`],
  ],
  ["a misspelt key", { input, ...machine({ a: {} }, { key: "id" }) }, ["unknown-path /machines/m/key"]],
  [
    "events that a timer makes",
    {
      input,
      ...machine({
        a: { entry: [{ insert: "e", fact: { tick: 1 }, after: "PT1S" }], on: [{ when: is("event.tick", "eq", 1) }] },
      }),
    },
    [],
  ],
  [
    "an event that is handed on",
    {
      input,
      ...machine({ a: { on: [{ when: is("event.m", "eq", 1), then: [{ insert: "e", fact: "{{ event }}" }] }] } }),
    },
    [`unknown-path ${A}/on/0/when/fact`],
  ],
  ["a misspelt time", { input, collections: { e: { ttl: "PT1S", time: "at" } } }, ["unknown-path /collections/e/time"]],
  [
    "$previous",
    {
      input,
      decisions: {
        d: { when: [is("$previous.plan", "ne", "pro"), is("plan", "eq", "pro"), is("$previous.plam", "eq", 1)] },
      },
    },
    ["unknown-path /decisions/d/when/2/fact"],
  ],
  [
    "$batch",
    {
      input,
      rules: [
        { id: "r", batch: {}, when: { match: "e", as: "x" }, then: [{ emit: "n", data: "{{ $batch[0].x.n }}" }] },
      ],
    },
    [],
  ],
  [
    "a state with no way in",
    machine({
      a: { after: { wait: "PT1S", to: "b.y" } },
      b: { initial: "x", states: { x: {}, y: {} } },
      c: { initial: "x", states: { x: {} } },
    }),
    ["unreachable-state /machines/m/states/b/states/x", "unreachable-state /machines/m/states/c"],
  ],
  [
    "transitions that are never taken",
    machine({
      a: { on: [{ when: big }, { when: is("event.n", "gt", 99) }, { when: [big, is("event.n", "lt", 0)] }, {}, {}] },
    }),
    [`shadowed ${A}/on/1`, `never-holds ${A}/on/2/when`, `shadowed ${A}/on/4`],
  ],
  [
    "a template in a state with the name of a keyword",
    machine({ meta: { entry: [{ emit: "x", data: "{{ a" }] } }, { initial: "meta" }),
    ["unclosed-template /machines/m/states/meta/entry/0/data"],
  ],
])("check: %s", (_, document, expected) => {
  expect(lint(compile(document), document).map(({ code, pointer }) => `${code} ${pointer}`)).toEqual(expected);
});

test("coverage counts each transition once", () => {
  const cwd = directoryWith({ "r.json": { ...approval, tests: approval.tests.slice(0, 1) } });
  const { coverage } = JSON.parse(ruleloom(["test", "r.json", "--coverage", "--json"], { cwd }).stdout).rulesets[0];
  expect(coverage.total).toBe(7);
  expect(coverage.unmatched.map(({ machine, rule }) => `${machine}: ${rule}`)).toEqual([
    "approval: review → rejected",
    "approval: review → draft (time-out)",
    "approval: review.manager → review.finance",
    "approval: review.finance → approved (time-out)",
  ]);
});

const diff = (before, after) =>
  diffOf({ before: compile(before), after: compile(after) }, [], { time: 0, isFixed: false });
const edited = (from, to) => JSON.parse(text.replace(from, to));

test("diff names the state that changed, and nothing else", () => {
  const report = diff(approval, edited('"P2D"', '"P3D"'));
  expect(report.changes).toMatchObject([{ kind: "machine", name: "approval", state: "review.finance" }]);
  expect(toMarkdown(report)).toMatch(
    /Changed state `review.finance` of machine `approval`.*after 2 days.*after 3 days/s,
  );
  const rules = [{ id: "new", when: true, then: [{ emit: "x" }] }];
  expect(diff(approval, { ...approval, rules }).changes).toMatchObject([{ kind: "rule", name: "new" }]);
});

test("diff finds the events that lead to a changed transition", () => {
  const { effects } = diff(approval, edited('"to": "rejected"', '"to": "draft"'));
  const [{ input }] = effects.find(({ kind }) => kind === "facts").examples;
  expect(input.actions.map(({ type }) => type)).toEqual(["submit", "reject"]);
  expect(effects.find(({ name }) => name === "status").through).toEqual(["machine:approval"]);
});

test("diff reports a collection's options, and whole machines", () => {
  const rules = [{ id: "r", when: { match: "e", as: "x" }, then: [{ emit: "x" }] }];
  expect(diff({ rules }, { rules, collections: { e: { ttl: "PT5M", consume: true } } }).changes).toEqual([
    { kind: "collection", name: "e", change: "added", after: "ttl 5 minutes, consume" },
  ]);
  expect(diff(machine({ a: {} }), {}).changes).toEqual([
    { kind: "machine", name: "m", change: "removed", before: "events e, initial a" },
  ]);
});

test.each(["mermaid", "dot", "svg"])("%s draws states and waits, and nothing that was lowered", async (format) => {
  const output = await writers[format](drawRuleset(compile(approval)));
  for (const part of ["machine approval", "finance", "after 2 days", "the amount is small"])
    expect(output).toContain(part);
  expect(output).not.toMatch(/job|timeouts|rule approval/);
});

test("states nest, each frame starts at its initial state, and --decision leaves other machines out", () => {
  const rules = compile({ ...approval, machines: { ...approval.machines, ...machine({ a: {} }).machines } });
  const { groups, arrows } = drawRuleset(rules, "status");
  const firstOf = ({ start }) => arrows.find(({ from }) => from === start).to.lines[0];
  expect(groups.map((group) => [group.title, group.parent?.id, firstOf(group)])).toEqual([
    ["machine approval, by request", undefined, "draft"],
    ["review", groups[0].id, "manager"],
  ]);
});

test.each([
  ["mermaid", "#60;b#62;#34;#93; end"],
  ["dot", '<b>\\"] end'],
  ["svg", "&lt;b&gt;&quot;] end"],
])("the name of a frame stays text in %s", async (format, escaped) => {
  const name = '<b>"]\nend';
  const rules = compile(machine({ [name]: { initial: "x", states: { x: {} } } }, { initial: name }));
  expect(await writers[format](drawRuleset(rules))).toContain(escaped);
});

test("Mermaid is given no name of an icon", () => {
  expect(writers.mermaid(drawRuleset(compile({ decisions: { "fa:fa-user": { when: true } } })))).toContain(
    "fa#58;#8288;fa-user",
  );
});

test("machines and collections come from included files, with their places", () => {
  const { machines, collections, constants, decisions } = approval;
  const files = {
    "main.json": { include: ["part.json"], constants, decisions },
    "part.json": { machines, collections },
  };
  const load = (changes) => loadRuleset(join(directoryWith({ ...files, ...changes }), "main.json"));
  expect(load().decide("status", { actions: [{ request: 7 }] }, { params: { request: 7 } })).toBe("draft");
  const faults = (changes) => {
    try {
      load(changes);
    } catch ({ diagnostics }) {
      return diagnostics.map(({ code, file, line }) => `${code} ${file.split(/[\\/]/).at(-1)}:${line}`);
    }
  };
  expect(faults({ "part.json": machine({ a: { on: [{ to: "b" }] } }) })).toEqual(["unknown-name part.json:10"]);
  const twice = faults({ "main.json": { include: ["part.json"], collections, machines } });
  expect(twice).toEqual(["duplicate-name main.json:6", "duplicate-name main.json:11"]);
});
