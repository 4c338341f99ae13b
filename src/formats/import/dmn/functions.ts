// FEEL's built-in functions that formulas can say exactly.

import { parseDuration } from "../../../language/values/duration.js";
import type { Json } from "../../../language/values/json.js";
import { parseTime } from "../../../language/values/time.js";
import {
  asList,
  BINDS,
  type Converted,
  call,
  choice,
  compared,
  constant,
  formula,
  listOf,
  negation,
  spell,
} from "./formulas.js";
import { dayOf, duration, listContains, operandsOf } from "./operations.js";
import type { FeelScope } from "./scope.js";
import { type FeelType, UNTYPED } from "./types.js";

/** Gives undefined for arguments that it has no formula for. */
type Builtin = (args: Converted[], scope: FeelScope) => Converted | undefined;

/** A function that has another name here, and takes so many arguments. */
const renamed =
  (name: string, kind: FeelType["kind"], ...counts: number[]): Builtin =>
  (args) =>
    counts.includes(args.length) ? call(name, kind, ...args) : undefined;

const ofList =
  (convert: (list: Converted) => Converted | undefined): Builtin =>
  (args) =>
    convert(operandsOf(args));

const extremum = (name: string): Builtin =>
  ofList((list) => (list.type.item?.kind === "string" ? undefined : call(name, list.type.item ?? UNTYPED, list)));

const hasRemainder =
  (remainder: number): Builtin =>
  ([number]) =>
    number && compared(call("mod", "number", number, 2), "==", constant(remainder));

/** Only for a part that is written out, since FEEL and `split` differ on an empty one. */
const around =
  (take: (pieces: Converted, part: Converted) => Converted): Builtin =>
  ([text, part]) => {
    if (!part?.literal || typeof part.literal !== "string") return undefined;
    const found = take(call("split", "list", text, part), part);
    return formula(`if ${call("contains", "boolean", text, part).text} then ${found.text} else ""`, "string", BINDS.if);
  };

const rounding =
  (positive: string, negative: string): Builtin =>
  (args) =>
    args[0] &&
    choice(compared(args[0], "<", constant(0)), call(negative, "number", ...args), call(positive, "number", ...args));

/** A time or a duration as it is written in `date("…")` or `@"…"`. Undefined if formulas cannot read it. */
export function temporal(text: Json | undefined): Converted | undefined {
  if (typeof text !== "string") return undefined;
  if (/^-?P/.test(text)) return parseDuration(text.replace("-", "")) && duration({}, text);
  if (/^([01]\d|2[0-3])(:[0-5]\d){2}$/.test(text)) return constant(text, "time");
  return parseTime(text) === undefined ? undefined : constant(text, text.length === 10 ? "date" : "dateTime");
}

function ofKind(kind: FeelType["kind"], text: Json | undefined): Converted | undefined {
  const value = temporal(text);
  return value?.type.kind === kind ? value : undefined;
}

function countsCharacters(result: Converted, { namespace }: FeelScope): Converted {
  namespace.warn("An emoji counts as two characters here, and as one in FEEL.");
  return result;
}

export const BUILTINS: Record<string, Builtin> = {
  not: (args) => (args.length === 1 ? negation(args[0]) : undefined),
  decimal: renamed("roundEven", "number", 2),
  "round half up": renamed("round", "number", 1, 2),
  "round up": rounding("ceil", "floor"),
  "round down": rounding("floor", "ceil"),
  floor: renamed("floor", "number", 1, 2),
  ceiling: renamed("ceil", "number", 1, 2),
  abs: renamed("abs", "number", 1),
  sqrt: renamed("sqrt", "number", 1),
  modulo: renamed("mod", "number", 2),
  odd: hasRemainder(1),
  even: hasRemainder(0),

  min: extremum("min"),
  max: extremum("max"),
  mean: ofList((list) => call("avg", "number", list)),
  // In FEEL, an empty list has no sum.
  sum: ofList((list) => choice(compared(list, "==", listOf([])), constant(null), call("sum", "number", list))),
  count: ofList((list) => call("count", "number", list)),
  all: ofList((list) => call("all", "boolean", list)),
  any: ofList((list) => call("any", "boolean", list)),
  "distinct values": ofList((list) => call("distinct", list.type, list)),
  "list contains": ([list, value], scope) => value && listContains(asList(list), value, scope),
  append: ([list, ...items], scope) => list && BUILTINS.concatenate([list, listOf(items)], scope),
  concatenate: (lists) =>
    formula(
      lists.map((list) => spell(asList(list), BINDS.product)).join(" + "),
      { kind: "list", item: lists[0]?.type.item },
      BINDS.sum,
    ),

  "upper case": renamed("upper", "string", 1),
  "lower case": renamed("lower", "string", 1),
  contains: renamed("contains", "boolean", 2),
  "starts with": renamed("startsWith", "boolean", 2),
  "ends with": renamed("endsWith", "boolean", 2),
  "substring before": around((pieces) => formula(`${pieces.text}[0]`, "string")),
  "substring after": around((pieces, part) => call("join", "string", call("slice", "list", pieces, 1), part)),
  "string length": ([text], scope) =>
    text && countsCharacters(formula(`${spell(text, BINDS.operand)}.length`, "number"), scope),
  substring([text, start, length], scope) {
    if (typeof start?.literal !== "number" || !start.literal) return undefined;
    const rest = call("slice", "string", text, start.literal - Number(start.literal > 0));
    return countsCharacters(length ? call("slice", "string", rest, 0, length) : rest, scope);
  },
  string([value]) {
    // FEEL would keep the zeros at the end of a number that is rounded to some places.
    const isSpeltOtherwise =
      !value || /^(list|context)$/.test(value.type.kind) || /^roundEven\(.*, [1-9]\d*\)$/.test(value.text);
    return isSpeltOtherwise ? undefined : call("text", "string", value);
  },

  date(args, scope) {
    if (args.length !== 1) return renamed("date", "date", 3)(args, scope);
    return args[0].literal === undefined ? call("date", "date", dayOf(args[0])) : ofKind("date", args[0].literal);
  },
  time: (args) => (args.length === 1 ? ofKind("time", args[0].literal) : undefined),
  "date and time": ([text, other]) =>
    !text || other
      ? undefined
      : text.literal === undefined
        ? { ...text, type: { kind: "dateTime" } }
        : ofKind("dateTime", text.literal),
  duration: ([text]) => ofKind("duration", text?.literal),
  "years and months duration": ([from, to]) =>
    to && duration({ years: call("years", "number", dayOf(from), dayOf(to)) }),
  today: renamed("today", "date", 0),
  now: () => formula("$now", "dateTime"),
};
