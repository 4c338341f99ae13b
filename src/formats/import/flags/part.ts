import { RulesetError } from "../../../language/values/errors.js";
import { isArray, type Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { isRecord } from "../json.js";

/** A part of a source file, which knows its place. Reading it as a type that it lacks throws a RulesetError. */
export class Part {
  constructor(
    readonly json: Json | undefined,
    readonly at = "",
  ) {}

  get isMissing(): boolean {
    return this.json === undefined || this.json === null;
  }

  refuse(message: string, help?: string, code = "unsupported"): never {
    throw new RulesetError([{ severity: "error", code, message, pointer: this.at, ...(help && { help }) }]);
  }

  expected(what: string): never {
    return this.refuse(`Expected ${what}.`, undefined, "schema");
  }

  field(key: string): Part {
    const { json } = this;
    if (!this.isMissing && !isRecord(json)) this.expected("an object");
    return new Part(isRecord(json) && Object.hasOwn(json, key) ? json[key] : undefined, under(this.at, key));
  }

  /** None if it is missing. */
  fields(): [string, Part][] {
    if (this.isMissing) return [];
    return isRecord(this.json)
      ? Object.keys(this.json).map((key) => [key, this.field(key)])
      : this.expected("an object");
  }

  /** None if it is missing. */
  members(): Part[] {
    if (this.isMissing) return [];
    if (!isArray(this.json)) this.expected("a list");
    return this.json.map((member, index) => new Part(member, under(this.at, index)));
  }

  /** The fallback stands for an empty text too. */
  text(fallback?: string): string {
    if (fallback !== undefined && (this.isMissing || this.json === "")) return fallback;
    return typeof this.json === "string" ? this.json : this.expected("a string");
  }

  number(fallback?: number): number {
    if (fallback !== undefined && this.json === undefined) return fallback;
    return typeof this.json === "number" ? this.json : this.expected("a number");
  }
}
