import type { Ruleset } from "../../engine/api.js";
import { internalsOf } from "../../engine/internals.js";
import { InputError } from "../../language/values/errors.js";
import { isArray, isObject, keysOf } from "../../language/values/json.js";
import { step } from "../../language/values/path.js";
import { withAnswer } from "../ask/answers.js";
import { orError } from "../describe/or-error.js";
import { type Assessment, assess, decideIfAnswered } from "../explain/assess.js";
import { askingFor } from "../test/formulas.js";
import type { ChartRequest, Curve, Point } from "./types.js";

const MOST_ROUNDS = 8;
const FEWEST_ROUNDS = 4;
/** Rules that are slow get fewer points, so that typing is never held up for long. */
const MILLISECONDS = 150;
const MAX_CLIFFS = 12;
/** A step is a jump if it is this many times those on both sides of it. */
const STEEP = 3;

/** How far apart two answers are. Any difference that is not of two numbers is as far as can be. */
function gap({ y: a }: Point, { y: b }: Point): number {
  return a === b ? 0 : typeof a === "number" && typeof b === "number" ? Math.abs(a - b) : Infinity;
}

/** Narrows a jump down to two neighbouring inputs. Undefined if it turns out to be only a slope. */
function cliffBetween(
  start: Point,
  end: Point,
  middleOf: (a: Point, b: Point) => Point | undefined,
): [Point, Point] | undefined {
  let [low, high] = [start, end];
  for (let middle = middleOf(low, high); middle; middle = middleOf(low, high)) {
    if (gap(low, middle) >= gap(middle, high)) high = middle;
    else low = middle;
  }
  return gap(low, high) >= gap(start, end) / 2 ? [low, high] : undefined;
}

/** An answer at each of many values of one input. A list is drawn as its length. */
export function curveOf(all: Ruleset, request: ChartRequest): Curve {
  const { answer, key, steps, from, to, isWhole, input, now, params } = request;
  if (!(from < to && Number.isFinite(to - from))) throw new InputError("The start of the range must be below its end.");
  const { rules, decision } =
    answer.kind === "formula" ? askingFor(all, answer.name) : { rules: all, decision: answer.name };
  internalsOf(rules).program.modelOf(decision);
  const keys = new Set<string>();
  // Cents, or finer where the range is small.
  const scale = isWhole ? 1 : 10 ** Math.max(2, 3 - Math.floor(Math.log10(to - from)));
  const snapped = (x: number): number => Math.round(x * scale) / scale;

  const call = { now, params };
  const assessAt = (x: number): Assessment => assess(rules, decision, withAnswer(input, steps, x), call);
  const isSound = [from, to].every((x) => orError(() => assessAt(x).invalid.length) === 0);

  /** The engine is far quicker than `assess`, and says the same of answers that are all there and well typed. */
  function valueAt(x: number): { value: unknown } {
    const value = isSound ? decideIfAnswered(rules, decision, withAnswer(input, steps, x), call) : undefined;
    return { value: value === undefined ? assessAt(x).value : value };
  }

  function pointAt(x: number): Point {
    const { value: whole } = { value: undefined, ...orError(() => valueAt(x)) };
    if (isObject(whole)) for (const each of keysOf(whole)) keys.add(each);
    const value = isObject(whole) ? step(whole, key ?? [...keys][0] ?? "") : whole;
    if (value === undefined) return { x };
    return {
      x,
      y: isArray(value)
        ? value.length
        : value === null
          ? "none"
          : isObject(value)
            ? JSON.stringify(value)
            : (value as Point["y"]),
    };
  }

  function middleOf(a: Point, b: Point): Point | undefined {
    const x = snapped((a.x + b.x) / 2);
    return x > a.x && x < b.x ? pointAt(x) : undefined;
  }

  let points = [from, to].map((x) => pointAt(snapped(x)));
  const started = performance.now();
  const elapsed = (): number => performance.now() - started;
  // Each round halves every step, and takes as long as all those before it.
  for (let round = 0; round < MOST_ROUNDS && (round < FEWEST_ROUNDS || elapsed() < MILLISECONDS / 2); round++)
    points = points.flatMap((point, index, all) => [(index && middleOf(all[index - 1], point)) || [], point].flat());

  const gaps = points.slice(1).map((point, index) => gap(points[index], point));
  const beside = (index: number): number => Math.max(...[gaps[index - 1], gaps[index + 1]].filter(Number.isFinite), 0);
  const jumps = [...gaps.keys()].filter((index) => gaps[index] > STEEP * beside(index));
  const largest = jumps.sort((a, b) => gaps[b] - gaps[a] || a - b).slice(0, MAX_CLIFFS);
  const cliffs = largest
    .map(
      (index, rank) =>
        (!rank || elapsed() < 3 * MILLISECONDS) && cliffBetween(points[index], points[index + 1], middleOf),
    )
    .filter((cliff) => !!cliff)
    .sort(([a], [b]) => a.x - b.x);
  const byInput = new Map([...points, ...cliffs.flat()].map((point) => [point.x, point]));
  return { points: [...byInput.values()].sort((a, b) => a.x - b.x), cliffs, keys: [...keys] };
}
