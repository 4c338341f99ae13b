import type { Program } from "../../engine/evaluate/program.js";
import { allOf } from "../../engine/plan/patterns.js";
import { plannerOf } from "../../engine/plan/planner.js";
import type { Step } from "../../engine/plan/steps.js";
import { literal, ownRules, type Pattern, type Test } from "../../language/model/model.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";
import { movesOf, TRANSITION_NAMES } from "../describe/machines.js";
import { leavesOf, walk } from "../describe/walk.js";
import { warning } from "./warning.js";

function collectionPatterns(test: Test): (Test & Pattern)[] {
  const found: (Test & Pattern)[] = [];
  walk(test, (part) => {
    if ((part.kind === "match" || part.kind === "every") && typeof part.source === "string") found.push(part);
  });
  return found;
}

/** Joins that pair every fact with every earlier match. The planner is asked, so any spelling of a key counts. */
export function lintJoins({ model, reads }: Program): Diagnostic[] {
  if (!Object.keys(model.collections).length) return [];
  const plan = plannerOf(model, reads);
  const found = new Map<string, Diagnostic>();

  function examine(condition: Test, start: Test[] = []): void {
    if (collectionPatterns(condition).length < 2) return;
    // A plan has no pointers, so a copy is planned in which each pattern ranges over its own pointer.
    const copy = allOf([...start, structuredClone(condition)]);
    const collections = new Map<unknown, string>();
    for (const pattern of collectionPatterns(copy)) {
      collections.set(pattern.at, pattern.source as string);
      pattern.source = pattern.at;
    }

    function visit(steps: Step[], outerSlots: number[]): void {
      const slots = [...outerSlots];
      for (const step of steps) {
        if (step.kind === "call" && !step.params) for (const branch of step.group.branches) visit(branch.steps, slots);
        if (!("pattern" in step)) continue;
        const { source, slot, keys, constants, tests, range } = step.pattern;
        const name = collections.get(source);
        const related = reads(tests).bound.some(({ root }) => slots.includes(root as number));
        const product = step.kind === "join" && slots.length > outerSlots.length;
        if (name !== undefined && !keys.length && !constants.length && !range && (related || product)) {
          const message = `This join has no key, so facts of ${quote(name)} are tried against every earlier match.`;
          const help = 'Add an equality with an earlier name, as in "with": { "id": "{{ order.customerId }}" }.';
          found.set(source as string, warning("unkeyed-join", source as string, message, help));
        }
        if (step.kind === "join") slots.push(slot);
      }
    }
    visit(plan(copy), []);
  }

  const given = (...names: string[]): Test[] =>
    names.map((as, slot) => ({ kind: "let", slot, as, value: literal(null), at: "" }));
  for (const body of Object.values(model.conditions)) examine(body, given("$params"));
  for (const { enabled, branches } of Object.values(model.decisions))
    for (const [, way] of enabled ? leavesOf(branches) : [])
      if (way.every((each) => each.enabled)) examine(allOf(way.map(({ when }) => when)));
  for (const { enabled, when } of ownRules(model)) if (enabled) examine(when);
  for (const { when } of model.machines.flatMap(movesOf)) examine(when, given(...TRANSITION_NAMES));
  return [...found.values()];
}
