import type { Program } from "../../engine/evaluate/program.js";
import { listed } from "../../language/compile/references.js";
import type { RulesetDocument } from "../../language/model/document.js";
import {
  type Branch,
  type DecisionModel,
  literal,
  type Model,
  ownRules,
  type Test,
} from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { isArray, type Json } from "../../language/values/json.js";
import { lazy } from "../../language/values/maps.js";
import { equal } from "../../language/values/order.js";
import { quote } from "../../language/values/suggest.js";
import type { Prover } from "../analysis/prover.js";
import type { Proposition } from "../analysis/solver/linear.js";
import type { Scope } from "../analysis/symbolic/translator.js";
import { dependenciesIn } from "../describe/parts.js";
import { everyPart, keyTestOf, type Part, resultsOf, walk } from "../describe/walk.js";
import { Shadows } from "./shadows.js";
import { lintTable } from "./tables.js";
import { shown, warning } from "./warning.js";

function neverHolds({ at }: Test, nested = false): Diagnostic {
  const message = `This condition can never hold${nested ? " where those of the enclosing rules do" : ""}.`;
  const help = 'Look for tests that exclude each other; you may mean "any". To turn a rule off, use "enabled": false.';
  return warning("never-holds", at, message, help);
}

/** Makes the function that says whether tests read what flags are turned off with, and so may fail on purpose. */
function switchFinder(model: Model): (tests: Test[]) => boolean {
  const dependencies = lazy(() => dependenciesIn(model));
  return (tests) => {
    let found = false;
    walk([tests, [...dependencies()(tests).values()]], (part) => {
      if (part.kind === "rollout") found ||= fixedValue(part.percent, model) === 0;
      if (part.kind !== "path") return;
      if (part.root === "$const") found ||= typeof fixedValue(part, model) === "boolean";
      if (part.root !== "$decision") return;
      const { enabled = true, branches = [] } = model.decisions[part.steps[0]] ?? {};
      found ||= !enabled || (branches.length === 1 && branches[0].when.kind === "constant" && !branches[0].when.holds);
    });
    return found;
  };
}

function shadowed({ id, at }: Branch, cover: Branch[]): Diagnostic {
  const ids = listed(cover.map((branch) => branch.id));
  const winner = cover.length > 1 ? `one of the earlier rules ${ids}` : `the earlier rule ${ids}`;
  const message = `Rule ${quote(id)} never gives the answer: whenever it matches, so does ${winner}.`;
  return warning("shadowed", at, message, "Move it up, narrow what comes before it, or remove it.");
}

/** A rule at any depth, with its conditions after those of the rules that it is in. */
interface Placed {
  branch: Branch;
  tests: Test[];
  when: Proposition;
  /** How many rules that give a value come before it. */
  place: number;
}

/** Variants that no key can reach, since the rule's own tests have picked keys by the same hash. */
function* lostVariants({ branch, tests, when }: Placed, prover: Prover, scope: Scope): Iterable<Diagnostic> {
  const { result, at } = branch;
  if (result?.kind !== "split") return;
  const { translator } = prover;
  const variants = prover.attempt(() => translator.variants(branch, translator.match(tests, scope).scope)) ?? [];
  const isKeyed = prover.where([...tests, keyTestOf(branch) as Test], scope);
  if (prover.isImpossible(isKeyed)) return;
  for (const [index, isChosen] of variants.entries()) {
    if (!result.weights[index] || !prover.isImpossible(when, isKeyed, isChosen)) continue;
    const message = `Nobody who passes this rule's tests gets this variant, since they hash the same key with the same salt, ${quote(result.salt)}.`;
    yield warning(
      "lost-variant",
      `${at}/split/variants/${index}`,
      message,
      'Give the split or the rollout a "salt" of its own.',
    );
  }
}

