import { contextOf } from "../../../language/model/functions/context.js";
import { dayText, instantText } from "../../../language/model/functions/times.js";
import { isSame } from "../../../language/model/functions/values.js";
import { isPrimitive } from "../../../language/values/json.js";
import { appendTo, obtain } from "../../../language/values/maps.js";
import type { Proposition } from "../solver/linear.js";
import { FALSE, TRUE } from "../solver/propositions.js";
import type { Symbols } from "./symbols.js";
import { type Answer, Calendar } from "./times.js";
import { dayAt, momentOfText } from "./unknowns.js";
import {
  type Case,
  casesOf,
  fieldsOf,
  type Member,
  membersOf,
  type Shape,
  sumIn,
  type Text,
  typeOfShape,
  type Value,
} from "./values.js";

function isSpelt(symbols: Symbols, text: Text, spelling: string): Proposition {
  if (!text.clock) return symbols.equal(text.code, symbols.codeOf(spelling));
  const { zone, isDate } = text.clock;
  const { during } = text.moment(zone);
  const instant = momentOfText(spelling, zone).instant.constant as number;
  if (spelling !== (isDate ? dayText(dayAt(instant, zone)) : instantText(instant))) return FALSE;
  return isDate ? new Calendar(symbols, zone).isOnDay(during, dayAt(instant, zone)) : symbols.between(during, instant);
}

/** Lists in which each member may be absent are equal if those that are there are, in order. */
function areSameLists(symbols: Symbols, a: readonly Member[], b: readonly Member[]): Proposition {
  const isCommon = (first: number, second: number): boolean =>
    a[first][0] === b[second][0] && symbols.keyOf(a[first][1]) === symbols.keyOf(b[second][1]);
  let [start, aEnd, bEnd] = [0, a.length, b.length];
  while (start < aEnd && start < bEnd && isCommon(start, start)) start++;
  while (start < aEnd && start < bEnd && isCommon(aEnd - 1, bEnd - 1)) [aEnd, bEnd] = [aEnd - 1, bEnd - 1];
  const answers = new Map<string, Proposition>();
  const noneOf = (members: readonly Member[]): Proposition => symbols.all(members.map(([when]) => -when));

  function from(first: number, second: number): Proposition {
    if (first === aEnd || second === bEnd) return noneOf([...a.slice(first, aEnd), ...b.slice(second, bEnd)]);
    return obtain(answers, `${first} ${second}`, () => {
      symbols.budget.spend(20);
      const [[aIsThere, aValue], [bIsThere, bValue]] = [a[first], b[second]];
      const paired = symbols.and(areSame(symbols, aValue, bValue), from(first + 1, second + 1));
      const withA = bIsThere === TRUE ? paired : symbols.either(bIsThere, paired, from(first, second + 1));
      return aIsThere === TRUE ? withA : symbols.either(aIsThere, withA, from(first + 1, second));
    });
  }
  return from(start, start);
}

/** Of two shapes of one type. */
function areSameShapes(symbols: Symbols, a: Shape, b: Shape): Proposition {
  if (a.kind === "known" && b.kind === "known") return isSame(contextOf(Infinity), a.value, b.value) ? TRUE : FALSE;
  if (a.kind === "known") return areSameShapes(symbols, b, a);
  if (a.kind === "number") return symbols.equal(a.sum, sumIn(b));
  if (a.kind === "text")
    return b.kind === "known" ? isSpelt(symbols, a, b.value as string) : symbols.equal(a.code, (b as Text).code);
  if (a.kind !== "container" && b.kind !== "container") {
    if (a.kind === "list") return areSameLists(symbols, a.members, membersOf(b) ?? []);
    const others = fieldsOf(b);
    if (others?.size !== a.fields.size || [...others.keys()].some((key) => !a.fields.has(key))) return FALSE;
    return symbols.all([...a.fields].map(([key, field]) => areSame(symbols, field, others.get(key) as Value)));
  }
  const keys = [a, b].map((shape) => symbols.keyOfShape(shape)).sort();
  if (keys[0] === keys[1]) return TRUE;
  const [first, second] = [a, b].map((shape) => (shape.kind === "container" ? shape.from : undefined));
  const isMadeAlike =
    first && first.how === second?.how ? areSameLists(symbols, first.list.members, second.list.members) : FALSE;
  return symbols.or(isMadeAlike, symbols.flag(`same ${keys}`));
}

/** Both are present, and equal. */
export function areEqual(symbols: Symbols, a: Value, b: Value): Proposition {
  // A table has thousands of results, so those that are plain are paired by a look-up.
  const groupOf = ({ shape }: Case): string =>
    shape.kind === "known" && isPrimitive(shape.value) ? symbols.keyOfKnown(shape.value) : "";
  const groups = new Map<string, Case[]>();
  for (const each of b) appendTo(groups, groupOf(each), each);
  const pairs = a.flatMap((own) => {
    const group = groupOf(own);
    const others = group ? [...(groups.get(group) ?? []), ...(groups.get("") ?? [])] : b;
    symbols.budget.spend(1 + others.length);
    return casesOf(others, typeOfShape(own.shape)).map(({ when, shape }) =>
      symbols.all([own.when, when, areSameShapes(symbols, own.shape, shape)]),
    );
  });
  return symbols.some(pairs);
}

/** They are equal, or both missing. */
export function areSame(symbols: Symbols, a: Value, b: Value): Proposition {
  if (symbols.keyOf(a) === symbols.keyOf(b)) return TRUE;
  return symbols.or(symbols.and(-symbols.whenAny(a), -symbols.whenAny(b)), areEqual(symbols, a, b));
}

/** `==` in formulas, which has an answer only for two values of one type. */
export function equality(symbols: Symbols, a: Value, b: Value): Answer {
  const types = [...new Set(b.map(({ shape }) => typeOfShape(shape)))];
  const areAlike = types.map((type) =>
    symbols.and(symbols.whenAny(casesOf(a, type)), symbols.whenAny(casesOf(b, type))),
  );
  return { isDefined: symbols.some(areAlike), holds: areEqual(symbols, a, b) };
}
