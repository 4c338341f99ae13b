import type { Program } from "../../engine/evaluate/program.js";
import {
  type Branch,
  type DecisionModel,
  type Expression,
  literal,
  type Model,
  ownRules,
  type Path,
  type SplitModel,
  type Term,
  type Test,
  type Variable,
} from "../../language/model/model.js";
import { DECISION, partsOf } from "../../language/model/reads.js";
import { type Fields, isArray } from "../../language/values/json.js";

export type Part = Test | Expression | Term | SplitModel;

/** Visits each condition and expression in a part of the model. It does not follow references. */
export function walk(part: unknown, visit: (part: Part) => void): void {
  if (typeof part !== "object" || part === null) return;
  const node = part as Part;
  if (node.kind) visit(node);
  if (node.kind === "literal" || node.kind === "path") return;
  if (isArray(part)) for (const child of part) walk(child, visit);
  // A decision's `meta` may look like anything, and a lowered formula would be met twice.
  else for (const key in part) if (key !== "meta" && key !== "lowered") walk((part as Fields)[key], visit);
}

export const isRead = (part: Part): part is Path | Variable => part.kind === "path" || part.kind === "variable";

/** It works out a path during the call, and so may read anything. */
export const readsAnything = (part: Part): boolean => part.kind === "lookup" && !!part.scope && !part.known;

/** All that a document evaluates, as it was written. */
export function everyPart(model: Model): unknown[] {
  return [
    Object.values(model.formulas),
    Object.values(model.conditions),
    Object.values(model.decisions).map(partsOf),
    ownRules(model),
    model.machines,
  ];
}

/** Rules at every depth, each before its children. */
export function everyBranch(branches: Branch[], found: Branch[] = []): Branch[] {
  for (const branch of branches) {
    found.push(branch);
    if (branch.children) everyBranch(branch.children, found);
  }
  return found;
}

/** Every expression that can give a decision's value, or a part of it, but for the default. */
export function resultsOf(branches: Branch[]): Expression[] {
  return everyBranch(branches).flatMap(({ result }) => (result?.kind === "split" ? result.values : (result ?? [])));
}

/** The decisions whose values a part reads, by itself or in its named conditions. */
export function decisionsReadBy(part: unknown, { model, reads }: Program): DecisionModel[] {
  const keys = [...reads(part).keys].filter((key) => key.startsWith(DECISION));
  return keys.flatMap((key) => model.decisions[key.slice(DECISION.length)] ?? []);
}

/** Whether a value is the result of a formula. */
export const isCalculated = (part: Part): boolean =>
  part.kind === "calculated" || (part.kind === "path" && part.root === "$formula");

/** The formula `term is not missing`. */
export function presenceOf(term: Term, at = ""): Term {
  const call = (name: string, arg: Term): Term => ({ kind: "call", name, args: [arg], at, position: 0 });
  return call("not", call("is missing", term));
}

/** The rules that give values, each with the way to it: those that it is nested in, and then itself. */
export function leavesOf(branches: Branch[], above: Branch[] = []): [leaf: Branch, way: Branch[]][] {
  return branches.flatMap((branch) =>
    branch.children ? leavesOf(branch.children, [...above, branch]) : [[branch, [...above, branch]]],
  );
}

/**
 * A split matches only where it has a key, just as a full rollout does, and the formula of a decision only where it has
 * a result. Other rules have no such test.
 */
export function keyTestOf({ result, at, needsValue }: Branch): Test | undefined {
  if (needsValue) {
    const term = result?.kind === "calculated" ? result.term : (result as Term);
    return { kind: "formula", term: presenceOf(term, at), at: `${at}/formula` };
  }
  if (result?.kind !== "split") return undefined;
  const { by } = result;
  return {
    kind: "rollout",
    by,
    salt: "",
    percent: literal(100),
    at: `${at}/split/by`,
    label: `${by.text} is a key to split by`,
  };
}

/** Whether any answer of a ruleset may depend on the clock. */
export function readsClock({ model, reads }: Program): boolean {
  const parts = [Object.values(model.decisions).map(partsOf), model.rules];
  return Object.values(model.collections).some(({ time }) => time) || reads(parts).keys.has("$now");
}
