// A box is a range for each of some variables, outside which a proposition is false. Boxes tell at a glance that most
// of the rules in a large table have nothing to do with each other.
import { toNumber } from "../../../language/values/fraction.js";
import { appendTo } from "../../../language/values/maps.js";
import type { Proposition, Variable } from "./linear.js";
import type { Atom, Propositions } from "./propositions.js";

export interface Range {
  low: number;
  high: number;
  /** What says that the variable is at least `low`. */
  floor?: Proposition;
}

export type Box = ReadonlyMap<Variable, Range>;

const EVERYWHERE: Box = new Map();
/** Any deeper part is taken to hold everywhere. */
const MAX_DEPTH = 8;

export function rangeOf({ variable, bound, isStrict }: Atom, proposition: Proposition): Range {
  const edge = toNumber(bound) as number;
  const isOpen = typeof bound === "number" && isStrict === proposition > 0;
  const gap = !isOpen ? 0 : variable.isInteger ? 1 : Math.abs(edge) * Number.EPSILON || Number.MIN_VALUE;
  return proposition > 0
    ? { low: -Infinity, high: edge - gap }
    : { low: edge + gap, high: Infinity, floor: proposition };
}

function intersection(boxes: Box[]): Box {
  const box = new Map<Variable, Range>();
  for (const part of boxes) {
    for (const [variable, range] of part) {
      const known = box.get(variable) ?? range;
      const { low, floor } = known.low > range.low ? known : range;
      box.set(variable, { low, high: Math.min(known.high, range.high), floor });
    }
  }
  return box;
}

/** The least box around some others. */
export function hull([first = EVERYWHERE, ...others]: Box[]): Box {
  const box = new Map<Variable, Range>();
  for (const [variable, own] of first) {
    let { low, high, floor } = own;
    for (const other of others) {
      const range = other.get(variable) ?? { low: -Infinity, high: Infinity };
      if (range.low < low) ({ low, floor } = range);
      high = Math.max(high, range.high);
    }
    if (low > -Infinity || high < Infinity) box.set(variable, { low, high, floor });
  }
  return box;
}

/** Makes the function that gives a proposition's box. */
export function boxMaker({ nodes }: Propositions): (proposition: Proposition) => Box {
  const boxes = new Map<Proposition, Box>();
  function boxOf(proposition: Proposition, depth: number): Box {
    let box = boxes.get(proposition);
    if (box || depth > MAX_DEPTH) return box ?? EVERYWHERE;
    const node = nodes[Math.abs(proposition)];
    if (!Array.isArray(node)) box = new Map([[node.variable, rangeOf(node, proposition)]]);
    else
      box = (proposition > 0 ? intersection : hull)(
        node.map((part) => boxOf(part * Math.sign(proposition), depth + 1)),
      );
    boxes.set(proposition, box);
    return box;
  }
  return (proposition) => boxOf(proposition, 0);
}

export function overlaps(a: Box, b: Box): boolean {
  for (const [variable, { low, high }] of a) {
    const other = b.get(variable);
    if (other && (other.low > high || other.high < low)) return false;
  }
  return true;
}

export function contains(outer: Box, inner: Box): boolean {
  for (const [variable, { low, high }] of outer) {
    const other = inner.get(variable);
    if (!other || other.low < low || other.high > high) return false;
  }
  return true;
}

/** A cut is chosen by about this many of the boxes. */
const SAMPLE = 24;

/** A bound on one variable. Boxes that end below it cannot meet those that start at it. */
export interface Cut extends Required<Pick<Range, "low" | "floor">> {
  variable: Variable;
}

/** The cut that leaves the most boxes wholly on its lesser side. Undefined if no two are found apart. */
export function bestCut(boxes: Box[]): Cut | undefined {
  const ranges = new Map<Variable, Range[]>();
  // Steps of the golden ratio do not fall in with the period of a table.
  for (let count = 0; count < Math.min(SAMPLE, boxes.length); count++) {
    const box = boxes[boxes.length > SAMPLE ? Math.floor(((count * 0.618034) % 1) * boxes.length) : count];
    for (const [variable, range] of box) appendTo(ranges, variable, range);
  }
  let best: Cut | undefined;
  let most = 0;
  for (const [variable, all] of ranges) {
    for (const { low, floor } of all.length > most ? all : []) {
      let [below, above] = [0, 0];
      for (const range of all) {
        if (range.high < low) below++;
        else if (range.low >= low) above++;
      }
      if (floor && Math.min(below, above) > most) [best, most] = [{ variable, low, floor }, Math.min(below, above)];
    }
  }
  return best;
}

/** -1 for a box below a cut, 1 for one above it, and 0 for one that it goes through. */
export function sideOf(box: Box, { variable, low }: Cut): number {
  const range = box.get(variable);
  return range && range.high < low ? -1 : range && range.low >= low ? 1 : 0;
}
