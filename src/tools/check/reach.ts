import type { Program } from "../../engine/evaluate/program.js";
import { listed } from "../../language/compile/references.js";
import type { Branch, DecisionModel, Test } from "../../language/model/model.js";
import { ownRules } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { equal } from "../../language/values/order.js";
import { quote } from "../../language/values/suggest.js";
import { keyTestOf, resultsOf } from "../describe/walk.js";
import { EarlierRules, type Entry } from "./earlier.js";
import { type Meaning, Meanings } from "./meanings.js";
import { impossible, satisfiable } from "./prover.js";
import { shown, warning } from "./warning.js";

function neverHolds({ at }: Test, nested = false): Diagnostic {
  const message = `This condition can never hold${nested ? " where those of the enclosing rules do" : ""}.`;
  const help = 'Look for tests that exclude each other; you may mean "any". To turn a rule off, use "enabled": false.';
  return warning("never-holds", at, message, help);
}

/** Earlier rules of which one matches whenever this does, if that can be proved. */
export function coverOf({ holds }: Meaning, earlier: Entry[]): Entry[] | undefined {
  if (!earlier.length) return undefined;
  const escapes = satisfiable({ kind: "all", parts: [holds, ...earlier.map(({ fails }) => fails)] });
  if (escapes === "perhaps") return undefined;
  const single = earlier.find(({ fails }) => impossible(holds, fails));
  if (single) return [single];
  const overlapping = earlier.filter((entry) => !impossible(holds, entry.holds));
  return overlapping.length && impossible(holds, ...overlapping.map(({ fails }) => fails)) ? overlapping : undefined;
}

function shadowed({ id, at }: Branch, cover: Entry[]): Diagnostic {
  const ids = listed(cover.map(({ branch }) => branch.id));
  const winner = cover.length > 1 ? `one of the earlier rules ${ids}` : `the earlier rule ${ids}`;
  const message = `Rule ${quote(id)} never gives the answer: whenever it matches, so does ${winner}.`;
  return warning("shadowed", at, message, "Move it up, narrow what comes before it, or remove it.");
}

function* unreachableRules(decision: DecisionModel, meanings: Meanings): Iterable<Diagnostic> {
  const earlier = new EarlierRules();
  function* visit(branches: Branch[], above: Test[]): Iterable<Diagnostic> {
    for (const branch of branches) {
      // `{ "when": false }` is how a yes-or-no decision is switched off.
      if (!branch.enabled || (branch.at === decision.at && branch.when.kind === "constant")) continue;
      const tests = [...above, branch.when];
      const meaning = meanings.of(tests);
      if (impossible(meaning.holds)) {
        yield neverHolds(branch.when, above.length > 0);
        continue;
      }
      const cover = decision.mode === "first" && coverOf(meaning, earlier.likelyToCover(meaning));
      if (cover) yield shadowed(branch, cover);
      else if (branch.children) yield* visit(branch.children, tests);
      else if (decision.mode === "first") {
        const key = keyTestOf(branch);
        earlier.add({ branch, ...(key ? meanings.of([...tests, key]) : meaning) });
      }
    }
  }
  yield* visit(decision.branches, []);
}

function* onlyDefault({ name, at, mode, branches, fallback }: DecisionModel, { model }: Program): Iterable<Diagnostic> {
  const usual = fixedValue(fallback, model);
  if (usual === undefined || mode === "collect" || (mode === "sum" && usual !== 0)) return;
  const fixed = resultsOf(branches).map((value) => fixedValue(value, model));
  if (!fixed.length || fixed.some((value) => value === undefined || !equal(value, usual))) return;
  const message = `Every rule of ${quote(name)} gives its default, ${shown(usual)}, so the value never changes.`;
  yield warning("always-default", at, message, "Change the default or a rule's value, or remove the rules.");
}

/** Conditions that never hold, and rules that make no difference. */
export function* lintReach(program: Program): Iterable<Diagnostic> {
  const { conditions, decisions } = program.model;
  const meanings = new Meanings(program);
  for (const body of Object.values(conditions)) {
    if (body.kind !== "constant" && impossible(meanings.of([body], ["params"]).holds)) yield neverHolds(body);
  }
  for (const decision of Object.values(decisions)) {
    if (!decision.enabled) continue;
    yield* unreachableRules(decision, meanings);
    yield* onlyDefault(decision, program);
  }
  for (const { enabled, when } of ownRules(program.model))
    if (enabled && impossible(meanings.of([when]).holds)) yield neverHolds(when);
}
