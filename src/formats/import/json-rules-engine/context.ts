import type { Condition } from "../../../language/model/document.js";
import { isArray, type Json } from "../../../language/values/json.js";
import { obtain } from "../../../language/values/maps.js";
import type { Findings } from "../findings.js";
import { isRecord, type JsonObject } from "../json.js";
import { Names } from "../names.js";

/** Every text that is given under this key, at any depth. */
function textsAt(key: string, json: Json | undefined): string[] {
  if (isArray(json)) return json.flatMap((member) => textsAt(key, member));
  if (!isRecord(json)) return [];
  const own = json[key];
  return [...(typeof own === "string" ? [own] : []), ...textsAt(key, Object.values(json))];
}

/** What the parts of one import share. */
export class Context {
  /** Keys of the input and bound names, which must not hide one another. */
  readonly keys: Names;
  readonly operatorNames: Names;
  /** The named conditions of the document. */
  readonly conditions = new Map<string, Condition>();
  /** The names that the user has to register. */
  readonly custom = new Set<string>();
  needsProviders = false;
  readonly #conditionNames: Names;
  readonly #made = new Map<string, string>();

  constructor(
    readonly findings: Findings,
    source: Json,
    readonly shared: JsonObject,
    readonly strictTypes: boolean,
  ) {
    this.keys = new Names(textsAt("fact", [source, shared]));
    this.operatorNames = new Names(textsAt("operator", [source, shared]));
    this.#conditionNames = new Names(Object.keys(shared));
  }

  /** The name made for a topic. It is made, and the user told of it, only where the topic first comes up. */
  once(topic: string, make: () => string): string {
    return obtain(this.#made, topic, make);
  }

  /** Warns of a difference at its first place only. */
  differs(at: string, message: string, help?: string): void {
    this.once(`warning ${message}`, () => {
      this.findings.warn("differs", at, message, help);
      return message;
    });
  }

  /** Adds a named condition of the importer's own, and gives its name. */
  define(wish: string, condition: Condition): string {
    const name = this.#conditionNames.claim(wish);
    this.conditions.set(name, condition);
    return name;
  }
}
