// FEEL's operators on values whose types decide what they mean.

import { stepsText } from "../../../language/formula/print.js";
import { quote } from "../../../language/values/suggest.js";
import {
  asList,
  BINDS,
  type Converted,
  call,
  choice,
  compared,
  comprehension,
  constant,
  equality,
  formula,
  isList,
  isTrue,
  listOf,
  spell,
  Unsupported,
} from "./formulas.js";
import type { FeelScope } from "./scope.js";
import { isTemporal, UNTYPED } from "./types.js";

export function ordering(left: Converted, sign: string, right: Converted, { namespace }: FeelScope): Converted {
  const kinds = [left.type.kind, right.type.kind];
  if (kinds.includes("string")) throw new Unsupported("Formulas do not put text in order");
  if (kinds.every((kind) => kind === "any"))
    namespace.warn("Values of no declared type are compared. If they are text, the result is null.");
  return compared(left, sign, right);
}

/** The day that a date or a date and time is written with, whatever its offset. */
export const dayOf = (time: Converted): Converted =>
  time.type.kind === "date" ? time : call("slice", "date", time, 0, 10);

export function duration(parts: Converted["parts"], literal?: string): Converted {
  return { ...formula("", "duration"), parts, literal };
}

function shifted(time: Converted, sign: string, { literal }: Converted): Converted {
  const length = typeof literal === "string" ? literal : "";
  if (!length || time.type.kind === "time" || (time.type.kind !== "dateTime" && length.includes("T")))
    throw new Unsupported("Only a duration that is written out can be added, to a date or to a date and time");
  const isBack = (sign === "-") !== length.startsWith("-");
  return call(
    "shift",
    time.type.kind === "any" ? "date" : time.type,
    time,
    constant((isBack ? "-" : "") + length.replace("-", "")),
  );
}

export function arithmetic(left: Converted, sign: string, right: Converted): Converted {
  const isAdditive = sign === "+" || sign === "-";
  if (isAdditive && right.type.kind === "duration" && left.type.kind !== "duration") return shifted(left, sign, right);
  if (sign === "-" && left.type.kind === "date" && right.type.kind === "date")
    return duration({ days: call("days", "number", right, left) });
  if (isTemporal(left.type) || isTemporal(right.type)) throw new Unsupported(`"${sign}" on these times has no formula`);
  if (left.type.kind === "list" || right.type.kind === "list") return constant(null);
  const kinds = [left.type.kind, right.type.kind];
  const kind = sign !== "+" || kinds.includes("number") ? "number" : kinds.includes("string") ? "string" : "any";
  const binds = isAdditive ? BINDS.sum : sign === "**" ? BINDS.power : BINDS.product;
  const text = `${spell(left, sign === "**" ? BINDS.operand : binds)} ${sign} ${spell(right, Math.min(binds + 1, BINDS.signed))}`;
  return formula(text, kind, binds);
}

/** `from.name`. Of a list, it is that of each member. */
export function property(from: Converted, name: string, scope: FeelScope): Converted {
  const { type, parts } = from;
  if (parts && Object.hasOwn(parts, name)) return parts[name];
  if (isTemporal(type)) {
    if (type.kind === "time" || !/^(year|month|day|weekday)$/.test(name))
      throw new Unsupported(`The property ${quote(name)} of a time has no formula`);
    return call(name, "number", dayOf(from));
  }
  const ofEach = (): Converted => {
    const [inner, each] = scope.bindHidden(type.item);
    return comprehension(property(each, name, inner), `for ${each.text} in ${spell(asList(from), BINDS.or)}`);
  };
  if (type.kind === "list") return ofEach();
  const field = formula(spell(from, BINDS.operand) + stepsText([name]), type.fields?.get(name) ?? UNTYPED);
  return type.kind === "any" ? { ...field, asList: () => choice(isList(asList(from)), ofEach(), field) } : field;
}

/** Counts from 1, and backwards from -1. */
export function memberAt(list: Converted, index: Converted): Converted {
  const size = call("count", "number", list);
  const [forwards, backwards] = [arithmetic(index, "-", constant(1)), arithmetic(size, "+", index)];
  const { literal } = index;
  const place =
    typeof literal !== "number"
      ? choice(compared(index, "<", constant(0)), backwards, forwards)
      : literal < 0
        ? arithmetic(size, "-", constant(-literal))
        : constant(literal - 1);
  return formula(`${spell(list, BINDS.operand)}[${spell(place)}]`, list.type.item ?? UNTYPED);
}

export function listContains(list: Converted, value: Converted, scope: FeelScope): Converted {
  const [, each] = scope.bindHidden(list.type.item);
  return call(
    "any",
    "boolean",
    comprehension(isTrue(equality(each, value)), `for ${each.text} in ${spell(list, BINDS.or)}`),
  );
}

/** The members of a list, or else the arguments themselves. */
export const operandsOf = (args: Converted[]): Converted => (args.length === 1 ? asList(args[0]) : listOf(args));
