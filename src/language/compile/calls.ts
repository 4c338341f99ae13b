import { isName } from "../formula/syntax.js";
import { contextOf } from "../model/functions/context.js";
import type { Parameter, Signature } from "../model/functions/signature.js";
import { findSignature, functions } from "../model/functions/table.js";
import { typeName } from "../model/functions/values.js";
import { literal, type Term } from "../model/model.js";
import { fixedValue } from "../model/operands.js";
import { isArray } from "../values/json.js";
import { canonical } from "../values/key.js";
import { under } from "../values/pointer.js";
import { quote, shorten } from "../values/suggest.js";
import { type Zone, zoneOf } from "../values/zone.js";
import type { Checker, Fault } from "./checker.js";
import type { Scope } from "./scope.js";

/** What other languages call the built-in functions. */
const HABITS: Record<string, string> = {
  len: "count",
  length: "count",
  size: "count",
  mean: "avg",
  average: "avg",
  some: "any",
  every: "all",
  ceiling: "ceil",
  string: "text",
  str: "text",
  matches: "regex",
  substring: "slice",
  unique: "distinct",
};

const article = (noun: string): string => `${/^[aeiou]/i.test(noun) ? "an" : "a"} ${noun}`;

/** The parameters of a named formula, or undefined if the document has none of that name. */
export function paramsOf(name: string, { document }: Checker): readonly string[] | undefined {
  const { formulas = {} } = document;
  if (!Object.hasOwn(formulas, name)) return undefined;
  const written = formulas[name];
  return (typeof written === "object" && written.params) || [];
}

function reportCount(name: string, counts: string[], given: number, at: string, checker: Checker): void {
  const wanted = counts.join(", ").replace(/, ([^,]*)$/, " or $1");
  const noun = wanted === "1" ? "argument" : "arguments";
  checker.report("bad-formula", at, `${quote(name)} takes ${wanted} ${noun}, not ${given}.`);
}

/** A call of a named formula or of custom code, which hide the built-in functions. Undefined if the name is neither. */
export function resolveFunction(name: string, args: Term[], at: string, { checker, owner }: Scope): Term | undefined {
  const params = paramsOf(name, checker);
  if (params?.length) {
    if (args.length !== params.length) reportCount(name, [`${params.length}`], args.length, at, checker);
    owner.uses.push({ target: under("/formulas", name), at });
    return { kind: "invoke", name, args };
  }
  const isOperator = name in checker.settings.operators && args.length > 0 && args.length < 3;
  if (name in checker.settings.functions) return { kind: "custom", custom: "functions", name, args };
  if (isOperator) return { kind: "custom", custom: "operators", name, args };
  if (!(name in checker.settings.operators)) return undefined;
  reportCount(name, ["1", "2"], args.length, at, checker);
  return literal(null);
}

function reportUnknown(name: string, at: string, checker: Checker): void {
  const { settings, document } = checker;
  const message = `There is no function ${quote(name)}.`;
  if (paramsOf(name, checker)) {
    checker.report("bad-formula", at, `The formula ${quote(name)} has no parameters.`, "Read it without brackets.");
  } else if (Object.hasOwn(HABITS, name)) {
    checker.report("unknown-operator", at, message, `Did you mean "${HABITS[name]}"?`);
  } else {
    checker.unknown("unknown-operator", at, "function", name, () => [
      ...Object.keys(functions).filter((each) => isName(each)),
      ...Object.keys({ ...settings.operators, ...settings.functions }),
      ...Object.keys(document.formulas ?? {}).filter((each) => paramsOf(each, checker)?.length),
    ]);
  }
}

/** The built-in function that takes these arguments, if there is one. */
export function checkSignature(name: string, args: Term[], at: string, checker: Checker): Signature | undefined {
  const signature = findSignature(name, args.length);
  if (signature) {
    // Literals of two types are unequal, which is an answer. They can never be added or put in order.
    const literals = args.flatMap((arg) => (arg.kind === "literal" && arg.literal !== null ? [arg.literal] : []));
    const types =
      signature.alike && signature.parameters[0].types ? new Set(literals.map(typeName)) : new Set<string>();
    if (types.size > 1)
      checker.report("bad-value", at, `"${name}" cannot mix ${[...types].map(article).join(" and ")}.`);
  } else if (Object.hasOwn(functions, name)) {
    const counts = [0, 1, 2, 3].filter((count) => findSignature(name, count)).map(String);
    reportCount(name, findSignature(name, 4) ? ["1 or more"] : counts, args.length, at, checker);
  } else reportUnknown(name, at, checker);
  return signature;
}

/** Why a value can never fit a parameter. Undefined if it can, or if it is missing only for a null in it. */
export function misfitFor(name: string, parameter: Parameter, value: unknown, zone?: Zone): Fault | undefined {
  if (value === null) return undefined;
  const { members } = parameter;
  if (members && isArray(value)) return value.map((member) => misfitFor(name, members, member, zone)).find(Boolean);
  if (parameter.read(value, contextOf(Infinity, zone)) !== null) return undefined;
  const subject = name.startsWith("A ") ? name : name === "[]" ? "A step" : `"${name}"`;
  return [`${subject} needs ${article(parameter.wanted)}, not ${shorten(canonical(value))}.`, parameter.fault?.(value)];
}

/** Reports a literal that can never fit. A constant is data, and is missing where it does not fit, unless it must be fixed. */
export function checkArgument(name: string, parameter: Parameter, term: Term, at: string, checker: Checker): void {
  const value = term.kind === "literal" || parameter.fixedOnly ? fixedValue(term, checker.model) : null;
  const fault: Fault | undefined =
    value === undefined
      ? [`"${name}" needs ${article(parameter.wanted)}, not a computed value.`]
      : misfitFor(name, parameter, value, zoneOf(checker.model.zone));
  if (fault) checker.report("bad-value", at, ...fault);
}
