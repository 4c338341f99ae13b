import type { Json } from "../../../language/values/json.js";
import { quote } from "../../../language/values/suggest.js";
import type { Findings } from "../findings.js";
import { asLiteral } from "../json.js";
import type { Placed } from "../logic/calls.js";

interface Serving {
  id: string;
  value: Json;
}

/** The variants of one flag, as rules that serve them. Null stands for the caller's default. */
export class Variants {
  readonly names: readonly string[];
  readonly #served = new Set<string>();
  #fallback: Serving | undefined;

  constructor(
    private readonly values: Readonly<Record<string, Json>>,
    private readonly defaultVariant: Placed,
    private readonly findings: Findings,
  ) {
    this.names = Object.keys(values);
  }

  /** The rule for a result of the targeting that is written out. */
  rule({ logic, at }: Placed): Serving {
    if (logic === null) return this.fallback();
    const name = typeof logic === "object" ? undefined : String(logic);
    if (name !== undefined && Object.hasOwn(this.values, name)) {
      this.#served.add(name);
      return { id: name, value: asLiteral(this.values[name]) };
    }
    const what = name === undefined ? "for a list or an object" : quote(name);
    this.findings.warn("differs", at, `There is no variant ${what}. Where flagd reports an error, this gives null.`);
    return { id: "unknown variant", value: null };
  }

  /** The rule for targeting that gives null. */
  fallback(): Serving {
    const absent = (this.defaultVariant.logic ?? "") === "";
    this.#fallback ??= absent ? { id: "no variant", value: null } : this.rule(this.defaultVariant);
    return this.#fallback;
  }

  isFallback(rule: object): boolean {
    return rule === this.#fallback;
  }

  /** The variants that no rule so far serves. */
  unused(): [string, Json][] {
    return Object.entries(this.values).filter(([name]) => !this.#served.has(name));
  }
}
