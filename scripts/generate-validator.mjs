// Compiles schema/ruleset.json into src/language/compile/validator.generated.js, in three steps: simplify the schema, let ajv
// write the code, and cut its bookkeeping. Every bundle carries the result, so each step is there to keep it small.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { _, Ajv } from "ajv";
import { strConcat } from "ajv/dist/compile/codegen/index.js";
import standalone from "ajv/dist/standalone/index.js";

const { definitions, ...root } = JSON.parse(readFileSync(new URL("../schema/ruleset.json", import.meta.url), "utf8"));
const ANNOTATIONS = ["$schema", "title", "description", "default", "examples", "defaultSnippets", "enumDescriptions"];
const NAME = "a name with no leading $ and no dot, bracket, brace or white space";
const CONDITION = 'a condition, such as "age >= 18", { "fact", "op", "value" } or { "match", "as" }';
const TYPES = {
  array: ["a list"],
  boolean: ["true", "false"],
  integer: ["a whole number"],
  number: ["a number"],
  object: ["an object"],
  string: ["a string"],
};

const resolve = ({ $ref }) => definitions[$ref.split("/").pop()];
const mapValues = (map, change) => Object.fromEntries(Object.entries(map).map(([key, value]) => [key, change(value)]));
const isEmpty = (schema) => Object.keys(schema).length === 0;
const either = (words) => words.join(", ").replace(/, ([^,]*)$/, " or $1");

/** An equivalent schema with no annotations and no alternatives, so that no error has to be taken back. */
function simplify(published) {
  if (published.$ref) return resolve(published) === definitions.value ? {} : published;
  if (published.allOf?.[0].$ref) return simplify(published.allOf[0]);
  const { allOf, anyOf, ...schema } = published;
  for (const annotation of ANNOTATIONS) delete schema[annotation];
  if (anyOf && !allOf) assert.equal(anyOf.at(-1).type, schema.type, "An anyOf may only suggest values.");
  for (const key of ["items", "additionalProperties"]) if (schema[key]) schema[key] = simplify(schema[key]);
  if (schema.patternProperties) schema.patternProperties = mapValues(schema.patternProperties, simplify);
  if (!allOf && !schema.properties) return schema;

  const { required, oneOf, additionalProperties, ...rest } = schema;
  const forms = allOf ? allOf.map((kind) => resolve(kind.then)) : [published];
  return { ...rest, ...mergeForms(published.title, forms) };
}

/** One `keys` check for all the forms of an object. A key means the same in each, so values need no dispatch. */
function mergeForms(title, forms) {
  const properties = {};
  const dependencies = {};
  const spellings = forms.map((form) => {
    assert.equal(form.additionalProperties, false, `Each form of ${title} must refuse unknown keys.`);
    for (const [key, schema] of Object.entries(mapValues(form.properties, simplify))) {
      assert.deepEqual(properties[key] ?? schema, schema, `The forms of ${title} disagree about "${key}".`);
      properties[key] = schema;
    }
    Object.assign(dependencies, form.dependencies);
    const { required = [], oneOf = [] } = form;
    const choices = oneOf.flatMap((choice) => choice.required);
    const optional = Object.keys(form.properties).filter((key) => ![...required, ...choices].includes(key));
    return [...required.map((key) => `${key}!`), ...choices.map((key) => `${key}?`), ...optional].join(" ");
  });
  for (const need of Object.values(dependencies)) assert.equal(resolve(need), definitions.collectMode);
  return {
    keys: [`${/^[aeiou]/.test(title) ? "An" : "A"} ${title}`, spellings.join()],
    ...(isEmpty(dependencies) ? {} : { collectOnly: Object.keys(dependencies) }),
    properties,
  };
}

const pointerOf = (it) => strConcat(_`instancePath`, it.errorPath);

/** Hands an object's keys to schema.ts all at once, which can then tell a misspelt key from a missing one. */
const keys = {
  keyword: "keys",
  type: "object",
  before: "properties",
  code({ gen, data, it, schema: [noun, forms], parentSchema: { collectOnly, properties } }) {
    const check = gen.scopeValue("keyword", { ref: { noun }, code: _`keyChecker(${noun}, ${forms})` });
    const sound = _`${check}(${data}, ${pointerOf(it)})`;
    if (!collectOnly) return gen.code(sound);
    // A misspelt `mode`, key or value, is reported as that alone.
    const otherModes = properties.mode.enum.filter((mode) => mode !== "collect");
    const isOther = otherModes.reduce((code, mode) => _`${code} || ${data}.mode === ${mode}`, _`!("mode" in ${data})`);
    const key = gen.const("key", _`${collectOnly.join()}.split(",").find((key) => key in ${data})`);
    gen.if(_`${sound} && ${key} && (${isOther})`, () =>
      gen.code(_`expected(${pointerOf(it)} + "/" + ${key}, ${'"mode": "collect" beside this key'})`),
    );
  },
};

const ajv = new Ajv({
  allErrors: true,
  messages: false,
  inlineRefs: false,
  allowUnionTypes: true,
  keywords: [keys, "collectOnly"],
  code: { source: true, esm: true, lines: true },
});
const parts = Object.fromEntries(
  // Forms, which have no title, are merged into the object that chooses between them.
  Object.entries(definitions).filter(([, schema]) => schema.title || !schema.properties),
);
let source = standalone(ajv, ajv.compile({ ...simplify(root), definitions: mapValues(parts, simplify) }));

