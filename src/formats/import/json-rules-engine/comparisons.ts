import type { Condition } from "../../../language/model/document.js";
import { operators } from "../../../language/model/operators.js";
import { isArray, isPrimitive, type Json } from "../../../language/values/json.js";
import { canonical } from "../../../language/values/key.js";
import { quote } from "../../../language/values/suggest.js";
import { OPERATIONS } from "../../../tools/describe/logic.js";
import { asLiteral, type JsonObject } from "../json.js";
import type { Context } from "./context.js";
import { type Fact, mentionsFact, pathTo, readFact, templateOf } from "./facts.js";
import type { Selector } from "./jsonpath.js";
import { isAbsent, logicOf, type Operand, pathOrFact, type Read, variable } from "./logic.js";
import { nativeComparison, nativeTest } from "./native.js";
import { type Chain, isBuiltIn, parseOperator } from "./operators.js";
import { Refusal } from "./refusal.js";

const RESERVED = new Set([...Object.keys(operators), ...OPERATIONS]);

/** The name to register. One of ours is avoided, since registering it would change other conditions too. */
function customName(base: string, at: string, context: Context): string {
  return context.once(`custom ${base}`, () => {
    const name = RESERVED.has(base) ? context.operatorNames.claim(`custom-${base}`) : base;
    context.custom.add(name);
    context.findings.warn(
      "needs-code",
      `${at}/operator`,
      `The operator ${quote(base)} has to be registered.`,
      `compile(document, { operators: { ${JSON.stringify(name)}: (factValue, jsonValue) => … } })`,
    );
    return name;
  });
}

/** JSONPath stops at an empty string, and so finds no length there. */
function inText(path: Read, parent: Read, steps: string[]): Read {
  if (steps[steps.length - 1] !== "length") return path;
  return (absent) => ({ if: [{ "===": [parent(), ""] }, absent ?? null, path(absent)] });
}

/** Builds the JsonLogic for one comparison, after the names that it needs bound. */
class LogicWriter {
  readonly #bindings: Condition[] = [];

  constructor(
    private readonly at: string,
    private readonly context: Context,
  ) {}

  bind(value: Json): string {
    const name = this.context.keys.claim("value", "_");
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

  /** Binds the list of all that a selector picks out of each member of another list. */
  #select(holders: string, { slice, filter, steps }: Selector): string {
    const ofList = slice ? `slice(x, ${slice.filter((bound) => bound !== undefined).join(", ")})` : "x";
    const ofObject = slice ? "" : "if type(x) == 'object' then values(x) else ";
    const members = `if x is missing then [] else if type(x) == 'array' then ${ofList} else ${ofObject}[]`;
    let picked: Json = { var: this.bind({ $formula: `[y for x in ${holders} for y in (${members})]` }) };
    if (filter !== undefined) picked = { filter: [picked, filter] };
    if (steps.length) {
      const end = inText(variable(steps.join(".")), variable(steps.slice(0, -1).join(".")), steps);
      picked = { map: [{ filter: [picked, { "!": [isAbsent(end)] }] }, end()] };
    }
    return this.bind({ $logic: picked });
  }

  /** The engine gives a list, or undefined if nothing is picked. */
  #selection({ key, steps, selectors = [] }: Fact): Read {
    const start = this.bind([templateOf({ key, steps })]);
    const list = { var: selectors.reduce((holders, selector) => this.#select(holders, selector), start) };
    return (absent) => ({ if: [list, list, absent ?? null] });
  }

  read(fact: Fact): Read {
    const { key, steps } = fact;
    if (fact.selectors) {
      const selection = this.#selection(fact);
      return this.context.strictTypes ? selection : pathOrFact(selection, this.#path({ key, steps: [] }));
    }
    const path = this.#path(fact);
    if (!steps.length || this.context.strictTypes) return path;
    const whole = this.#path({ key, steps: [] });
    if (steps.length === 1 || steps[steps.length - 1] !== "length") return pathOrFact(path, whole);
    return pathOrFact(inText(path, this.#path({ key, steps: steps.slice(0, -1) }), steps), whole);
  }

  condition(logic: Json): Condition {
    return this.#bindings.length ? { exists: [...this.#bindings, { logic }] } : { logic };
  }
}

const holdsObject = (json: Json): boolean => (isArray(json) ? json.some(holdsObject) : !isPrimitive(json));

function asLogic(
  chain: Chain,
  left: Fact,
  right: Fact | undefined,
  value: Json,
  at: string,
  context: Context,
): Condition {
  const writer = new LogicWriter(at, context);
  const custom = !isBuiltIn(chain.base);
  const base = custom ? customName(chain.base, at, context) : chain.base;
  let other: Operand = { literal: value, at: `${at}/value` };
  if (right) other = writer.read(right);
  // JsonLogic would take an object for an operation.
  else if (custom && holdsObject(value)) other = variable(writer.bind(asLiteral(value)));
  return writer.condition(logicOf({ ...chain, base }, writer.read(left), other));
}

/** Converts `{ fact, operator, value }`. Where the result is hard to read, its label says what was written. */
export function convertComparison(source: JsonObject, at: string, context: Context): Condition {
  const { operator, value } = source;
  if (typeof operator !== "string") throw new Refusal("schema", at, 'A comparison needs the name of an "operator".');
  if (value === undefined) throw new Refusal("schema", at, 'A comparison needs a "value".');
  const chain = parseOperator(operator, `${at}/operator`);
  const right = mentionsFact(value) ? readFact(value, `${at}/value`, context) : undefined;
  const left = readFact(source, at, context);

  let converted: Condition | undefined;
  if (isBuiltIn(chain.base) && !left.selectors && !right?.selectors) {
    if (!right) converted = nativeTest(operator, left, value, context);
    else if (context.strictTypes) converted = nativeComparison(operator, left, right);
  }
  converted ??= asLogic(chain, left, right, value, at, context);
  if (!right && /^(not)?equal$/i.test(operator) && !isPrimitive(value)) {
    const message = "The engine compares arrays and objects by identity, so no fact equals this value. That is kept.";
    context.findings.warn("differs", `${at}/value`, message, 'To compare by content, use "op": "eq".');
  }
  const spell = (fact: Fact, { path }: JsonObject): string => (fact.selectors ? `${fact.key} ${path}` : pathTo(fact));
  const label = `${spell(left, source)} ${operator} ${right ? spell(right, value as JsonObject) : canonical(value).slice(0, 80)}`;
  return "op" in (converted as object) ? converted : labelled(converted, label);
}

/** The label comes first, for those who read the file. */
export function labelled(condition: Condition, label: string): Condition {
  if (typeof condition === "boolean" || isArray(condition)) return { label, all: [condition] };
  return Object.assign({ label }, condition, { label });
}
