import { identityOf } from "../../engine/rete/facts.js";
import type { Union } from "../../language/model/model.js";
import { appendTo } from "../../language/values/maps.js";
import type { Answers } from "./answers.js";
import { type Needs, waitsFor } from "./open.js";
import { anyOf, Binding, compareRows, doubting, extend, heldBy, inside, passing, type Row } from "./rows.js";

/** One row for each distinct match of any branch. `found` has the matches of each branch. */
export function unite({ branches }: Union, row: Row, found: Row[][], answers: Answers): Row[] {
  const distinct = new Map<unknown, Row[]>();
  const vague: Needs[] = [];
  for (const [index, { slots }] of branches.entries()) {
    for (const match of found[index]) {
      const kept = slots.map((slot) => match.bound[slot]);
      // A stated fact is known by its place. Anything else is known by its value, which may not be settled.
      const open = kept.flatMap((fact) => {
        const settled = fact.collection === null && answers.settle(heldBy(fact), "copied");
        const { repeated, many, absent } = (fact instanceof Binding && fact.doubts) || {};
        return [waitsFor(settled), repeated, many ? absent : undefined];
      });
      // The index of a member moves when one before it is left out.
      const moves = match.doubts && kept.some(({ collection, ordinal }) => collection === null && ordinal >= 0);
      const isVague = open.some(Boolean);
      if (isVague || moves)
        vague.push([...open, match.doubts?.absent, match.doubts?.repeated, match.doubts?.unordered].filter(Boolean));
      appendTo(distinct, isVague ? match : identityOf(kept), {
        ...extend(inside(row), kept, match.grounds),
        doubts: match.doubts,
      });
    }
  }
  const unsettled = vague.filter((needs) => (needs as unknown[]).length);
  const shared =
    unsettled.length && found.flat().length > 1 ? { repeated: unsettled, unordered: unsettled } : undefined;
  return [...distinct.values()]
    .flatMap((alike) => {
      const many = alike.some(({ doubts }) => doubts?.many);
      const own = passing({ ...alike[0], doubts: undefined }, anyOf(alike))[0];
      return doubting(doubting(doubting(own, shared), many && unsettled.length ? { many } : undefined), row.doubts);
    })
    .sort(compareRows);
}
