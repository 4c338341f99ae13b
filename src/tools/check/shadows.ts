import { appendTo } from "../../language/values/maps.js";
import type { Prover } from "../analysis/prover.js";
import { type BoxTree, search, treeOf } from "../analysis/solver/box-tree.js";
import { type Box, contains, overlaps } from "../analysis/solver/boxes.js";
import type { Proposition, Variable } from "../analysis/solver/linear.js";

/** A rule is compared with about this many earlier ones of each sort, which keeps the work linear. */
const MAX_RIVALS = 16;
const MAX_BOXES_TESTED = 400;

/** Finds, for conditions that are tried in order, the earlier ones that leave nothing to a later one. */
export class Shadows {
  readonly #boxes: Box[];
  readonly #tree: BoxTree;
  /** Each condition is also filed under its rarest variable, if few have that. */
  readonly #byRarest = new Map<Variable, number[]>();

  constructor(
    readonly prover: Prover,
    readonly conditions: Proposition[],
  ) {
    this.#boxes = conditions.map(prover.boxOf);
    this.#tree = treeOf(this.#boxes);
    const uses = new Map<Variable, number>();
    for (const box of this.#boxes) for (const variable of box.keys()) uses.set(variable, (uses.get(variable) ?? 0) + 1);
    const usesOf = (variable: Variable): number => uses.get(variable) as number;
    for (const [place, box] of this.#boxes.entries()) {
      const [rarest] = [...box.keys()].sort((a, b) => usesOf(a) - usesOf(b));
      if (rarest && usesOf(rarest) <= MAX_RIVALS) appendTo(this.#byRarest, rarest, place);
    }
  }

  /** The conditions before `end` that may hold together with one. */
  meeting(condition: Proposition, end: number, most = MAX_RIVALS, tests = MAX_BOXES_TESTED): ReturnType<typeof search> {
    const box = this.prover.boxOf(condition);
    return search(this.#tree, end, (other) => overlaps(box, other), { most, tests });
  }

  /** The places of conditions before `end` of which one holds wherever this does, if that can be proved. */
  coverOf(condition: Proposition, end: number): number[] | undefined {
    const { prover, conditions } = this;
    const box = prover.boxOf(condition);
    const { places, isComplete } = this.meeting(condition, end);
    const limits = { most: MAX_RIVALS, tests: MAX_BOXES_TESTED };
    const likely = isComplete
      ? []
      : [
          ...search(this.#tree, end, (other) => contains(other, box), limits).places,
          ...[...box.keys()].flatMap((variable) => this.#byRarest.get(variable) ?? []).filter((place) => place < end),
        ];
    const rivals = [...new Set([...places, ...likely])].sort((a, b) => a - b);
    const covers = (some: number[]): boolean =>
      some.length > 0 && prover.isImpossible(condition, ...some.map((place) => -conditions[place]));
    if (!covers(rivals)) return undefined;
    const alone = rivals.find((place) => covers([place]));
    if (alone !== undefined) return [alone];
    const overlapping = rivals.filter((place) => !prover.isImpossible(condition, conditions[place]));
    return covers(overlapping) ? overlapping : rivals;
  }
}
