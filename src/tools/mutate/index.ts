import type { Ruleset } from "../../engine/api.js";
import { closures } from "../../engine/evaluate/index.js";
import { internalsOf } from "../../engine/internals.js";
import { createRuleset } from "../../engine/ruleset.js";
import { checkDocument } from "../../language/compile/index.js";
import type { RulesetDocument, RulesetTest } from "../../language/model/document.js";
import { RulesetError } from "../../language/values/errors.js";
import { casesOfTests, type Difference, type Output } from "../analysis/answers.js";
import { comparer } from "../analysis/compare.js";
import { readsClock } from "../describe/walk.js";
import { changesBetween, partOf } from "../diff/changes.js";
import { subjectsOf } from "../diff/subjects.js";
import { runTest } from "../test/run.js";
import { type Mutant, mutantsOf, mutated } from "./mutants.js";

/** A change that no test notices. */
export interface Survivor extends Omit<Mutant, "value"> {
  /** One that would. Absent where none was found, though the change is not proved harmless. */
  test?: RulesetTest;
}

export interface Mutation {
  /** How many changes a test noticed. */
  noticed: number;
  /** How many are proved to make no difference. */
  harmless: number;
  /** How many were not tried, as there were too many. */
  untried: number;
  unnoticed: Survivor[];
}

/** Each mutant is compiled anew, so their number times the length of the document is bounded. */
const MAX_WORK = 100_000_000;
const MAX_MUTANTS = 2000;

function testFor(
  { kind, name }: Output,
  { input, params, now, before }: Difference,
  { from, to }: Mutant,
  clock: string | undefined,
): RulesetTest | undefined {
  if (!("value" in before)) return undefined;
  const events = (): unknown =>
    (before.value as { name: string; data: unknown }[]).map((event) => ({ name: event.name, data: event.data }));
  const expect =
    kind === "decision"
      ? { decisions: { [name]: before.value } }
      : { [kind]: kind === "events" ? events() : before.value };
  return { name: `${name} needs ${from}, not ${to}`, input, params, now: now ?? clock, expect } as RulesetTest;
}

/** Tries small changes on a ruleset whose tests pass. `now` is the clock of the tests that give none. */
export function mutate(rules: Ruleset, document: RulesetDocument, now: number): Mutation {
  const { program } = internalsOf(rules);
  const { model, settings } = program;
  const tests = casesOfTests(document);
  const clock = readsClock(program) ? new Date(now).toJSON() : undefined;
  const mutants = [...mutantsOf(document, model)];
  const most = Math.min(MAX_MUTANTS, Math.ceil(MAX_WORK / JSON.stringify(document).length));
  const result: Mutation = { noticed: 0, harmless: 0, untried: Math.max(mutants.length - most, 0), unnoticed: [] };

  function compiled(mutant: Mutant): Ruleset | undefined {
    try {
      return createRuleset(checkDocument(mutated(document, mutant), settings), settings, closures);
    } catch (error) {
      if (error instanceof RulesetError) return undefined;
      throw error;
    }
  }

  function examine(mutant: Mutant, after: Ruleset): void {
    const models = { before: model, after: internalsOf(after).program.model };
    const changes = changesBetween(models.before, models.after);
    const edited = new Set(changes.map(partOf));
    const compare = comparer({
      versions: { before: rules, after },
      tests,
      edited,
      clock: { time: now, isFixed: false },
      isBrief: true,
    });
    const { value: _, ...change } = mutant;
    let isProved = true;
    for (const subject of subjectsOf(models, changes)) {
      const {
        verdict,
        examples: [example],
      } = compare(subject);
      const test = example && testFor(subject, example, mutant, clock);
      if (test) return void result.unnoticed.push({ ...change, test });
      isProved &&= verdict === "same";
    }
    if (isProved) result.harmless++;
    else result.unnoticed.push(change);
  }

  // The tests have just passed by the wall clock, and might fail by another whatever the change.
  const testedAt = Date.now();
  for (const mutant of mutants.slice(0, most)) {
    const after = compiled(mutant);
    if (!after) continue;
    if (
      document.tests?.some((test) => !runTest(after, test, { now: test.now ?? testedAt, params: test.params }).passed)
    )
      result.noticed++;
    else examine(mutant, after);
  }
  return result;
}
