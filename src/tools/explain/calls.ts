import { COMPARISONS } from "../../language/formula/syntax.js";
import { ORDERED } from "../../language/model/functions/ordering.js";
import { type Parameter, parameterAt, type Signature } from "../../language/model/functions/signature.js";
import { findSignature } from "../../language/model/functions/table.js";
import { isRecord, type TypeName, typeName } from "../../language/model/functions/values.js";
import { Fraction, isExact, toNumber } from "../../language/values/fraction.js";
import { isArray } from "../../language/values/json.js";
import type { Answers } from "./answers.js";
import { among, applyTo, bare, Given, lengthOf, mayBeMissing, Open, truthsOf, undecided, waitsFor } from "./open.js";

// The functions of formulas, on values that may be open. What they give for known values is up to their entries.

const TRUTHS_OR_MISSING = [null, false, true];
/** These only move the members of their first argument about, or count them, and so need not know what they are. */
const CARRIERS = ["+", "count", "slice", "type", "is missing", "is true", "is false"];
const EQUALITIES = ["==", "!=", "in", "has", "hasAll", "hasAny"];

/** `and` if `decisive` is false, and `or` if it is true, over values that have all been worked out. */
export function junctionOf(values: readonly unknown[], decisive: boolean): unknown {
  const truths = values.map(truthsOf);
  if (truths.some((each) => each.length === 1 && each[0] === decisive)) return decisive;
  const possible = [
    ...(truths.some((each) => each.includes(decisive)) ? [decisive] : []),
    ...(truths.every((each) => each.includes(!decisive)) ? [!decisive] : []),
    ...(truths.some((each) => each.includes(null)) ? [null] : []),
  ];
  return among(values.map(waitsFor), possible);
}

function quantify(list: unknown, decisive: boolean, answers: Answers): unknown {
  if (!(list instanceof Open)) return isArray(list) ? junctionOf(answers.members(list), decisive) : null;
  const { candidates, present } = list.traits;
  if (!candidates) return new Open(list.needs, { possible: TRUTHS_OR_MISSING });
  // A member that is left out counts as one that makes no difference.
  const members = candidates.map(({ value, doubt }) => (doubt ? answers.either(doubt, [value, !decisive]) : value));
  const result = junctionOf(members, decisive);
  return present ? result : answers.either(list.needs, [result, null]);
}

/** What an argument of `+` or of an ordering must be, judged by the others. A number outvotes text. */
function expectedBeside(parameter: Parameter, others: unknown[], answers: Answers): TypeName | undefined {
  const known = others.filter((other) => other !== null && !(other instanceof Open));
  const model = known.find((other) => isExact(bare(other))) ?? known.find((other) => !answers.placesOf(other).length);
  const type = model === undefined ? undefined : typeName(bare(model));
  return type && parameter.types?.includes(type) ? type : undefined;
}

/** The value, or an open one in place of each part of it that came from the input and does not fit. */
export function fitted(value: unknown, parameter: Parameter, answers: Answers, type?: TypeName): unknown {
  if (!answers.partial || value === null || value instanceof Open) return value;
  const { members } = parameter;
  if (members && isArray(value)) {
    const list = answers.members(value);
    const alike = members === ORDERED ? expectedBeside(members, list, answers) : undefined;
    return list.map((member) => fitted(member, members, answers, alike));
  }
  if (!answers.placesOf(value).length) return value;
  const plain = bare(value);
  if ((!type || typeName(plain) === type) && parameter.read(plain, answers.context) !== null) return value;
  return answers.refuse(value, type === "string" && parameter === ORDERED ? "time" : (type ?? parameter.wanted));
}

function memberOf(from: unknown, key: unknown, answers: Answers): unknown {
  if (from === null) return null;
  if (key instanceof Open) {
    const { possible } = key.traits;
    if (possible)
      return answers.either(
        key.needs,
        possible.map((each) => memberOf(from, each, answers)),
      );
    if (from instanceof Open || !answers.isClosed(from) || !isRecord(from))
      return new Open([waitsFor(from), key.needs]);
    return among(key.needs, [null, ...Object.values(from)]);
  }
  const given = key instanceof Fraction ? toNumber(key) : bare(key);
  return typeof given === "string" || typeof given === "number" ? answers.step(from, `${given}`) : null;
}

function presence(name: string, value: Open): unknown {
  if (name !== "is missing")
    return applyTo([among(value.needs, truthsOf(value))], ([truth]) => truth === (name === "is true"));
  return mayBeMissing(value) && undecided(value.needs);
}

/** The context has the clock already. */
export function callOf(name: string, given: unknown[], answers: Answers): unknown {
  const signature = findSignature(name, given.length) as Signature;
  const { context } = answers;
  const run = (values: unknown[]): unknown => signature.apply(context, ...(signature.variadic ? [values] : values));
  if (!answers.partial) return run(given);

  const args = given.map((arg, index) => {
    const parameter = parameterAt(signature, index);
    const others = signature.alike ? given.filter((_, other) => other !== index) : [];
    return fitted(arg, parameter, answers, expectedBeside(parameter, others, answers));
  });
  const [first, second] = args;
  if (name === "[]") return memberOf(first, second, answers);
  if (name === "any" || name === "all") return quantify(first, name === "any", answers);
  if (first instanceof Open && signature.total) return presence(name, first);
  if (first instanceof Open && name === "count" && !first.traits.possible) return lengthOf(first);
  if (!signature.total && args.includes(null)) return null;
  if (signature.parameters[0]?.members && isArray(first) && first.includes(null)) return null;

  // Objects are unequal to anything else, whatever they may still gain.
  const extent = EQUALITIES.includes(name) && !args.every((arg) => answers.holdsObject(arg)) ? "present" : "whole";
  const carried = (arg: unknown): unknown => (isArray(arg) ? answers.members(arg) : bare(arg));
  const values = args.map((arg) => (CARRIERS.includes(name) ? carried(arg) : answers.settle(arg, extent)));
  const result = applyTo(
    values,
    run,
    signature.gives === "boolean" ? TRUTHS_OR_MISSING : undefined,
    COMPARISONS.includes(name) || name === "in",
  );
  // Two numbers that came as text are joined without a fault, which shows only where the result is used.
  const isJoined = name === "+" && typeof result === "string" && args.every((arg) => arg instanceof Given);
  return isJoined
    ? new Given(
        result,
        args.flatMap((arg) => answers.placesOf(arg)),
      )
    : result;
}
