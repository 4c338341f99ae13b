import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withInputSchema } from "../../../src/entries/input.js";
import { jit } from "../../../src/entries/jit.js";
import { compile, decideAsync, explain, InputError, RulesetError } from "../../../src/index.js";
import { root, scratchDirectory } from "../../support/command.js";

const input = {
  type: "object",
  required: ["age"],
  properties: {
    age: { type: "integer", minimum: 0 },
    plan: { enum: ["free", { custom: "</script>" }], default: "free" },
    name: { type: "string", maxLength: 1 },
    born: { type: "string", format: "date" },
    price: { multipleOf: 0.01 },
    pairs: { multipleOf: 2 },
    tags: { uniqueItems: true },
    kind: { const: "a" },
  },
};
const free = { when: { fact: "plan", op: "eq", value: "free" } };
const document = { input, decisions: { free } };
const cases = [
  [{ age: 30, name: "😀", born: "2020-02-29" }, true],
  [{ age: 30, plan: { custom: "</script>" } }, false],
  [{ age: 30, price: 19.99, pairs: 4, tags: [{ valueOf: 1 }, { valueOf: 2 }] }, true],
  [{ age: 30, price: 1234567890.07 }, true],
  [{ age: 30, price: 19.991 }, "The input does not fit its schema: /price must be multiple of 0.01."],
  [{ age: 30, pairs: 2 ** 53 - 1 }, "The input does not fit its schema: /pairs must be multiple of 2."],
  [{ age: 30, kind: "b" }, 'The input does not fit its schema: /kind must be equal to constant ("a").'],
  [
    { age: 30, tags: [{ toString: 1 }, { toString: 1 }] },
    "The input does not fit its schema: /tags must NOT have duplicate items (items ## 0 and 1 are identical).",
  ],
  [{ age: "30" }, "The input does not fit its schema: /age must be integer."],
  [
    { born: "2021-02-29" },
    `The input does not fit its schema: the input must have required property 'age'; /born must match format "date".`,
  ],
];

test.each([
  ["closures", withInputSchema(compile(document))],
  ["jit outside", jit(withInputSchema(compile(document)))],
  ["jit inside", withInputSchema(jit(compile(document)))],
])("%s: inputs are validated, and defaults go on a copy", (_, rules) => {
  for (const [given, expected] of cases) {
    const call = () => rules.decide("free", Object.freeze(given));
    if (typeof expected === "boolean") expect(call()).toBe(expected);
    else expect(call).toThrow(new InputError(expected));
  }
  expect(explain(rules, "free", { age: 1 })).toMatchObject({ value: true, missing: [] });
});

test("a session or a provider may bring a required key later", async () => {
  const rules = withInputSchema(compile(document));
  expect(rules.session().decide("free")).toBe(true);
  expect(() => rules.session({ age: -1 })).toThrow(InputError);
  expect(await decideAsync(rules, "free", {}, { providers: { age: () => 1 } })).toBe(true);
  await expect(decideAsync(rules, "free", {})).rejects.toThrow(InputError);
});

test("the schema must be there and be sound, in the draft that it names", () => {
  expect(() => withInputSchema(compile({}))).toThrow(RulesetError);
  expect(() => withInputSchema(compile({ input: { type: "text" } }))).toThrow(
    /\/input: The input schema cannot be used/,
  );
  const recent = { $schema: "https://json-schema.org/draft/2020-12/schema", unevaluatedProperties: false };
  expect(() => withInputSchema(compile({ input: recent })).evaluate({ a: 1 })).toThrow('unevaluated properties ("a")');
});

test("a keyword of a later draft is never passed over", () => {
  const input = { properties: { pair: { prefixItems: [{ type: "string" }] } } };
  expect(() => withInputSchema(compile({ input })).evaluate({ pair: [1] })).toThrow("/pair/0 must be string");
  for (const older of [{ $schema: "http://json-schema.org/draft-07/schema#" }, { items: [{}] }])
    expect(() => withInputSchema(compile({ input: { ...input, ...older } }))).toThrow('"prefixItems" needs "$schema"');
  const named = compile({ input: { $schema: "https://json-schema.org/draft/2020-12/schema", ...input } });
  expect(() => withInputSchema(named).evaluate({ pair: [1] })).toThrow("/pair/0 must be string");
});

test("a schema that refers to itself without end gives an error of ours", () => {
  expect(() => withInputSchema(compile({ input: { allOf: [{ $ref: "#" }] } })).evaluate({})).toThrow(InputError);
});

function build(rules) {
  const cwd = scratchDirectory();
  const node = (...args) => spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  writeFileSync(join(cwd, "rules.json"), JSON.stringify(rules));
  return {
    node,
    built: node(join(root, "dist/cli.js"), "build", "rules.json", "--out", "rules.mjs", "--validate-input"),
  };
}

test.each([
  ["trees", document],
  ["patterns", { input, decisions: { free, any: { when: { match: "xs" } } } }],
])("a built module of %s makes the same check with no code generation", (_, rules) => {
  const program = `import { decide } from "./rules.mjs";
    const attempt = ([input]) => { try { return decide("free", input); } catch (error) { return error.message; } };
    console.log(JSON.stringify(${JSON.stringify(cases)}.map(attempt)));`;
  const { stdout, stderr } = build(rules).node(
    "--disallow-code-generation-from-strings",
    "--input-type=module",
    "-e",
    program,
  );
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toEqual(cases.map(([, expected]) => expected));
});

test("an $id cannot end a comment in a built module", () => {
  expect(build({ input: { $id: "x*/throw 1/*" } }).built).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("$id"),
  });
});

test("a schema from OpenAPI or draft 4 is read", () => {
  const properties = {
    id: { id: "#id", nullable: true, allOf: [{ type: "number", minimum: 1, exclusiveMinimum: true }] },
    nullable: { type: "string", nullable: true, default: "x" },
  };
  const rules = withInputSchema(compile({ input: { id: "urn:a", properties }, decisions: { d: { formula: "id" } } }));
  expect(rules.decide("d", { id: 2, nullable: null })).toBe(2);
  expect(() => rules.decide("d", { id: 1 })).toThrow("/id must be > 1");
  expect(() => rules.decide("d", { nullable: 1 })).toThrow("/nullable must be string");
});
