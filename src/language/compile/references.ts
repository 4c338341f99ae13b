import type { Branch, Test } from "../model/model.js";
import { DECISION, type Reader } from "../model/reads.js";
import { components } from "../values/graph.js";
import { quote } from "../values/suggest.js";
import type { Checker } from "./checker.js";
import type { Owner } from "./owner.js";

/** The engines follow references by recursion, so their depth is limited like that of the document. */
const MAX_REFERENCE_DEPTH = 1024;

/** Some names for a message, each once, cut short if they are many. */
export function listed(all: readonly string[]): string {
  const names = [...new Set(all)];
  return names.slice(0, 20).map(quote).join(", ") + (names.length > 20 ? " and more" : "");
}

/** Reports cycles of named conditions, formulas and decisions. Returns false if they go too deep to be followed. */
export function checkReferences(checker: Checker): boolean {
  const { owners } = checker;
  const depths = new Map<string, number>();
  const lengths = new Map<string, number>();
  const targetsOf = (at: string): string[] => (owners.get(at) as Owner).uses.map(({ target }) => target);
  const users = [...owners.keys()].filter((at) => owners.get(at)?.uses.length);
  for (const { members, cyclic } of components(users, targetsOf)) {
    const group = members.map((at) => owners.get(at) as Owner);
    if (cyclic) {
      checker.report("cycle", members[0], `These depend on themselves: ${listed(group.map(({ name }) => name))}.`);
    }
    let depth = 0;
    for (const { uses } of group) {
      depth += uses.reduce(
        (most, { target, at, height = 0 }) =>
          Math.max(most, Math.max(at.split("/").length - 1, height) + (depths.get(target) ?? 0)),
        0,
      );
    }
    const targets = group.flatMap(({ uses }) => uses.map(({ target }) => lengths.get(target) ?? 0));
    const length = targets.reduce((most, each) => Math.max(most, each + 1), 0);
    if (depth > MAX_REFERENCE_DEPTH) {
      const message = `A chain of ${length} references starts here, which is too long to follow.`;
      const help = `Each counts for as many levels as it lies deep in the document, up to ${MAX_REFERENCE_DEPTH} in all.`;
      if (!cyclic) checker.report("limit", members[0], message, help);
      return false;
    }
    for (const at of members) {
      depths.set(at, depth);
      lengths.set(at, length);
    }
  }
  return true;
}

/** Reports rules that read a decision through a named condition or formula. */
export function checkDecisionReaders(checker: Checker, reads: Reader): void {
  const { owners, model } = checker;
  for (const { kind, uses } of owners.values()) {
    for (const { target, at } of kind === "rule" ? uses : []) {
      const { kind: what, name } = owners.get(target) as Owner;
      const { keys } = reads(what === "formula" ? model.formulas[name] : model.conditions[name]);
      if ([...keys].some((key) => key.startsWith(DECISION))) {
        checker.report("unknown-name", at, `This ${what} reads $decision, and only decisions can.`);
      }
    }
  }
}

/** Reports computed paths wherever the network has to know what is read. */
export function checkComputedPaths(checker: Checker, reads: Reader, conditions: Test[]): void {
  const { decisions, rules } = checker.model;
  const found = new Set<string | undefined>();
  const visit = (branches: Branch[], patternsAbove: boolean, dynamicAbove?: string): void => {
    for (const { when, children } of branches) {
      const { patterns, dynamic } = reads(when);
      if (patterns || patternsAbove) found.add(dynamic).add(dynamicAbove);
      visit(children ?? [], patterns || patternsAbove, dynamicAbove ?? dynamic);
    }
  };
  for (const { patterns, dynamic } of conditions.map(reads)) if (patterns) found.add(dynamic);
  for (const { branches } of Object.values(decisions)) visit(branches, false);
  for (const rule of rules) found.add(reads(rule).dynamic);
  for (const at of found) {
    if (at)
      checker.report(
        "dynamic-path",
        at,
        'In "rules", and beside "match" or "every", a path must be a non-empty literal.',
      );
  }
}
