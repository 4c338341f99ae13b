import type { Program } from "../../engine/evaluate/program.js";
import { internalsOf } from "../../engine/internals.js";
import type { Goal, Loop, LoopGroup, LoopStep } from "../../engine/plan/loops.js";
import { allOf } from "../../engine/plan/patterns.js";
import { indexRules } from "../../engine/plan/rule-index.js";
import type { GroupPlan, PatternPlan, Step } from "../../engine/plan/steps.js";
import type { ReteMatcher } from "../../engine/rete/matcher.js";
import { conjuncts } from "../../language/model/conjuncts.js";
import type { Branch, Expression, Test } from "../../language/model/model.js";
import { constantText, describe, sourceText, valueText } from "../describe/describe.js";
import { printable } from "../describe/text.js";

/** How a decision is worked out in a single call. Lines that belong to another are indented under it. */
export interface DecisionPlan {
  decision: string;
  route: "direct" | "loops" | "network" | "session";
  lines: string[];
}

const ROUTES: Record<DecisionPlan["route"], string> = {
  direct: "its tests are made directly",
  loops: "its patterns run as loops",
  network: "some of its patterns run on the shared network",
  session: "its rules run first, on the shared network",
};

const VERBS = { join: "each of", exists: "some of", not: "none of" };

const FOLDS: Record<GroupPlan["fold"], string> = {
  not: "no match of",
  exists: "some match of",
  any: "some match of any of",
  union: "each match of any of",
  reordered: "in this order",
  optional: "each match, or none, of",
  aggregate: "over",
};

const under = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
const testsText = (tests: Test[]): string => tests.map(describe).join(" and ");

function patternLines(kind: Loop["kind"], pattern: Omit<PatternPlan, "constants"> & Partial<PatternPlan>): string[] {
  const { source, constants = [], keys, filters, tests, range } = pattern;
  const pair = ({ own, other }: { own: Expression; other: Expression }, sign: string): string =>
    `${valueText(own)} ${sign} ${valueText(other)}`;
  const hashed = [
    ...constants.map(({ steps, constant }) => constantText(steps, constant)),
    ...keys.map((key) => pair(key, "=")),
  ];
  const bounds = [range?.below && pair(range.below, "up to"), range?.above && pair(range.above, "from")].filter(
    Boolean,
  );
  return [
    `${VERBS[kind]} ${sourceText(source)}`,
    ...under([
      ...(hashed.length ? [`hash index: ${hashed.join(", ")}`] : []),
      ...(bounds.length ? [`sorted index: ${bounds.join(", ")}`] : []),
      ...(filters.length + tests.length ? [`test: ${testsText([...filters, ...tests])}`] : []),
    ]),
  ];
}

class PlanWriter {
  /** The derived collections that the loops so far ask for. */
  readonly goals = new Set<Goal>();
  usesNetwork = false;

  constructor(
    readonly program: Program,
    readonly decision: string,
    readonly inSession: boolean,
  ) {}

  steps(steps: (Step | LoopStep)[]): string[] {
    return steps.flatMap((step) => {
      if (step.kind === "filter") return `test: ${testsText(step.tests)}`;
      if (step.kind === "sequence") return `test: ${testsText([step])}`;
      if (step.kind === "let" || step.kind === "derive") return `${step.kind} ${valueText(step.value)}`;
      if (step.kind === "group") return this.#group(step, step.branches);
      if (step.kind === "call")
        return this.#group(
          step.group,
          step.group.branches.map((branch) => branch.steps),
        );
      if ("pattern" in step) return patternLines(step.kind, step.pattern);
      if (step.demand) this.goals.add(step.demand.goal);
      return patternLines(step.kind, step);
    });
  }

  #group(group: GroupPlan | LoopGroup, branches: (Step | LoopStep)[][]): string[] {
    const { fold, aggregate } = group;
    const result = aggregate && `${aggregate.fold}${aggregate.of ? ` of ${valueText(aggregate.of)}` : ""} `;
    const sorted = "sorts" in group && group.sorts ? ", and then sorted into match order" : "";
    const bodies = branches.flatMap((steps, index) => [...(index ? ["or"] : []), ...under(this.steps(steps))]);
    return [`${result ?? ""}${FOLDS[fold]}${sorted}:`, ...bodies];
  }

  rules(branches: Branch[]): string[] {
    const { program, decision } = this;
    const matcher = program.matcher as ReteMatcher;
    const enabled = branches.filter((branch) => branch.enabled);
    const index = indexRules(
      enabled.map(({ when }) => when),
      program,
    );
    const lines = enabled.flatMap((branch) => {
      const route = matcher.routes(decision).get(branch);
      if (branch.children) return this.rules(branch.children);
      if (!route) return [];
      const loops = this.inSession ? undefined : matcher.loopsOf(branch, decision);
      this.usesNetwork ||= !loops;
      const guard = conjuncts(route.guard);
      const steps = this.steps(loops ?? matcher.built().plan(route.rest));
      return [
        `rule ${JSON.stringify(branch.id)}, ${loops ? "as loops" : "on the network"}:`,
        ...under([...(guard.length ? [`test: ${describe(allOf(guard))}`] : []), ...steps]),
      ];
    });
    return index
      ? [`${enabled.length} rules, looked up by ${index.subjects.map(valueText).join(", ")}`, ...lines]
      : lines;
  }

  /** The set grows as it is walked, by the goals that each derivation asks for in turn. */
  derivations(): string[] {
    const lines: string[] = [];
    for (const { collection, fields, derivations } of this.goals) {
      lines.push(
        `${collection}, derived ${fields.length ? `on demand for a given ${fields.join(" and ")}` : "whole"}:`,
      );
      for (const { rule, loops } of derivations())
        lines.push(...under([`rule ${JSON.stringify(rule)}:`, ...under(this.steps(loops))]));
    }
    return lines;
  }
}

export function planOfDecision(rules: unknown, decision: string): DecisionPlan {
  const { program, runsEngine } = internalsOf(rules);
  const { branches } = program.modelOf(decision);
  const writer = new PlanWriter(program, decision, runsEngine(decision));
  const lines = [...writer.rules(branches), ...writer.derivations()];
  const hasPatterns = (program.matcher as ReteMatcher).routes(decision).size > 0;
  const route = writer.inSession ? "session" : writer.usesNetwork ? "network" : hasPatterns ? "loops" : "direct";
  return { decision, route, lines };
}

export function formatPlan({ decision, route, lines }: DecisionPlan): string {
  return [`${decision}: ${ROUTES[route]}`, ...under(lines)].map(printable).join("\n");
}
