import type { Condition } from "../../../language/model/document.js";
import { isArray, type Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { isRecord, type JsonObject } from "../json.js";
import { convertComparison, labelled } from "./comparisons.js";
import type { Context } from "./context.js";
import { attempt, Refusal } from "./refusal.js";

/** Keys that never change an answer: the order of evaluation, and what a run writes into its results. */
const HARMLESS = ["name", "priority", "result", "factResult", "valueResult"];
const COMPARISON = ["fact", "operator", "value", "path", "params"];
/** In the order in which the engine looks for them. */
const FORMS = ["any", "all", "not", "condition"];

/** Converts the conditions of one rule, or one shared condition. */
export class Conditions {
  /** The shared conditions that are named. */
  readonly references = new Set<string>();
  /** Whether some part was refused. Under `not` a stand-in would hold, so then the whole must be left out. */
  broken = false;

  constructor(private readonly context: Context) {}

  /** Goes on after a fault, so that all of them are reported at once. */
  convert(source: Json | undefined, at: string): Condition {
    const condition = attempt(this.context.findings, () => this.#named(source, at));
    this.broken ||= condition === undefined;
    return condition ?? false;
  }

  #named(source: Json | undefined, at: string): Condition {
    const [form, rival] = isRecord(source) ? FORMS.filter((key) => Object.hasOwn(source, key)) : [];
    if (!isRecord(source) || !(form || Object.hasOwn(source, "fact"))) {
      throw new Refusal("schema", at, 'A condition is an object with "all", "any", "not", "condition" or "fact".');
    }
    if (rival) throw new Refusal("schema", at, `A condition cannot have both "${form}" and "${rival}".`);
    for (const key of Object.keys(source)) {
      if (HARMLESS.includes(key) || (form ? [form, "operator"] : COMPARISON).includes(key)) continue;
      this.context.differs(under(at, key), `The engine ignores ${quote(key)} in a condition, and it is left out.`);
    }
    const condition = form
      ? this.#compound(form, source, `${at}/${form}`)
      : convertComparison(source, at, this.context);
    return source.name ? labelled(condition, nameText(source.name)) : condition;
  }

  #compound(form: string, source: JsonObject, at: string): Condition {
    const inner = source[form];
    if (form === "not") return { not: this.convert(inner, at) };
    if (form === "condition") return this.#reference(inner, at);
    if (!isArray(inner)) throw new Refusal("schema", at, `"${form}" must be an array.`);
    // For the engine, an empty `any` holds too.
    if (!inner.length) return true;
    const members = inner.map((member, index) => this.convert(member, `${at}/${index}`));
    return form === "all" ? { all: members } : { any: members };
  }

  #reference(name: Json, at: string): Condition {
    if (typeof name !== "string") throw new Refusal("schema", at, '"condition" must be a name.');
    if (!Object.hasOwn(this.context.shared, name)) {
      const help = 'Give what you passed to setCondition as { "rules": [...], "conditions": { NAME: ... } }.';
      throw new Refusal("schema", at, `The shared condition ${quote(name)} is not supplied.`, help);
    }
    this.references.add(name);
    return { ref: name };
  }
}

/** The engine allows any value as a name. */
export const nameText = (name: Json): string => (typeof name === "string" ? name : JSON.stringify(name));
