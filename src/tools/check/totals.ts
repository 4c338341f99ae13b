import type { Program } from "../../engine/evaluate/program.js";
import { conjuncts } from "../../language/model/conjuncts.js";
import {
  type Expression,
  ownRules,
  type Pattern,
  type RuleModel,
  type Term,
  type Test,
} from "../../language/model/model.js";
import type { Reader } from "../../language/model/reads.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { obtain } from "../../language/values/maps.js";
import { under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import { everyPart, leavesOf, walk } from "../describe/walk.js";
import { warning } from "./warning.js";

/** The fields of a collection's facts that are added up. Null stands for the whole fact. */
type Summed = Map<string, Set<string | null>>;

const ADDS = ["sum", "avg"];

function summedIn({ model, reads }: Program): Summed {
  const summed: Summed = new Map();
  const note = (collection: unknown, steps: string[]): void => {
    if (model.collections[collection as string]?.derived)
      obtain(summed, collection as string, () => new Set()).add(steps[0] ?? null);
  };

  function noteMatches(tests: Test[], value: unknown): void {
    const patterns = tests.flatMap(conjuncts).filter((test) => test.kind === "match");
    for (const { root, steps } of reads(value).bound) note(patterns.find(({ slot }) => slot === root)?.source, steps);
  }

  function noteList(list: Term): void {
    const collectionOf = (term?: Term): unknown => term?.kind === "path" && !term.steps.length && term.root;
    note(collectionOf(list), []);
    if (list.kind !== "for") return;
    walk(list.body, (part) => {
      if (part.kind === "local")
        note(collectionOf(list.clauses.find(({ index }) => index === part.index)?.term), part.steps);
    });
  }

  walk(everyPart(model), (part) => {
    if (part.kind === "aggregate" && !part.custom && ADDS.includes(part.fold)) noteMatches([part.over], part.of);
    else if (part.kind === "call" && ADDS.includes(part.name) && part.args.length === 1) noteList(part.args[0]);
  });
  for (const { mode, branches } of Object.values(model.decisions))
    for (const [{ result }, way] of mode === "sum" ? leavesOf(branches) : [])
      noteMatches(
        way.map(({ when }) => when),
        result,
      );
  return summed;
}

/** Makes the function that finds the patterns of a rule whose members a value comes from, through any `let`. */
function sourcesIn({ when }: RuleModel, reads: Reader): (value: unknown) => Set<Pattern> {
  const bySlot: Set<Pattern>[] = [];
  const sourcesOf = (part: unknown): Set<Pattern> =>
    new Set(reads(part).bound.flatMap(({ root }) => [...(bySlot[root as number] ?? [])]));
  for (const test of conjuncts(when)) {
    if (test.kind === "match") bySlot.push(new Set([test]));
    else if (test.kind === "let") bySlot.push(sourcesOf(test.value));
    else if ("names" in test) bySlot.push(...test.names.map(() => sourcesOf(test)));
  }
  return sourcesOf;
}

/** Derived facts that are added up, though nothing but the amount tells one from another. */
export function* lintTotals(program: Program): Iterable<Diagnostic> {
  if (!program.model.strata.length) return;
  const summed = summedIn(program);
  for (const rule of ownRules(program.model)) {
    for (const { collection, value } of rule.derives) {
      const fields = summed.get(collection);
      if (!fields) continue;
      const sourcesOf = sourcesIn(rule, program.reads);
      const term = value.kind === "calculated" ? value.term : value;
      const entries: [string | null, Expression | Term][] =
        term.kind === "record" || term.kind === "object"
          ? term.keys.map((key, index) => [key, ("items" in term ? term.items : term.args)[index]])
          : [[null, term]];
      const amounts = entries.filter(([key]) => fields.has(key)).map(([, part]) => part);
      const identified = sourcesOf(entries.filter(([key]) => !fields.has(key)).map(([, part]) => part));
      const lost = [...sourcesOf(amounts)].find((pattern) => !identified.has(pattern));
      if (!lost) continue;
      const message = `Equal derived facts are one fact, so two matches of ${quote(`${lost.as}`)} with the same amount count once where ${quote(collection)} is added up.`;
      const help = `Add a field that tells them apart, such as "{{ ${lost.as}.id }}", or add up the matches themselves.`;
      yield warning("merged-facts", under(`${rule.at}/derive`, collection), message, help);
    }
  }
}
