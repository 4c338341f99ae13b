// The simplex method of Dutertre and de Moura: rows that always hold, and bounds that come and go.
import { compareExact, type Exact, negate } from "../../../language/values/fraction.js";
import type { Budget } from "./budget.js";
import { minus, over, plus, signOf, times } from "./exact.js";

/** A number, and a multiple of something too small to matter, which turns a strict bound into an ordinary one. */
export type Point = readonly [standard: Exact, tiny: Exact];

export const comparePoints = (a: Point, b: Point): number => compareExact(a[0], b[0]) || compareExact(a[1], b[1]);

const moved = (from: Point, by: Point, factor: Exact): Point => [
  plus(from[0], times(by[0], factor)),
  plus(from[1], times(by[1], factor)),
];

interface Bound {
  point: Point;
  /** The literal that set it. */
  reason: number;
}

export class Column {
  low: Bound | undefined;
  high: Bound | undefined;
  /** While it is basic, the sum of other columns that it equals. */
  row: Map<Column, Exact> | undefined;

  constructor(
    readonly place: number,
    public value: Point,
  ) {}

  /** The bound that stops it from rising, or from falling. */
  barrier(rises: boolean): Bound | undefined {
    const bound = rises ? this.high : this.low;
    return bound && !comparePoints(this.value, bound.point) ? bound : undefined;
  }
}

export class Simplex {
  readonly #columns: Column[] = [];
  readonly #basic = new Set<Column>();
  readonly #undo: [time: number, column: Column, low: Bound | undefined, high: Bound | undefined][] = [];

  constructor(readonly budget: Budget) {}

  column(value: Exact): Column {
    return this.#columns[this.#columns.push(new Column(this.#columns.length, [value, 0])) - 1];
  }

  /** A column that equals a sum of others. All are made before any bound is set. */
  sum(row: Map<Column, Exact>): Column {
    const column = this.column(0);
    column.row = row;
    for (const [other, factor] of row) column.value = moved(column.value, other.value, factor);
    this.#basic.add(column);
    return column;
  }

  /** Gives the literals that cannot all hold, if this one contradicts another bound. */
  restrict(column: Column, isHigh: boolean, bound: Bound, time: number): number[] | undefined {
    const [same, opposite, sign] = isHigh ? [column.high, column.low, 1] : [column.low, column.high, -1];
    if (same && sign * comparePoints(same.point, bound.point) <= 0) return undefined;
    if (opposite && sign * comparePoints(opposite.point, bound.point) > 0) return [opposite.reason, bound.reason];
    this.#undo.push([time, column, column.low, column.high]);
    if (isHigh) column.high = bound;
    else column.low = bound;
    if (!column.row && sign * comparePoints(column.value, bound.point) > 0)
      this.#move(column, moved(bound.point, column.value, -1));
    return undefined;
  }

  /** Takes back the bounds that were set at this time or later. */
  backtrack(time: number): void {
    for (let last = this.#undo.at(-1); last && last[0] >= time; last = this.#undo.at(-1)) {
      [, , last[1].low, last[1].high] = last;
      this.#undo.pop();
    }
  }

  #move(column: Column, by: Point): void {
    column.value = moved(column.value, by, 1);
    this.budget.spend(this.#basic.size);
    for (const basic of this.#basic) {
      const factor = basic.row?.get(column);
      if (factor) basic.value = moved(basic.value, by, factor);
    }
  }

  #pivot(leaving: Column, entering: Column): void {
    const old = leaving.row as Map<Column, Exact>;
    const pivot = old.get(entering) as Exact;
    const row = new Map<Column, Exact>([[leaving, over(1, pivot)]]);
    for (const [column, factor] of old) if (column !== entering) row.set(column, negate(over(factor, pivot)));
    leaving.row = undefined;
    this.#basic.delete(leaving);
    for (const basic of this.#basic) {
      const other = basic.row as Map<Column, Exact>;
      const weight = other.get(entering);
      if (!weight) continue;
      this.budget.spend(4 * row.size);
      other.delete(entering);
      for (const [column, factor] of row) {
        const sum = plus(other.get(column) ?? 0, times(factor, weight));
        if (sum === 0) other.delete(column);
        else other.set(column, sum);
      }
    }
    entering.row = row;
    this.#basic.add(entering);
  }

  #firstOutOfBounds(): Column | undefined {
    let first: Column | undefined;
    this.budget.spend(this.#basic.size);
    for (const column of this.#basic) {
      const { low, high, value, place } = column;
      if (first && first.place < place) continue;
      if ((low && comparePoints(value, low.point) < 0) || (high && comparePoints(value, high.point) > 0))
        first = column;
    }
    return first;
  }

  /** Brings all values within their bounds, or gives literals that cannot all hold. Bland's rule keeps it from cycling. */
  check(): number[] | undefined {
    for (let basic = this.#firstOutOfBounds(); basic; basic = this.#firstOutOfBounds()) {
      const mustRise = !!basic.low && comparePoints(basic.value, basic.low.point) < 0;
      const target = (mustRise ? basic.low : basic.high) as Bound;
      const reasons = [target.reason];
      let entering: Column | undefined;
      for (const [column, factor] of basic.row ?? []) {
        const barrier = column.barrier(mustRise === signOf(factor) > 0);
        if (barrier) reasons.push(barrier.reason);
        else if (!entering || column.place < entering.place) entering = column;
      }
      if (!entering) return reasons;
      const distance = moved(target.point, basic.value, -1);
      this.#move(entering, moved([0, 0], distance, over(1, basic.row?.get(entering) as Exact)));
      this.#pivot(basic, entering);
    }
    return undefined;
  }

  /** Makes the function that gives each column an ordinary number, with a power of ten for what was too small to matter. */
  solution(): (column: Column) => Exact {
    let tiny: Exact = 1;
    const numberOf = (point: Point): Exact => plus(point[0], times(point[1], tiny));
    const isInOrder = (a: Point | undefined, b: Point | undefined): boolean =>
      !a || !b || signOf(minus(numberOf(b), numberOf(a))) >= 0;
    for (const { low, high, value } of this.#columns)
      while (!isInOrder(low?.point, value) || !isInOrder(value, high?.point)) tiny = over(tiny, 10);
    return ({ value }) => numberOf(value);
  }
}
