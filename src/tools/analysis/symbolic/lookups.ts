// Lookups in known tables by a key that is not known.
import { contextOf } from "../../../language/model/functions/context.js";
import { BRACKETS, DATED } from "../../../language/model/functions/lookups.js";
import { type Exact, isExact } from "../../../language/values/fraction.js";
import { isArray, isPrimitive } from "../../../language/values/json.js";
import { constant, type Linear, scaled, shifted } from "../solver/linear.js";
import { extreme, onNumbers, total } from "./arithmetic.js";
import { MAX_MEMBERS } from "./comparisons.js";
import { areEqual } from "./equality.js";
import type { Rule } from "./symbols.js";
import type { Calendar } from "./times.js";
import { momentOfText } from "./unknowns.js";
import { casesOf, fixedIn, isKnown, type Known, known, MISSING, type Value } from "./values.js";
import type { World } from "./world.js";

/** `from[key]`. Undefined where neither side is known. */
export function member(world: World, from: Value, key: Value): Value | undefined {
  if (isKnown(key) && key.length <= MAX_MEMBERS)
    return world.map(key, (shape) => {
      const { value } = shape as Known;
      return isExact(value) || typeof value === "string"
        ? world.follow(from, [`${fixedIn(world.inexact(known(value)))}`])
        : MISSING;
    });
  if (!isKnown(from)) return undefined;
  return world.map(from, (shape) => {
    const { value } = shape as Known;
    const own = isPrimitive(value) || isExact(value) ? [] : Object.keys(value as object);
    const cases = (isArray(value) || typeof value === "string" ? [...own, "length"] : own).flatMap((name) => {
      const spellings = `${+name}` === name && Number.isFinite(+name) ? [name, +name] : [name];
      const isKey = world.some(spellings.map((spelling) => areEqual(world, key, known(spelling))));
      return world.only(isKey, world.follow(known(value), [name]));
    });
    return world.merged(cases);
  });
}

/** `bracket`, `upTo` and `marginal`. */
export function bracket(world: World, name: string, scales: Value, number: Value): Value | undefined {
  if (!isKnown(scales)) return undefined;
  const { when, sum } = world.numeric(number);
  return world.map(scales, (shape) => {
    const { edges, values } = BRACKETS.read((shape as Known).value, contextOf(Infinity)) ?? {};
    if (!edges || !values) return MISSING;
    if (name === "marginal")
      return values.every(isExact) ? onNumbers(world, [number], () => marginal(world, edges, values, sum)) : MISSING;
    const rules = edges.map(
      (edge, index): Rule => [
        name === "upTo" ? world.atMost(sum, constant(edge)) : world.atMost(constant(edge), sum),
        known(values[index]),
      ],
    );
    return world.only(when, world.first(name === "upTo" ? rules : rules.reverse(), MISSING));
  });
}

function marginal(world: World, edges: readonly number[], rates: readonly Exact[], sum: Linear): Linear {
  const parts = edges.map((edge, index) => {
    const capped = index + 1 < edges.length ? extreme(world, [sum, constant(edges[index + 1])], true) : sum;
    return scaled(shifted(extreme(world, [capped, constant(edge)], false), -edge), rates[index]);
  });
  return total(parts);
}

export function asOf(world: World, calendar: Calendar, scales: Value, time: Value): Value | undefined {
  if (!isKnown(scales)) return undefined;
  return world.map(scales, (shape) => {
    const { keys = [], values = [] } = DATED.read((shape as Known).value, contextOf(Infinity, calendar.zone)) ?? {};
    return world.map(casesOf(time, "string"), (text) => {
      const moment = calendar.momentOf(text);
      const rules = keys.map(
        (key, index): Rule => [
          -calendar.isEarlier(moment, momentOfText(key, calendar.zone)).holds,
          known(values[index]),
        ],
      );
      return world.only(calendar.isTime(moment), world.first(rules.reverse(), MISSING));
    });
  });
}
