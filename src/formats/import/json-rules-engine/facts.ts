import { isArray, type Json } from "../../../language/values/json.js";
import { canonical } from "../../../language/values/key.js";
import { quote } from "../../../language/values/suggest.js";
import { pathOf } from "../../../tools/describe/text.js";
import { isRecord, type JsonObject } from "../json.js";
import type { Context } from "./context.js";
import { parseJsonPath, type Selector } from "./jsonpath.js";
import { Refusal } from "./refusal.js";

/** A key of the input, and the steps into its value. */
export interface Fact {
  key: string;
  steps: string[];
  /** Where the path goes on to pick several values. */
  selectors?: Selector[];
}

const MAX_STEPS = 100;

/** Whether the engine takes this value for the mention of a fact. */
export const mentionsFact = (json: Json): json is JsonObject => isRecord(json) && Object.hasOwn(json, "fact");

export const pathTo = ({ key, steps }: Fact): string => pathOf([key, ...steps]);

export const templateOf = (fact: Fact): string => `{{ ${pathTo(fact)} }}`;

/** Each set of params asks a different question, so each gets a key of its own. */
function providedKey(name: string, params: Json, at: string, context: Context): string {
  context.needsProviders = true;
  return context.once(`provider ${canonical([name, params])}`, () => {
    const words = `${name} ${canonical(params)}`.match(/[\p{L}\p{N}]+/gu) ?? ["fact"];
    const key = context.keys.claim(words.slice(0, 7).join("_"));
    context.findings.warn(
      "needs-code",
      `${at}/params`,
      `The fact ${quote(name)} with these params is read from the key ${quote(key)}.`,
      `Put it in the input, or write a provider that calls the fact's function: await decideAsync(rules, "events", ` +
        `input, { providers: { ${JSON.stringify(key)}: (input) => calculate(${JSON.stringify(params)}, input) } })`,
    );
    return key;
  });
}

function keyOf(name: string, params: Json | undefined, at: string, context: Context): string {
  const isEmpty = params === undefined || params === null || (isRecord(params) && Object.keys(params).length === 0);
  if (!isEmpty) return providedKey(name, params, at, context);
  if (!name.startsWith("$")) return name;
  return context.once(`reserved ${name}`, () => {
    const key = context.keys.claim(`_${name}`);
    const message = `Keys that start with $ are reserved, so the fact ${quote(name)} is read from ${quote(key)}.`;
    context.findings.warn("differs", `${at}/fact`, message, "Rename it in the input.");
    return key;
  });
}

/** Reads `{ fact, params?, path? }`. */
export function readFact(mention: JsonObject, at: string, context: Context): Fact {
  const { fact, params, path } = mention;
  if (typeof fact !== "string" || !fact) throw new Refusal("schema", `${at}/fact`, '"fact" must be a name.');
  const key = keyOf(fact, params, at, context);
  if (!path) return { key, steps: [] };
  if (typeof path !== "string") {
    const help = isArray(path) ? 'Write it like "$.items[0].sku".' : undefined;
    throw new Refusal("schema", `${at}/path`, '"path" must be a string.', help);
  }
  const { steps, selectors, rest } = parseJsonPath(path);
  if (steps.length + selectors.length > MAX_STEPS)
    throw new Refusal("limit", `${at}/path`, `The path has over ${MAX_STEPS} steps.`);
  if (!rest) return { key, steps, ...(selectors.length > 0 && { selectors }) };
  const help = path.startsWith("$")
    ? "Keys, *, slices and filters that compare are converted. Write this test with a match or a formula."
    : 'Write it like "$.items[0].sku". A pathResolver is not carried over.';
  throw new Refusal(
    "unsupported",
    `${at}/path`,
    `The JSONPath ${quote(path)} cannot be converted from ${quote(rest)} on.`,
    help,
  );
}
