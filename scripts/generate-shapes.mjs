// Boils schema/ruleset.json down to the table in src/language/compile/shapes.generated.js, which every bundle carries.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";

const { definitions, ...root } = JSON.parse(readFileSync(new URL("../schema/ruleset.json", import.meta.url), "utf8"));
const ANNOTATIONS = ["$schema", "title", "description", "default", "examples", "defaultSnippets", "enumDescriptions"];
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
const either = (words) => words.join(", ").replace(/, ([^,]*)$/, " or $1");

const shapes = [];
const places = new Map();

/** The place of a schema's shape in the table. Undefined for one that takes any value. */
function placeOf(published) {
  if (!published) return undefined;
  if (published.allOf?.[0].$ref) return placeOf(published.allOf[0]);
  if (published.$ref) return resolve(published) === definitions.value ? undefined : placeOf(resolve(published));
  const schema = Object.fromEntries(Object.entries(published).filter(([key]) => !ANNOTATIONS.includes(key)));
  if (schema.anyOf && !schema.allOf) {
    assert.equal(schema.anyOf.at(-1).type, schema.type, "An anyOf may only suggest values.");
    delete schema.anyOf;
  }
  const key = JSON.stringify(schema);
  if (key !== "{}" && !places.has(key)) {
    // The place is taken first, since a shape may contain itself.
    places.set(key, shapes.push(null) - 1);
    shapes[places.get(key)] = shapeOf(schema, published.title);
  }
  return places.get(key);
}

function shapeOf(schema, title) {
  const { type, enum: listed, const: only, minimum, maximum, pattern, items, patternProperties, ...rest } = schema;
  const { additionalProperties, properties, allOf, anyOf, required, oneOf, dependencies, ...unknown } = rest;
  assert.deepEqual(unknown, {}, "The table has no way to say these keywords.");
  const [[keyPattern, named] = []] = Object.entries(patternProperties ?? {});
  for (const each of [pattern, keyPattern]) assert([undefined, definitions.name.pattern].includes(each));
  const members = [...new Set([items, named ?? additionalProperties].map(placeOf))].filter((at) => at !== undefined);
  assert(members.length < 2, "The members of a list and of an object must be alike.");
  const choices = listed ?? (only === undefined ? undefined : [only]);
  const words = choices?.map((choice) => JSON.stringify(choice)) ?? [type].flat().flatMap((name) => TYPES[name]);
  return {
    wanted: `${type}` === `${definitions.condition.type}` ? CONDITION : either(words),
    types: choices ? undefined : `${type}`,
    choices,
    minimum,
    maximum,
    named: pattern || keyPattern ? true : undefined,
    members: members[0],
    ...((allOf || properties) && formsOf(title, allOf?.map((kind) => resolve(kind.then)) ?? [schema])),
  };
}

/** A key means the same in each form of an object, so its shape is given only where it is first spelt. */
function formsOf(title, forms) {
  const fields = new Map();
  const spellings = forms.map(({ properties, additionalProperties, dependencies = {}, required = [], oneOf = [] }) => {
    assert.equal(additionalProperties, false, `Each form of ${title} must refuse unknown keys.`);
    for (const need of Object.values(dependencies)) assert.equal(resolve(need), definitions.collectMode);
    const choices = oneOf.flatMap((choice) => choice.required);
    const spell = (key) => {
      const [isKnown, place] = [fields.has(key), placeOf(properties[key])];
      assert(!isKnown || fields.get(key) === place, `The forms of ${title} disagree about "${key}".`);
      fields.set(key, place);
      const mark = required.includes(key) ? "!" : choices.includes(key) ? "?" : key in dependencies ? "*" : "";
      return key + mark + (isKnown ? "" : (place ?? ""));
    };
    return [...new Set([...required, ...choices, ...Object.keys(properties)])].map(spell).join(" ");
  });
  return { noun: `${/^[aeiou]/.test(title) ? "An" : "A"} ${title}`, forms: spellings.join() };
}

placeOf(root);
// The build shortens only keys that are not in quotes.
const table = JSON.stringify(shapes, null, 2).replace(/^( +)"(\w+)":/gm, "$1$2:");
writeFileSync(
  new URL("../src/language/compile/shapes.generated.js", import.meta.url),
  `// Generated from schema/ruleset.json by \`npm run generate\`.
export const shapes = ${table};
export const CONDITION_SHAPE = ${placeOf(definitions.condition)};
export const NAME_PATTERN = /${definitions.name.pattern}/u;
`,
);
