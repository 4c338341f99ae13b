// Patterns keep their written order, unless another gives more of them a key or a range to be looked up by.

import type { Model, Pattern, Test } from "../../language/model/model.js";
import type { Reader } from "../../language/model/reads.js";
import { absorb, allOf, namesBoundBy, patternOf } from "./patterns.js";
import { renumbered } from "./renumber.js";

/** The search is cubic, and a longer rule was hardly written by hand. */
const MAX_PATTERNS = 12;

/** A test, how many names it sees where it is written, and which of them it reads. */
interface Part {
  test: Test;
  width: number;
  needs: number[];
  isPattern: boolean;
  isPlain: boolean;
}

export interface Reordered {
  tests: Test[];
  /** The new slot of each name that the tests bind, in the written order. */
  slots: number[];
  /** How many of the tests, at the start, are where they were. */
  kept: number;
}

/**
 * A better order for tests that call no user code, if there is one. Their patterns must have no `where`.
 * `start` is how many names are bound before them.
 */
export function reorder(tests: Test[], start: number, reads: Reader, model: Model): Reordered | undefined {
  const count = tests.filter(isPattern).length;
  if (count < 2 || count > MAX_PATTERNS) return undefined;
  let end = start;
  const parts = tests.map((test): Part => {
    const { bound, patterns } = reads(test);
    const [width, binds] = [end, namesBoundBy(test)];
    end += binds;
    const needs = bound.map(({ root }) => root as number).filter((root) => root < width);
    return { test, width, needs, isPattern: isPattern(test), isPlain: !patterns && !binds };
  });

  /** The plain tests that a pattern could take, once these names are bound. */
  const testsOn = ({ width: slot }: Part, isBound: (slot: number) => boolean): Part[] =>
    parts.filter(
      ({ isPlain, needs }) => isPlain && needs.includes(slot) && needs.every((each) => each === slot || isBound(each)),
    );

  function scoreOf(part: Part, isBound: (slot: number) => boolean): number {
    const pattern = patternOf(part.test as Pattern);
    for (const { test, width } of testsOn(part, isBound)) absorb(pattern, test, width, reads, model);
    return part.needs.length || pattern.keys.some(({ other }) => reads(other).bound.length) ? 2 : +!!pattern.range;
  }

  // The new slot of each name that is bound so far.
  const slots = [...Array(start).keys()];
  const isBound = (slot: number): boolean => slot in slots;
  const waiting = new Set(parts);
  const guarded = new Set<Part>();
  const placed: Test[] = [];
  let [width, gain, kept] = [start, 0, -1];
  const moved = ({ test, width: seen }: Part): Test =>
    renumbered(test, (slot) => (slot < seen ? slots[slot] : slot - seen + width));

  while (waiting.size) {
    const ready = [...waiting].filter(({ needs }) => needs.every(isBound));
    // Groups and computed values may be costly, so they wait for all that is written before them.
    let next = ready.find(({ isPlain }) => isPlain) ?? ready[0];
    if (next.isPattern) {
      const patterns = ready.filter(({ isPattern }) => isPattern);
      const scores = patterns.map((part) => scoreOf(part, isBound));
      const best = patterns.filter((_, index) => scores[index] === Math.max(...scores));
      // Of equals, the one that links the most others goes first. It tends to be the largest, and is then not hashed.
      const links = best.map((part) => testsOn(part, () => true).length);
      next = best[links.indexOf(Math.max(...links))];
      gain += Math.max(...scores) - scoreOf(next, (slot) => slot < next.width);
      // Where a pattern that is passed over has no facts, the written order would have stopped there.
      for (const passed of patterns.slice(0, patterns.indexOf(next)).filter((each) => !guarded.has(each))) {
        if (kept < 0) kept = placed.length;
        guarded.add(passed);
        // Asking after a derived collection would derive all of it.
        if (model.collections[(passed.test as Pattern).source as string]?.derived) continue;
        const alone = testsOn(passed, () => false).filter((each) => each.width === passed.width + 1);
        placed.push(
          moved({
            ...passed,
            test: { kind: "exists", body: allOf([passed, ...alone].map(({ test }) => test)), at: "" },
          }),
        );
      }
    }
    placed.push(moved(next));
    waiting.delete(next);
    for (let name = 0; name < namesBoundBy(next.test); name++) slots[next.width + name] = width++;
  }
  return gain > 0 ? { tests: placed, slots: slots.slice(start), kept } : undefined;
}

export function isPattern(test: Test): test is Test & { kind: "match"; optional: false } {
  return test.kind === "match" && !test.optional;
}
