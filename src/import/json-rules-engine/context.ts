import type { Condition } from "../../language/document.js";
import { isArray, isObject, type Json } from "../../values/json.js";
import { obtain } from "../../values/maps.js";
import type { Findings } from "../shared.js";

export type JsonObject = { readonly [key: string]: Json };

export const isRecord = (json: Json | undefined): json is JsonObject => isObject(json);

/** Hands out names that are not yet in use. */
export class Names {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  claim(wish: string): string {
    let count = this.counts.get(wish) ?? 1;
    let name = wish;
    while (this.taken.has(name)) name = `${wish}-${++count}`;
    this.counts.set(wish, count);
    this.taken.add(name);
    return name;
  }
}

/** Every text that is given under this key, at any depth. */
export function textsAt(key: string, json: Json | undefined): string[] {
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
  private readonly conditionNames: Names;
  private readonly made = new Map<string, string>();

  constructor(
    readonly findings: Findings,
    source: Json,
    readonly shared: JsonObject,
    readonly strictTypes: boolean,
  ) {
    this.keys = new Names(textsAt("fact", [source, shared]));
    this.operatorNames = new Names(textsAt("operator", [source, shared]));
    this.conditionNames = new Names(Object.keys(shared));
  }

  /** The name made for a topic. It is made, and the user told of it, only where the topic first comes up. */
  once(topic: string, make: () => string): string {
    return obtain(this.made, topic, make);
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
    const name = this.conditionNames.claim(wish);
    this.conditions.set(name, condition);
    return name;
  }
}

/** Thrown for a part that cannot be carried over, which takes its whole rule or shared condition with it. */
export class Refusal {
  constructor(
    readonly code: Parameters<Findings["error"]>[0],
    readonly at: string,
    readonly message: string,
    readonly help?: string,
  ) {}
}

/** What `convert` gives, or else undefined, with the reason among the findings. */
export function attempt<T>(findings: Findings, convert: () => T): T | undefined {
  try {
    return convert();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    findings.error(refusal.code, refusal.at, refusal.message, refusal.help);
    return undefined;
  }
}
