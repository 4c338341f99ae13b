// How the matches of a group become rows.

import { type Accumulator, type Aggregator, byNumber } from "../../language/model/aggregates.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { compare } from "../../language/values/order.js";
import { PARTITION_WEIGHT } from "../evaluate/match-quota.js";
import { countMatch, type Pass } from "./pass.js";

export type Rows = readonly (readonly unknown[])[];

export const NO_ROWS: Rows = [];
export const ONE_ROW: Rows = [[]];

/** The rows of a group for each set of its inputs. */
export function tableAt({ kept }: Pass, place: number): Map<Key | undefined, Rows> {
  kept[place] ??= new Map();
  return kept[place] as Map<Key, Rows>;
}

/** Puts rows into match order. Each has the values of `width` names, and then where those stand in their lists. */
export function sortRows(rows: unknown[][], width: number): Rows {
  if (rows.length < 2) return rows;
  return rows.sort((a, b) => {
    let order = 0;
    for (let name = 0; !order && name < width; name++)
      order =
        (a[width + name] as number) - (b[width + name] as number) ||
        (a[name] === b[name] ? 0 : compare(a[name], b[name]));
    return order;
  });
}

/** Aggregates matches that come in order, apart for each set of values that they are grouped by. */
export class Aggregation {
  readonly #whole: Accumulator | undefined;
  #parts: Map<Key, [unknown[], Accumulator]> | undefined;
  #count = 0;

  constructor(
    readonly aggregator: Aggregator,
    isGrouped: boolean,
  ) {
    if (!isGrouped) this.#whole = aggregator(byNumber);
  }

  add(pass: Pass, groups: unknown[] | undefined, value: unknown, pick?: unknown): void {
    const accumulator = this.#whole ?? this.#partFor(pass, groups as unknown[]);
    if (value !== null) accumulator.add(value, this.#count++, pick);
  }

  #partFor(pass: Pass, groups: unknown[]): Accumulator {
    this.#parts ??= new Map();
    return obtain(this.#parts, keyOf(groups), (): [unknown[], Accumulator] => {
      countMatch(pass, PARTITION_WEIGHT);
      return [groups, this.aggregator(byNumber)];
    })[1];
  }

  rows(): Rows {
    if (this.#whole) return [[this.#whole.result()]];
    return [...(this.#parts?.values() ?? [])]
      .map(([groups, part]) => [...groups, part.result()])
      .sort((a, b) => compare(a, b));
  }
}
