import { namesBoundBy } from "../../engine/plan/patterns.js";
import { renumbered } from "../../engine/plan/renumber.js";
import { conjuncts } from "../../language/model/conjuncts.js";
import { ownRules, type Pattern, type Sequence, type Test } from "../../language/model/model.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";
import type { Prover } from "../analysis/prover.js";
import { movesOf } from "../describe/machines.js";
import { everyPart, walk } from "../describe/walk.js";
import { warning } from "./warning.js";

type Match = Test & Pattern;

const isMatch = (test: Test): test is Match => test.kind === "match";
const sequencesOf = ({ where }: Pattern): Sequence[] => where.filter((test) => test.kind === "sequence");

/** The slots of the names that a pattern is said to differ from, or to come after through any chain. */
function keptApartFrom(pattern: Match, patterns: Match[]): Set<unknown> {
  const earlier = (each: Match | undefined): unknown[] =>
    each ? sequencesOf(each).flatMap(({ op, right }) => (op === "after" ? right.root : [])) : [];
  const before = new Set(earlier(pattern));
  for (const slot of before) for (const more of earlier(patterns.find((each) => each.slot === slot))) before.add(more);
  return new Set([...before, ...sequencesOf(pattern).map(({ right }) => right.root)]);
}

/** Pairs of patterns in one condition that can take the same event of a collection that is consumed. */
function* sharedEvents(when: Test, names: string[], prover: Prover): Iterable<Diagnostic> {
  const { model, reads } = prover.program;
  const parts = conjuncts(when);
  const patterns = parts.filter(isMatch);
  const isPlain = (test: Test): boolean => !reads(test).patterns && !namesBoundBy(test);
  // Past a name of its own, the slots in a `where` are no longer those of the rule.
  const ownTests = ({ where, slot }: Match): Test[] =>
    where.flatMap(conjuncts).filter((test) => reads(test).bound.every(({ root }) => (root as number) <= slot));
  const tests = parts.flatMap((part) => (isMatch(part) ? ownTests(part) : part)).filter(isPlain);
  const canBeOne = (first: Match, second: Match): boolean => {
    const merged = renumbered(tests, (slot) => (slot === second.slot ? first.slot : slot));
    return !prover.isImpossible(prover.where(merged, prover.scopeWith(names)));
  };
  for (const second of patterns) {
    const { source, as = "", at } = second;
    if (typeof source !== "string" || !model.collections[source].consume) continue;
    const apart = keptApartFrom(second, patterns);
    const first = patterns.find(
      (each) => each.slot < second.slot && each.source === source && !apart.has(each.slot) && canBeOne(each, second),
    )?.as;
    if (!first) continue;
    const message = `${quote(first)} and ${quote(as)} can be the same event of ${quote(source)}, so one is enough for both.`;
    yield warning("same-event", at, message, `Add "otherThan": ${quote(first)}, or "after": ${quote(first)}.`);
  }
}

export function lintSequences(prover: Prover): Diagnostic[] {
  const { model } = prover.program;
  const consumes = Object.values(model.collections).some(({ consume }) => consume);
  const firing = [
    ...ownRules(model).filter(({ enabled, actions }) => enabled && actions),
    ...model.machines.flatMap(movesOf),
  ];
  const found = consumes ? firing.flatMap(({ when, names }) => [...sharedEvents(when, names, prover)]) : [];
  const isOnlyDerived = (source: unknown): boolean =>
    typeof source === "string" && !!model.collections[source].derived && !model.collections[source].open;
  // A walk meets each pattern before those that can name it. The name of a union has no one source.
  const sources = new Map<string | undefined, unknown>();
  const united = new Set<string>();
  walk(model.strata.length ? everyPart(model) : null, (part) => {
    if (part.kind === "union") for (const name of part.names) united.add(name);
    if (part.kind !== "match") return;
    const after = sequencesOf(part).find(({ op }) => op === "after");
    const source =
      after && [part.source, !united.has(after.right.text) && sources.get(after.right.text)].find(isOnlyDerived);
    sources.set(part.as, part.source);
    if (!after || !source) return;
    const message = `The facts of ${quote(source as string)} are derived and never stated, so none is before or after another.`;
    found.push(warning("never-holds", after.at, message, 'Compare a field that holds a time, or use "otherThan".'));
  });
  return found;
}
