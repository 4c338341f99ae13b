import type { Condition } from "../../../language/model/document.js";
import { operators } from "../../../language/model/operators.js";
import { isArray, isPrimitive, type Json } from "../../../language/values/json.js";
import { canonical } from "../../../language/values/key.js";
import { quote } from "../../../language/values/suggest.js";
import { asLiteral, type JsonObject } from "../json.js";
import { OPERATIONS } from "../logic/calls.js";
import type { Context } from "./context.js";
import { type Fact, mentionsFact, pathTo, readFact, templateOf } from "./facts.js";
import { logicOf, type Operand, pathOrFact, type Read, variable } from "./logic.js";
import { nativeComparison, nativeTest } from "./native.js";
import { type Chain, isBuiltIn, parseOperator } from "./operators.js";
import { Refusal } from "./refusal.js";

const RESERVED = new Set([...Object.keys(operators), ...OPERATIONS]);

/** The name to register. One of ours is avoided, since registering it would change other conditions too. */
function customName(base: string, table: "operators" | "functions", at: string, context: Context): string {
  const name = context.once(`custom ${base}`, () =>
    RESERVED.has(base) ? context.operatorNames.claim(`custom-${base}`) : base,
  );
  context.custom.add(name);
  return context.once(`${table} ${base}`, () => {
    const missing = table === "operators" ? "is false, and not called," : "is given null";
    context.findings.warn(
      "needs-code",
      `${at}/operator`,
      `The operator ${quote(base)} has to be registered. It ${missing} where a fact is undefined or null.`,
      `compile(document, { ${table}: { ${JSON.stringify(name)}: (factValue, jsonValue) => … } })`,
    );
    return name;
  });
}

/** Builds the JsonLogic for one comparison, after the names that it needs bound. */
class Formula {
  readonly #bindings: Condition[] = [];

  constructor(
    private readonly at: string,
    private readonly context: Context,
  ) {}

  bind(value: Json): string {
    const name = this.context.keys.claim("value");
    this.#bindings.push({ let: name, value });
    return name;
  }

  #path(fact: Fact): Read {
    const steps = [fact.key, ...fact.steps];
    if (!steps.some((step) => step.includes("."))) return variable(steps.join("."));
    // `var` has no way to spell a key with a dot.
    this.context.differs(this.at, `${quote(pathTo(fact))} has a key with a dot, so null there counts as undefined.`);
    const value = { var: this.bind(templateOf(fact)) };
    return (absent) => (absent === undefined ? value : { if: [{ "===": [value, null] }, absent, value] });
  }

  read(fact: Fact): Read {
    const { key, steps } = fact;
    const path = this.#path(fact);
    if (!steps.length || this.context.strictTypes) return path;
    const whole = this.#path({ key, steps: [] });
    if (steps.length === 1 || steps[steps.length - 1] !== "length") return pathOrFact(path, whole);
    // JSONPath stops at an empty string.
    const isEmptyText = { "===": [this.#path({ key, steps: steps.slice(0, -1) })(), ""] };
    return pathOrFact((absent) => ({ if: [isEmptyText, absent ?? null, path(absent)] }), whole);
  }

  condition(logic: Json): Condition {
    return this.#bindings.length ? { exists: [...this.#bindings, { logic }] } : { logic };
  }
}

const holdsObject = (json: Json): boolean => (isArray(json) ? json.some(holdsObject) : !isPrimitive(json));

function asFormula(
  chain: Chain,
  left: Fact,
  right: Fact | undefined,
  value: Json,
  at: string,
  context: Context,
): Condition {
  const formula = new Formula(at, context);
  const custom = !isBuiltIn(chain.base);
  const base = custom ? customName(chain.base, "functions", at, context) : chain.base;
  let other: Operand = { literal: value, at: `${at}/value` };
  if (right) other = formula.read(right);
  // JsonLogic would take an object for an operation.
  else if (custom && holdsObject(value)) other = variable(formula.bind(asLiteral(value)));
  return formula.condition(logicOf({ ...chain, base }, formula.read(left), other));
}

/** Converts `{ fact, operator, value }`. Where the result is hard to read, its label says what was written. */
export function convertComparison(source: JsonObject, at: string, context: Context): Condition {
  const { operator, value } = source;
  if (typeof operator !== "string") throw new Refusal("schema", at, 'A comparison needs the name of an "operator".');
  if (value === undefined) throw new Refusal("schema", at, 'A comparison needs a "value".');
  const chain = parseOperator(operator, `${at}/operator`);
  const right = mentionsFact(value) ? readFact(value, `${at}/value`, context) : undefined;
  const operand = right ? templateOf(right) : asLiteral(value);
  const left = readFact(source, at, context, { operator, value: operand });

  if (!isBuiltIn(chain.base) && !chain.decorators.length && value !== null) {
    return { fact: pathTo(left), op: customName(chain.base, "operators", at, context), value: operand };
  }
  let converted: Condition | undefined;
  if (!right && isBuiltIn(chain.base)) converted = nativeTest(operator, left, value, context);
  else if (right && context.strictTypes) converted = nativeComparison(operator, left, right);
  converted ??= asFormula(chain, left, right, value, at, context);

  if (!right && /^(not)?equal$/i.test(operator) && !isPrimitive(value)) {
    const message = "The engine compares arrays and objects by identity, so no fact equals this value. That is kept.";
    context.findings.warn("differs", `${at}/value`, message, 'To compare by content, use "op": "eq".');
  }
  const label = `${pathTo(left)} ${operator} ${right ? pathTo(right) : canonical(value).slice(0, 80)}`;
  return "op" in (converted as object) ? converted : labelled(converted, label);
}

/** The label comes first, for those who read the file. */
export function labelled(condition: Condition, label: string): Condition {
  if (typeof condition === "boolean" || isArray(condition)) return { label, all: [condition] };
  return Object.assign({ label }, condition, { label });
}
