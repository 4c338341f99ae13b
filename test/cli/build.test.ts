import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root, ruleloom, scratchDirectory } from "../support/command.js";

const adult = { fact: "user.age", op: "gte", value: 18 };
const RULES = JSON.stringify({
  input: {
    type: "object",
    required: ["user"],
    properties: { user: { $ref: "#/$defs/user" }, tags: { type: "array", items: { enum: ["a", "b"] } } },
    $defs: {
      user: { required: ["age"], properties: { age: { type: "integer" }, parent: { $ref: "#/$defs/user" } } },
    },
  },
  decisions: {
    adult: { when: adult },
    tier: { rules: [{ when: adult, value: "gold" }], default: "none" },
    offers: { mode: "collect", rules: [{ value: { code: "x", text: "Aged {{user.age}}" } }] },
    "*/ points": { mode: "sum", rules: [{ value: 2 }] },
  },
});

function project(files) {
  const cwd = scratchDirectory();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return cwd;
}

function node(cwd, ...args) {
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  return stdout + stderr;
}

test("the module answers with nothing installed and no code generation", () => {
  const use = 'import { decide } from "./out/rules.mjs"; console.log(decide("tier", { user: { age: 20 } }));';
  const cwd = project({ "rules.json": RULES, "use.mjs": use });
  expect(ruleloom(["build", "rules.json", "--out", "out/rules.mjs"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  expect(readdirSync(join(cwd, "out")).sort()).toEqual(["rules.d.mts", "rules.mjs"]);
  expect(node(cwd, "--disallow-code-generation-from-strings", "use.mjs")).toBe("gold\n");
});

test("the declarations type names, inputs and results", () => {
  const use = `import { decide, evaluate, resolve } from "./rules.js";
    const input = { user: { age: 20, parent: { age: 50 } } };
    const adult: boolean = decide("adult", input);
    const tier: "gold" | "none" = resolve("tier", input).value;
    const offers: { code: "x"; text: string }[] = evaluate(input).decisions.offers;
    const points: number = decide("*/ points", { ...input, tags: ["a"] });
    // @ts-expect-error
    decide("adlut", input);
    // @ts-expect-error
    decide("adult", { user: { age: "20" } });
    // @ts-expect-error
    decide("adult", {});
    // @ts-expect-error
    const gold: "gold" = decide("tier", input);`;
  const cwd = project({ "rules.json": RULES, "use.ts": use, "package.json": '{ "type": "module" }' });
  ruleloom(["build", "rules.json", "--out", "rules.js"], { cwd });
  const flags = "--strict --noEmit --module nodenext --lib es2022".split(" ");
  expect(node(cwd, join(root, "node_modules/typescript/bin/tsc"), ...flags, "use.ts")).toBe("");
});

test("custom code is imported from the options module, beside the network", () => {
  const when = { match: "orders", as: "order", where: { fact: "order.total", op: "multipleOf", value: 5 } };
  const cwd = project({
    "rules.json": JSON.stringify({ decisions: { round: { when } } }),
    "my #1.mjs": "export default { operators: { multipleOf: (left, right) => left % right === 0 } };",
    "use.mjs": 'import { decide } from "./out/r.mjs"; console.log(decide("round", { orders: [{ total: 10 }] }));',
  });
  expect(ruleloom(["build", "rules.json", "--out", "out/r.mjs", "--options", "my #1.mjs"], { cwd }).stderr).toBe("");
  expect(node(cwd, "use.mjs")).toBe("true\n");
});

test.each([
  [["--out", "link.js"], 1, "would overwrite the input"],
  [["--out", "options.mjs", "--options", "options.mjs"], 1, "would overwrite the input"],
  [["--out", "rules.json"], 2, "must end in .js or .mjs"],
  [["--out", "rules.json/a.js"], 1, "Cannot write"],
  [["--out", "a.js", "--options", "absent.js"], 1, "Cannot load absent.js"],
  [[], 2, "--out"],
])("%j is refused, and writes nothing", (args, status, message) => {
  const cwd = project({ "rules.json": RULES, "options.mjs": "export default {};" });
  symlinkSync("rules.json", join(cwd, "link.js"));
  const result = ruleloom(["build", "rules.json", ...args], { cwd });
  expect(result).toMatchObject({ status, stderr: expect.stringContaining(message) });
  expect(readdirSync(cwd)).toHaveLength(3);
  expect(readFileSync(join(cwd, "rules.json"), "utf8")).toBe(RULES);
});

test("--format json writes one document, with includes and sheets resolved and no tests", () => {
  const cwd = project({});
  expect(ruleloom(["build", "fixtures/pricing", "--format", "json", "--out", join(cwd, "out/rules.json")]).stderr).toBe(
    "",
  );
  const text = readFileSync(join(cwd, "out/rules.json"), "utf8");
  expect(ruleloom(["build", "fixtures/pricing", "--format", "json"]).stdout).toBe(text);
  expect(JSON.parse(text)).not.toHaveProperty("tests");
  expect(ruleloom(["diff", "fixtures/pricing", join(cwd, "out/rules.json"), "--expect-same"]).status).toBe(0);
});

test.each([
  [["rules.json", "--out", "rules.json"], 1, "would overwrite the input"],
  [["bad.json", "--out", "out.json"], 1, "bad-formula"],
  [["rules.json", "--explain"], 2, "are for --format module"],
])("--format json with %j writes nothing", (args, status, message) => {
  const cwd = project({ "rules.json": RULES, "bad.json": '{ "decisions": { "d": { "when": "1 +" } } }' });
  const result = ruleloom(["build", ...args, "--format", "json"], { cwd });
  expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  expect(readdirSync(cwd).sort()).toEqual(["bad.json", "rules.json"]);
  expect(readFileSync(join(cwd, "rules.json"), "utf8")).toBe(RULES);
});
