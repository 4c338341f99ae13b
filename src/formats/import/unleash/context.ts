import { inputText, literalText } from "../../../language/formula/print.js";
import { Names } from "../names.js";

/** Keys of the context that are also read as they are given, so that no named formula may hide them. */
const READ_AS_GIVEN = ["properties", "userId", "sessionId", "remoteAddress", "currentTime"];

/** Unleash takes only whole SemVer versions, with no "v" in front. */
const WHOLE_VERSION = String.raw`^(\s+v?)?(0|[1-9]\d*)(\.(0|[1-9]\d*)){2}([-+]\S*)?\s*$`;

/** The named formulas through which conditions read an Unleash context. Each method gives the name of one. */
export class Context {
  readonly #names = new Names(READ_AS_GIVEN, "");
  readonly #byFormula = new Map<string, string>();

  get formulas(): Record<string, string> {
    return Object.fromEntries([...this.#byFormula].map(([formula, name]) => [name, formula]));
  }

  #define(wish: string, formula: string): string {
    const word = wish.replace(/\W/g, "_");
    const name = this.#byFormula.get(formula) ?? this.#names.claim(inputText([word]) === word ? word : `field_${word}`);
    this.#byFormula.set(formula, name);
    return name;
  }

  /** A field of the context or else of its `properties`, as text. */
  field(name: string): string {
    const formula = `text($input[${literalText(name)}] ?? ${inputText(["properties", name])})`;
    return this.#define(READ_AS_GIVEN.includes(name) ? `${name}Field` : name, formula);
  }

  version(name: string): string {
    const field = this.field(name);
    return this.#define(
      `${field}SemVer`,
      `if regex(${field}, ${literalText(WHOLE_VERSION)}) then trim(${field}) else null`,
    );
  }

  time(): string {
    return this.#define("contextTime", 'if (currentTime ?? "") == "" then $now else currentTime');
  }

  rolloutKey(): string {
    return this.#define("rolloutKey", 'if (text(userId) ?? "") != "" then userId else sessionId');
  }

  variantKey(): string {
    return this.#define("variantKey", '[id for id in [userId, sessionId, remoteAddress] if (id != "") is true][0]');
  }
}