function rewrite(pattern, replacement) {
  const rewritten = source.replace(pattern, replacement);
  assert.notEqual(rewritten, source, `ajv no longer writes ${pattern}.`);
  source = rewritten;
}

/** The call that stands for one of ajv's error objects. */
function report(pointer, keyword, params, schemas) {
  if (keyword === "additionalProperties") {
    return `expected(${pointer} + step(${params.match(/key\d+/)}), ${JSON.stringify(NAME)});`;
  }
  const { type, limit, allowedValue, allowedValues } = runInNewContext(`(${params})`, schemas);
  const words = {
    type: () =>
      `${type}` === `${definitions.condition.type}` ? CONDITION : either([type].flat().flatMap((name) => TYPES[name])),
    enum: () => either(allowedValues.map((value) => JSON.stringify(value))),
    const: () => JSON.stringify(allowedValue),
    minimum: () => `${limit} or more`,
    maximum: () => `${limit} or less`,
    pattern: () => NAME,
  };
  assert(keyword in words, `There is no wording for "${keyword}".`);
  return `expected(${pointer}, ${JSON.stringify(words[keyword]())});`;
}

const schemas = {};
const [, entry] = source.match(/export default (\w+);/);
rewrite(/"use strict";|export .*\n/g, "");
rewrite(/^const (schema\d+) = (.*);\n/gm, (_line, name, json) => {
  schemas[name] = JSON.parse(json);
  return "";
});
rewrite(
  /const err\d+ = \{instancePath:?(.*?),schemaPath:.*?,keyword:"(\w+)",params:(.*)\};\n[\s\S]*?errors\+\+;/g,
  (_error, pointer, keyword, params) => report(pointer || "instancePath", keyword, params, schemas),
);
// Faults go straight to the caller. ajv would copy its whole list at each `$ref`, in quadratic time.
rewrite(/\(data, \{instancePath="",.*\nlet vErrors = null;\nlet errors = 0;/g, "(data, instancePath){");
rewrite(/\w+\.errors = vErrors;\nreturn errors === 0;\n/g, "");
rewrite(
  /if\(!\(([\w.]+)\((.*?), \{instancePath:?(.*?),parentData.*\nvErrors = .*\nerrors = vErrors.length;\n\}/g,
  (_call, name, data, pointer) =>
    `${name.replace(/^wrapper(\d+)\.validate/, "wrapper$1")}(${data}, ${pointer || "instancePath"});`,
);
rewrite(/const (wrapper\d+) = \{validate: (\w+)\};/g, "const $1 = $2;");
rewrite(/\/" ?\+ ?(key\d+)\.replace\(\/~\/g, "~0"\)\.replace\(\/\\\/\/g, "~1"\)/g, '" + step($1)');
rewrite(/(\w+) && typeof \1 == "object" && !Array\.isArray\(\1\)/g, "isObject($1)");
rewrite(/(\w+)\.([\w$]+) !== undefined/g, '"$2" in $1');

// The checks that recur most become calls. Each pattern starts at the test for a key, and ends with its block.
const atKey = (body) => new RegExp(String.raw`if\("([\w$]+)" in data\)\{\n${body.source}\n\}`, "g");
rewrite(atKey(/if\(typeof data\.[\w$]+ !== "string"\)\{\nexpected.*\n\}/), 'at(data, instancePath, "$1", text);');
rewrite(atKey(/if\(typeof data\.\w+ !== "boolean"\)\{\nexpected.*\n\}/), 'at(data, instancePath, "$1", flag);');
rewrite(atKey(/(\w+)\(data\.\w+, .*\);/), 'at(data, instancePath, "$1", $2);');
rewrite(atKey(/let .*\nif\(!\(isObject\(\w+\)\)\)\{\nexpected.*\n\}/), 'at(data, instancePath, "$1", object);');
rewrite(/if\(typeof (\w+\[\w+\]) !== "string"\)\{\nexpected\((.*), "a string"\);\n\}/g, "text($1, $2);");
rewrite(
  atKey(/let .*\nif\(Array\.isArray.*\nconst len.*\nfor.*\n(\w+)\(.*\);\n\}\n\}\nelse \{\nexpected.*\n\}/),
  'at(data, instancePath, "$1", list, $2);',
);
rewrite(
  atKey(/let .*\nif\(isObject.*\nfor\(const key.*\n(\w+)\(.*\);\n\}\n\}\nelse \{\nexpected.*\n\}/),
  'at(data, instancePath, "$1", object, $2);',
);
assert.doesNotMatch(source, /errors|schema\d|require\(/i, "Some of ajv's bookkeeping is left.");

writeFileSync(
  new URL("../src/language/compile/validator.generated.js", import.meta.url),
  `// Generated from schema/ruleset.json by \`npm run generate\`.
const isObject = (data) => data && typeof data == "object" && !Array.isArray(data);
export function validate(document, expected, keyChecker, step){
const at = (data, pointer, key, check, member) => key in data && check(data[key], pointer + "/" + key, member);
const text = (data, pointer) => typeof data == "string" || expected(pointer, "a string");
const flag = (data, pointer) => typeof data == "boolean" || expected(pointer, "true or false");
const list = (data, pointer, member) =>
  Array.isArray(data) ? data.forEach((item, index) => member(item, pointer + "/" + index)) : expected(pointer, "a list");
const object = (data, pointer, member) => {
  if (!isObject(data)) expected(pointer, "an object");
  else if (member) for (const key in data) member(data[key], pointer + step(key));
};
${source}
${entry}(document, "");
}
`,
);
