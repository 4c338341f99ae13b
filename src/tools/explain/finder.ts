import type { Program } from "../../engine/evaluate/program.js";
import { absorb } from "../../engine/plan/patterns.js";
import type { JoinKey, PatternPlan } from "../../engine/plan/steps.js";
import type { Fact } from "../../engine/rete/facts.js";
import { conjuncts } from "../../language/model/conjuncts.js";
import { literal, type Pattern, type Test } from "../../language/model/model.js";
import { lowerCase } from "../../language/model/operators.js";
import { DECISION } from "../../language/model/reads.js";
import { canonical } from "../../language/values/key.js";
import { appendTo } from "../../language/values/maps.js";
import { Open } from "./open.js";
import { heldBy } from "./rows.js";
import type { Values } from "./values.js";

/** Gives the facts that can join the names in these slots. */
export type Finder = (slots: readonly unknown[]) => readonly Fact[];

/** The equalities among some tests that the planner would hash. */
function keysAmong({ source, slot }: Pattern, tests: Test[], { reads, model }: Program): JoinKey[] {
  const plan: PatternPlan = { source, slot, constants: [], filters: [], keys: [], tests: [] };
  for (const test of tests.flatMap(conjuncts)) {
    const { custom, patterns, bound, keys } = reads(test);
    const decides = [...keys].some((key) => key.startsWith(DECISION));
    if (custom || patterns || decides || bound.some(({ root }) => (root as number) > slot)) continue;
    absorb(plan, test, slot + 1, reads, model);
  }
  const constants = plan.constants.map(
    ({ steps, constant }): JoinKey => ({
      own: { kind: "path", root: slot, steps, text: "", at: "" },
      other: literal(constant as never),
      loose: true,
    }),
  );
  return [...constants, ...plan.keys];
}

/** Hashes facts on the equalities among some tests. The tests must still be made of what it finds. */
export function finderOf(facts: readonly Fact[], pattern: Pattern, tests: Test[], values: Values): Finder {
  const keys = keysAmong(pattern, tests, values.program);
  if (!keys.length) return () => facts;

  /** Null for what cannot join, and undefined for what is open. */
  function keyOfSide(side: "own" | "other", slots: readonly unknown[]): string | null | undefined {
    const parts = values.quietly(() =>
      values.apart(() => keys.map((key) => values.answers.settle(values.value(key[side], slots)))),
    );
    if (parts.some((part, index) => part === null && !keys[index].loose)) return null;
    if (parts.some((part) => part instanceof Open)) return undefined;
    return canonical(parts.map((part, index) => (keys[index].ignoreCase ? lowerCase(part) : part)));
  }

  const index = new Map<string | null | undefined, number[]>();
  const scratch: unknown[] = [];
  for (const [place, fact] of facts.entries()) {
    scratch[pattern.slot] = heldBy(fact);
    appendTo(index, keyOfSide("own", scratch), place);
  }
  index.delete(null);
  return (slots) => {
    const key = keyOfSide("other", slots);
    if (key === undefined) return facts;
    const places = [...(index.get(key) ?? []), ...(index.get(undefined) ?? [])].sort((a, b) => a - b);
    // Where nothing joins, the first fact is still tried, to show the equality failing.
    return places.length ? places.map((place) => facts[place]) : facts.slice(0, 1);
  };
}
