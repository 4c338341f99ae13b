// Makes the operators that schema/ruleset.json suggests to editors those of src/language/model/operators.ts.
// A description in the schema is kept. An operator without one gets what its entry says of its value.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const INDENT = " ".repeat(12);
const LINE_WIDTH = 120;
const SUGGESTIONS = /(?<="op": \{[^[]*"anyOf": \[\n).*?(?= *\{ "type": "string")/s;

const { outputFiles } = await build({
  entryPoints: [pathOf("src/language/model/operators.ts")],
  bundle: true,
  format: "esm",
  write: false,
});
const { operators } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);

const schemaPath = pathOf("schema/ruleset.json");
const schema = readFileSync(schemaPath, "utf8");
const { anyOf } = JSON.parse(schema).definitions.factCondition.properties.op;
const descriptions = new Map(anyOf.map((each) => [each.const, each.description]));

/** Laid out as the formatter would. */
function suggestion([name, { expects }]) {
  const description = descriptions.get(name) ?? `Takes ${expects ?? "no value"}.`;
  const fields = [`"const": ${JSON.stringify(name)}`, `"description": ${JSON.stringify(description)}`];
  const line = `${INDENT}{ ${fields.join(", ")} },`;
  if (line.length <= LINE_WIDTH) return `${line}\n`;
  return `${INDENT}{\n${fields.map((field) => `${INDENT}  ${field}`).join(",\n")}\n${INDENT}},\n`;
}

assert.match(schema, SUGGESTIONS, 'The suggestions for "op" are not where they were.');
const updated = schema.replace(SUGGESTIONS, () => Object.entries(operators).map(suggestion).join(""));
if (updated !== schema) writeFileSync(schemaPath, updated);
