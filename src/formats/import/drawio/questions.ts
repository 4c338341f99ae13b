// In a flowchart the question is in the shape, and the arrows say Yes and No.
import { type Fields, type Json, put } from "../../../language/values/json.js";
import { obtain } from "../../../language/values/maps.js";
import { parsePath } from "../../../language/values/path.js";
import { Names } from "../names.js";
import { type Comparison, conditionIn, type Formula } from "./labels.js";
import { comparisonsOf } from "./overlap.js";

/** What an arrow's label answers, if it is an answer. */
export function answerOf(label: string): boolean | undefined {
  if (/^(yes|y|true)[.!]?$/i.test(label)) return true;
  return /^(no|n|false)[.!]?$/i.test(label) ? false : undefined;
}

/** The condition in a shape, which may be put as `If age >= 18?`. */
export function conditionAsked(text: string): Formula | undefined {
  return conditionIn(text.replace(/^(if|is)\s+(?=[\p{L}_(])/iu, "").replace(/\?$/, ""));
}

function keyFor(title: string): string {
  const [first = "question", ...words] =
    title
      .toLowerCase()
      .replace(/['’]/g, "")
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const key =
    first +
    words
      .slice(0, 6)
      .map((word) => word[0].toUpperCase() + word.slice(1))
      .join("");
  return /^\p{L}/u.test(key) ? key : `_${key}`;
}

/** The questions in prose of one file, each of which becomes a yes-or-no input. */
export class Questions {
  readonly #titles = new Map<string, string>();
  readonly #keys = new Map<string, string>();
  readonly #names = new Names([], "");
  readonly #compared: Comparison[] = [];

  /** Notes a page's conditions, so that no later question takes a key that one of them reads. */
  note(conditions: Formula[]): void {
    for (const comparison of conditions.flatMap(comparisonsOf)) {
      this.#compared.push(comparison);
      this.#names.reserve(parsePath(comparison.fact)?.[0] ?? "");
    }
  }

  /** The same words are the same question, unless they are asked again on one walk. */
  keyOf(text: string, isAskedAgain: boolean): string {
    const title = text.replaceAll("\n", " ");
    const claim = (): string => this.#names.claim(keyFor(title));
    const key = isAskedAgain ? claim() : obtain(this.#keys, title, claim);
    this.#titles.set(key, title);
    return key;
  }

  /** A schema with each question's title. It lists the other paths too, or `check` would take them for slips. */
  schema(): { [keyword: string]: Json } | undefined {
    if (!this.#titles.size) return undefined;
    const root = { type: "object", properties: {} };
    for (const [key, title] of this.#titles) put(root.properties, key, { type: "boolean", title });
    for (const { fact, value } of this.#compared) {
      let schema: Fields = root;
      for (const key of parsePath(fact) ?? []) {
        const [keyword, name] = /^\d+$/.test(key) ? ["items", undefined] : ["properties", key];
        schema[keyword] ??= {};
        schema = schema[keyword] as Fields;
        if (name === undefined) continue;
        if (!Object.hasOwn(schema, name)) put(schema, name, {});
        schema = schema[name] as Fields;
      }
      const types = [...new Set([schema.type ?? [], typeof value].flat())];
      schema.type = types.length === 1 ? types[0] : types;
    }
    return root;
  }
}
