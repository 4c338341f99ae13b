import {
  type Branch,
  type MachineModel,
  type Model,
  ownRules,
  type RuleModel,
  type SplitModel,
} from "../../../language/model/model.js";
import { isRolloutKey, variantOf } from "../../../language/model/rollouts.js";
import { movesOf } from "../../describe/machines.js";
import { type Pair, pairRules } from "../../describe/pairing.js";
import { type Dependencies, meaningOf, type PartId, settingsMeaning } from "../../describe/parts.js";
import { everyBranch, isRead, walk } from "../../describe/walk.js";
import type { Both, Output } from "../answers.js";
import type { Demand } from "./draft.js";
import { routesOf, travel } from "./machines.js";
import { ANY_KEY, type Solver } from "./solver.js";
import { type Scope, termOf } from "./terms.js";
import { wayTo } from "./ways.js";

/** Steers a draft to one place where the versions may part. */
export type Goal = (solver: Solver) => boolean;

const SIDES = [
  ["before", "after"],
  ["after", "before"],
] as const;

const top = (model: Model): Scope => ({ model, slots: [], depth: 0 });

function keyBetween(own: SplitModel, other: Branch["result"]): Demand {
  const given = (result: Branch["result"], key: string | number): unknown =>
    result?.kind === "split" ? result.values[variantOf(key, result.salt, result.weights, result.scheme)] : result;
  if (meaningOf(own) === meaningOf(other)) return ANY_KEY;
  return {
    ...ANY_KEY,
    accepts: (key) => isRolloutKey(key) && meaningOf(given(own, key)) !== meaningOf(given(other, key)),
  };
}

/** Gives values to the paths that a result reads, or else two different formulas would both give null. */
function supply(solver: Solver, results: unknown, scope: Scope): boolean {
  walk(results, (node) => {
    const term = isRead(node) ? termOf(node, scope) : undefined;
    if (!term || !("place" in term) || term.place[0] === "now") return;
    solver.draft.demand(term.place, { accepts: (value) => value !== null, offers: [100 * solver.draft.serial()] });
  });
  return true;
}

function decisionGoals(models: Both<Model>, name: string, touches: (part: unknown) => boolean): Goal[] {
  const decisions = { before: models.before.decisions[name], after: models.after.decisions[name] };
  if (!decisions.before || !decisions.after) return [];
  const pairs = pairRules(everyBranch(decisions.before.branches), everyBranch(decisions.after.branches));
  const edited = new Set(pairs.flatMap(({ change, before, after }) => (change ? [before?.when, after?.when] : [])));
  const settings = SIDES.map(([side]) => settingsMeaning(decisions[side]));
  const wholly = settings[0] !== settings[1] || touches(decisions.before.fallback);

  return SIDES.flatMap(([side, otherSide]) => {
    const decision = decisions[side];
    const scope = top(models[side]);
    const goals = pairs.flatMap(({ [side]: own, [otherSide]: other }): Goal[] => {
      if (!own || own.children) return [];
      const way = wayTo(decision, own);
      if (!wholly && !way.some((test) => edited.has(test)) && !touches([way, own.result])) return [];
      const { result } = own;
      const answer = (solver: Solver, inner: Scope): boolean =>
        result?.kind === "split"
          ? solver.meet(termOf(result.by, inner), keyBetween(result, other?.result), inner)
          : supply(solver, [result, other?.result], inner);
      const inBoth: Goal = (solver) => solver.reach(decision, own, scope, (inner) => answer(solver, inner));
      const onlyHere: Goal = (solver) =>
        solver.reach(decision, own, scope, (inner) => {
          if (other && !solver.block(wayTo(decisions[otherSide], other), top(models[otherSide]))) return false;
          // A later rule could give the same answer, so the other version is steered to its default if it can be.
          if (!solver.draft.choose(2)) solver.reach(decisions[otherSide], undefined, top(models[otherSide]));
          solver.draft.attempt(() => answer(solver, inner));
          return true;
        });
      // An order shows only where two rules match at once.
      const withAnother: Goal = (solver) =>
        solver.prove(way, scope, () =>
          solver.draft.some(
            everyBranch(decision.branches),
            (rival) => rival !== own && solver.prove(wayTo(decision, rival), scope),
          ),
        );
      return [onlyHere, inBoth, withAnother];
    });
    const byDefault: Goal = (solver) =>
      solver.reach(decision, undefined, scope, () => supply(solver, decision.fallback, scope));
    return wholly ? [byDefault, ...goals] : goals;
  });
}

function ruleGoals(
  models: Both<Model>,
  pairs: Pair<RuleModel>[],
  matters: (id: string) => boolean,
  touches: (part: unknown) => boolean,
): Goal[] {
  return pairs.flatMap((pair) =>
    SIDES.flatMap(([side, otherSide]): Goal[] => {
      const { [side]: own, [otherSide]: other } = pair;
      if (!own || !matters(own.id) || !(pair.change || touches(own))) return [];
      const fire = (solver: Solver, also: () => boolean): boolean =>
        solver.prove(
          [own.when],
          top(models[side]),
          (inner) => also() && supply(solver, [own.derives, own.actions], inner),
        );
      return [
        (solver) => fire(solver, () => !other || solver.block([other.when], top(models[otherSide]))),
        (solver) => fire(solver, () => true),
      ];
    }),
  );
}

function machineGoals(models: Both<Model>, matters: (machine: MachineModel) => boolean): Goal[] {
  return SIDES.flatMap(([side, otherSide]) =>
    models[side].machines.filter(matters).flatMap((machine) => {
      const other = models[otherSide].machines.find(({ name }) => name === machine.name);
      const conditions = new Map(other && movesOf(other).map(({ at, when }) => [at, when]));
      return routesOf(machine).flatMap((route): Goal[] => [
        (solver) => travel(solver, models[side], machine, route, conditions.get(route.transition.at)),
        (solver) => travel(solver, models[side], machine, route),
      ]);
    }),
  );
}

/** Makes the function that lists the goals in a subject itself, and then in the parts that it depends on. */
export function goalFinder(
  models: Both<Model>,
  finders: Dependencies[],
  edited: Set<PartId>,
): (output: Output) => Goal[] {
  const behind = (part: unknown): PartId[] => finders.flatMap((find) => [...find(part).keys()]);
  const touches = (part: unknown): boolean => behind(part).some((id) => edited.has(id));
  const isAffected = (machine: MachineModel): boolean =>
    edited.has(`machine:${machine.name}`) || touches(machine.states);
  const pairs = pairRules(ownRules(models.before), ownRules(models.after));

  return ({ kind, name }) => {
    if (kind !== "decision")
      return [...ruleGoals(models, pairs, () => true, touches), ...machineGoals(models, isAffected)];
    const needed = new Set(behind([models.before.decisions[name], models.after.decisions[name]]));
    const decisions = [...needed].flatMap((id) => /^decision:(.*)/s.exec(id)?.[1] ?? []);
    return [
      ...[name, ...decisions].flatMap((decision) => decisionGoals(models, decision, touches)),
      ...ruleGoals(models, pairs, (id) => needed.has(`rule:${id}`), touches),
      ...machineGoals(models, (machine) => needed.has(`machine:${machine.name}`) && isAffected(machine)),
    ];
  };
}
