import type { Condition } from "../../../language/model/document.js";
import { lookups, variableSteps } from "../../../language/model/logic.js";
import type { Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { type Evaluators, faultAt, inlineEvaluators } from "../../flagd/evaluators.js";
import type { Findings } from "../findings.js";
import { type Call, callOf } from "../logic/calls.js";
import { conditionOf } from "../logic/conditions.js";
import { onInput, pathsOf, reportInherited } from "../logic/lookups.js";
import { rewrite, type Site } from "../logic/rewrite.js";

const wholeSeconds = (): Json => ({ "/": [{ "-": [{ var: "$nowMs" }, { "%": [{ var: "$nowMs" }, 1000] }] }, 1000] });

/** Rewrites one flag's targeting to run in a document, and keeps track of the evaluators in it. */
export class Targeting {
  /** The evaluators that have served as conditions. */
  readonly conditions = new Map<string, Condition>();
  /** The evaluators that the targeting reaches. */
  readonly used = new Set<string>();
  /** The evaluator that each inlined part came from. One that depends on the flag's key cannot be shared. */
  readonly #origins = new Map<Json, { name: string; shared: boolean }>();
  /** The keys of the input that the targeting names. */
  readonly #roots = new Set<string>();
  /** The calls of `fractional` that have not become splits, with their places. */
  readonly fractionals = new Map<Json, string>();
  #keyReads = 0;

  constructor(
    readonly key: string,
    private readonly evaluators: Evaluators,
    private readonly findings: Findings,
    readonly isLegacy: boolean,
  ) {}

  /** In a document, JsonLogic's `fractional` has the current hash. */
  expectBucketsKept(): void {
    const [at] = this.fractionals.values();
    if (!this.isLegacy || at === undefined) return;
    const message =
      `The flag ${quote(this.key)} would lose its legacy buckets. To keep them, a "fractional" must be a result of ` +
      'the targeting, with written names and weights, and any key must be a "var" or a "cat".';
    throw faultAt(at, "unsupported", message);
  }

  /** The same logic without `$ref` and `$flagd`. It must have passed the checks of `compileEnabled`. */
  adapt(logic: Json, site: Site): Json {
    return rewrite(
      logic,
      site,
      (...operation) => this.#adaptOperation(...operation),
      (data, { at }) => inlineEvaluators(data, this.evaluators, at),
    );
  }

  /** Where a part of the adapted logic is written, given where it stands. */
  placeOf(logic: Json, at: string): string {
    const origin = this.#origins.get(logic);
    return origin ? under("/$evaluators", origin.name) : at;
  }

  /** A name to bind that is no key which the targeting reads. */
  freshName(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.#roots.has(name); count++) name = wanted + count;
    return name;
  }

  condition(logic: Json): Condition {
    return this.#reference(logic) ?? this.#body(logic);
  }

  #body(logic: Json): Condition {
    return conditionOf(logic, (part) => this.#reference(part));
  }

  #reference(logic: Json): Condition | undefined {
    const origin = this.#origins.get(logic);
    if (!origin?.shared) return undefined;
    if (!this.conditions.has(origin.name)) this.conditions.set(origin.name, this.#body(logic));
    return { ref: origin.name };
  }

  #inline(name: string, onItem: boolean): Json {
    const before = this.#keyReads;
    const logic = this.adapt(this.evaluators.get(name)?.() ?? null, { at: under("/$evaluators", name), onItem });
    this.used.add(name);
    // An evaluator that only names another leaves the other as the origin.
    if (callOf(logic) && !this.#origins.has(logic)) {
      this.#origins.set(logic, { name, shared: this.#keyReads === before });
    }
    return logic;
  }

  #adaptOperation(logic: Json, call: Call, { at, onItem }: Site): Json {
    const { name, args } = call;
    if (name === "$ref") return this.#inline(String(args[0]), onItem);
    if (name === "fractional") {
      this.#keyReads++;
      this.fractionals.set(logic, at);
    }
    if (!lookups.includes(name)) return logic;
    reportInherited(call, under(at, name), this.findings);
    if (onItem) return logic;
    for (const path of pathsOf(call)) this.#roots.add(variableSteps(path)[0]);

    if (name === "var" && args[0] === "$flagd.timestamp") return wholeSeconds();
    if (name === "var" && args[0] === "$flagd.flagKey") {
      this.#keyReads++;
      return this.key;
    }
    if (pathsOf(call).some((path) => !path || path.startsWith("$flagd") || /^\$(f|fl|fla|flag)?…$/.test(path))) {
      const help = 'Read it as {"var": "$flagd.flagKey"} or {"var": "$flagd.timestamp"}.';
      this.findings.warn("differs", under(at, name), "This may read $flagd, which the input does not have.", help);
    }
    return onInput(logic, call);
  }
}