function* unreachableRules(
  decision: DecisionModel,
  prover: Prover,
  hasDefault: boolean,
  isSwitched: (tests: Test[]) => boolean,
): Iterable<Diagnostic> {
  const scope = prover.scopeWith([]);
  const rules: Placed[] = [];
  const givers: Branch[] = [];
  const conditions: Proposition[] = [];

  function collect(branches: Branch[], above: Test[]): void {
    for (const branch of branches) {
      // `{ "when": false }` is how a yes-or-no decision is switched off.
      if (!branch.enabled || (branch.at === decision.at && branch.when.kind === "constant")) continue;
      const tests = [...above, branch.when];
      const when = prover.where(tests, scope);
      rules.push({ branch, tests, when, place: givers.length });
      if (prover.isImpossible(when)) continue;
      const key = keyTestOf(branch);
      if (branch.children) collect(branch.children, tests);
      else conditions[givers.push(branch) - 1] = key ? prover.where([...tests, key], scope) : when;
    }
  }

  collect(decision.branches, []);
  const shadows = new Shadows(prover, conditions);
  let covered: Branch | undefined;
  for (const rule of rules) {
    const { branch, tests, when, place } = rule;
    if (covered && branch.at.startsWith(`${covered.at}/`)) continue;
    if (prover.isImpossible(when)) {
      if (!isSwitched(tests)) yield neverHolds(branch.when, tests.length > 1);
      continue;
    }
    const cover = decision.mode === "first" && shadows.coverOf(when, place);
    if (cover) covered = branch;
    yield* cover
      ? [
          shadowed(
            branch,
            cover.map((each) => givers[each]),
          ),
        ]
      : lostVariants(rule, prover, scope);
  }
  if (decision.table) yield* lintTable(decision, givers, shadows, hasDefault);
}

/** Tests for a value that another decision never gives. They may be one of several alternatives, which hides them. */
function valuesNeverGiven(prover: Prover): Diagnostic[] {
  const { model } = prover.program;
  const found: Diagnostic[] = [];

  function examine(part: Part): void {
    if (part.kind === "formula") walk(part.lowered, examine);
    if (part.kind !== "compare" || part.left.root !== "$decision" || part.custom || !/^(eq|in)$/.test(part.op)) return;
    const given = fixedValue(part.right, model);
    const { enabled, fallback } = model.decisions[part.left.steps[0]];
    const isYesOrNo = typeof fixedValue(fallback, model) === "boolean";
    for (const value of part.op === "in" && isArray(given) ? given : [given]) {
      // A yes-or-no decision that is always one or the other has been switched on or off.
      if (value === undefined || value === null || !enabled || (isYesOrNo && typeof value === "boolean")) continue;
      if (!prover.isImpossible(prover.where([{ ...part, op: "eq", right: literal(value as Json) }]))) continue;
      found.push(
        warning(
          "never-holds",
          part.at,
          `${part.left.text} is never ${shown(value)}.`,
          "Test for a value that its rules or its default give.",
        ),
      );
    }
  }

  if (Object.keys(model.decisions).length > 1) walk(everyPart(model), examine);
  return found;
}

function* onlyDefault({ name, at, mode, branches, fallback }: DecisionModel, { model }: Program): Iterable<Diagnostic> {
  const usual = fixedValue(fallback, model);
  if (usual === undefined || mode === "collect" || (mode === "sum" && usual !== 0)) return;
  const fixed = resultsOf(branches).map((value) => fixedValue(value, model));
  if (!fixed.length || fixed.some((value) => value === undefined || !equal(value, usual))) return;
  const message = `Every rule of ${quote(name)} gives its default, ${shown(usual)}, so the value never changes.`;
  yield warning("always-default", at, message, "Change the default or a rule's value, or remove the rules.");
}

function* unreachable(prover: Prover, document: RulesetDocument): Iterable<Diagnostic> {
  const { program } = prover;
  const { conditions, decisions } = program.model;
  const isSwitched = switchFinder(program.model);
  for (const body of Object.values(conditions)) {
    if (
      body.kind !== "constant" &&
      prover.isImpossible(prover.where([body], prover.scopeWith(["$params"]))) &&
      !isSwitched([body])
    )
      yield neverHolds(body);
  }
  for (const decision of Object.values(decisions)) {
    if (!decision.enabled) continue;
    yield* unreachableRules(decision, prover, "default" in (document.decisions?.[decision.name] ?? {}), isSwitched);
    yield* onlyDefault(decision, program);
  }
  for (const { enabled, when } of ownRules(program.model))
    if (enabled && prover.isImpossible(prover.where([when])) && !isSwitched([when])) yield neverHolds(when);
}

/** Conditions that never hold, and rules that make no difference. One that has a cause among `known` is not reported again. */
export function lintReach(prover: Prover, document: RulesetDocument, known: Diagnostic[]): Diagnostic[] {
  const values = valuesNeverGiven(prover);
  const explained = new Set(
    [...known, ...values].flatMap(({ pointer }) =>
      pointer.split("/").map((_, depth, steps) => steps.slice(0, depth + 1).join("/")),
    ),
  );
  return [
    ...values,
    ...[...unreachable(prover, document)].filter(
      ({ code, pointer }) => code !== "never-holds" || !explained.has(pointer),
    ),
  ];
}
