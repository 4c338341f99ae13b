import { isArray, type Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { asLiteral, isRecord } from "../json.js";
import type { Context } from "./context.js";
import { mentionsFact, readFact, templateOf } from "./facts.js";
import { Refusal } from "./refusal.js";

export interface Emit {
  emit: string;
  data?: Json;
}

/** As in the engine, only the top level of the params can name a fact. */
function withFacts(params: Json, at: string, context: Context, assumed: boolean): Json {
  if (typeof params !== "object" || !Object.values(params ?? {}).some(mentionsFact)) return asLiteral(params);
  const convert = (param: Json, key: string | number): Json => {
    if (!mentionsFact(param)) return asLiteral(param);
    const here = under(at, key);
    const fact = readFact(param, here, context);
    if (fact.selectors) {
      const help = 'Bind the values with "let" and a formula, and name that here.';
      throw new Refusal("unsupported", `${here}/path`, "In event params, a JSONPath must be a plain path.", help);
    }
    if (assumed) {
      const help =
        "If your engine does not set that option, call fromJsonRulesEngine with replaceFactsInEventParams: false.";
      context.differs(here, "Facts in event params are filled in, as with replaceFactsInEventParams.", help);
    }
    if (fact.steps.length && !context.strictTypes) {
      context.differs(here, "In event params, a path into a fact that is not an object gives null, and not the fact.");
    }
    return templateOf(fact);
  };
  if (isArray(params)) return params.map(convert);
  const fields = Object.entries(params ?? {});
  if (fields.length === 1 && fields[0][0].startsWith("$")) {
    const message = `An object whose only key is ${quote(fields[0][0])} cannot hold a fact.`;
    throw new Refusal("unsupported", at, message, "Rename the key, or add a second one.");
  }
  return Object.fromEntries(fields.map(([key, param]) => [key, convert(param, key)]));
}

export function convertEvent(event: Json | undefined, at: string, context: Context, replaceFacts?: boolean): Emit {
  if (!isRecord(event) || typeof event.type !== "string" || !event.type) {
    throw new Refusal("schema", at, 'A rule needs an "event" whose "type" is a name.');
  }
  const { type, params, ...others } = event;
  for (const key of Object.keys(others)) {
    context.differs(under(at, key), `The engine ignores ${quote(key)} in an event, and it is left out.`);
  }
  if (!params) return { emit: type };
  if (replaceFacts === false) return { emit: type, data: asLiteral(params) };
  return { emit: type, data: withFacts(params, `${at}/params`, context, replaceFacts === undefined) };
}
