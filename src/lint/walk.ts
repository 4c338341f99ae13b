import type { Branch, DecisionModel, Expression, SplitModel, Test } from "../language/model.js";

export type Part = Test | Expression | SplitModel;

/** Visits each condition and expression in a part of the model. It does not follow references. */
export function walk(part: unknown, visit: (part: Part) => void): void {
  if (typeof part !== "object" || part === null) return;
  const node = part as Part;
  if (node.kind) visit(node);
  if (node.kind !== "literal" && node.kind !== "path") for (const child of Object.values(node)) walk(child, visit);
}

/** What a decision evaluates. Its `meta` is left out, since that may look like anything. */
export function partsOf({ branches, fallback, offset, limit }: DecisionModel): unknown[] {
  return [branches, fallback, offset, limit];
}

/** Rules at every depth, each before its children. */
export function everyBranch(branches: Branch[]): Branch[] {
  return branches.flatMap((branch) => (branch.children ? [branch, ...everyBranch(branch.children)] : branch));
}
