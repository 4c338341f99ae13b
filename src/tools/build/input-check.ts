import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { _ } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { compileInputSchema, schemaFault } from "../../engine/input-schema/validator.js";
import type { Json } from "../../language/values/json.js";
import type { Code } from "./syntax.js";

function packageFile(path: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(path), "utf8");
}

/** The checks for `format`, which are ajv-formats' own file, with its licence. */
function formats(): Code {
  const source = packageFile("ajv-formats/dist/formats.js").replace(/^\/\/# sourceMappingURL.*/m, "");
  return `const formats = {};\n/*! ajv-formats\n${packageFile("ajv-formats/LICENSE")}*/\n((exports) => {\n${source}})(formats);`;
}

/** An expression for ajv's validator of an input schema, which imports nothing. `helper` names a function of the runtime. */
export function writeValidator(schema: Json | undefined, helper: (name: "equal" | "timeFormats") => Code): Code {
  // ajv writes an $id into a comment as it is.
  JSON.stringify(schema, (key, value) => {
    if (key === "$id" && `${value}`.includes("*/"))
      throw schemaFault('An "$id" in the input schema cannot have "*/" in it.');
    return value;
  });
  const { ajv, validate } = compileInputSchema(schema, { source: true, lines: true, formats: _`formats.fullFormats` });
  const source = standalone(ajv, validate)
    .replace(
      /^(const func\d+ = )require\("ajv\/dist\/runtime\/equal"\)\.default;$/m,
      (_line, start) => `${start}${helper("equal")};`,
    )
    .replace(
      /^(const func\d+ = )require\("ajv\/dist\/runtime\/ucs2length"\)\.default;$/m,
      "$1(text) => [...text].length;",
    )
    // Only a string can have these, and there an escape means the same.
    .replace(/<(?=\/|!--)/g, "\\u003c");
  const usesFormats = /^const formats\d+ = formats\./m.test(source);
  return [
    "(() => {",
    "const module = {};",
    ...(usesFormats
      ? [formats(), `Object.assign(formats.fullFormats, ${helper("timeFormats")}(formats.fullFormats));`]
      : []),
    source,
    "return module.exports;",
    "})()",
  ].join("\n");
}
