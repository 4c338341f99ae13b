// Turns a tree into nested rules.
import { detach } from "../../../language/compile/detach.js";
import type { Condition, DecisionRule } from "../../../language/model/document.js";
import type { Diagnostic } from "../../../language/values/errors.js";
import type { Json } from "../../../language/values/json.js";
import { quote } from "../../../language/values/suggest.js";
import { asLiteral } from "../json.js";
import type { Formula } from "./labels.js";
import type { Reporter, TreeNode } from "./tree.js";

const MAX_LEVELS = 200;
/** A subtree is written out under each arrow that leads to it, which can double the size at each level. */
const MAX_RULES = 100_000;
/** A long text counts as one more rule for every so many characters. */
const RULE_LENGTH = 200;

interface Subtree {
  outcome: { value: Json } | { description?: string; rules: DecisionRule[] };
  /** Whether every input reaches a leaf. */
  total: boolean;
  levels: number;
  size: number;
}

/** A leaf is JSON where it parses, be it with curly quotes, and else text. */
function resultOf(text: string): Json {
  for (const spelling of [text, text.replace(/[“”„]/g, '"')]) {
    try {
      const faults: Diagnostic[] = [];
      const json = detach(JSON.parse(spelling), faults);
      // A number this long is a code, whose last digits a double would change.
      if (!faults.length && !(typeof json === "number" && Math.abs(json) > Number.MAX_SAFE_INTEGER)) return json;
    } catch {
      // It is not JSON in this spelling.
    }
  }
  return text;
}

function conditionOf(formula: Formula): Condition {
  if ("all" in formula) return { all: formula.all.map(conditionOf) };
  return "any" in formula ? { any: formula.any.map(conditionOf) } : { ...formula, value: asLiteral(formula.value) };
}

function subtreeOf({ cell, branches }: TreeNode, done: Map<TreeNode, Subtree>): Subtree {
  const size = 1 + cell.text.length / RULE_LENGTH;
  if (!branches.length) return { outcome: { value: asLiteral(resultOf(cell.text)) }, total: true, levels: 0, size };
  const rules: DecisionRule[] = [];
  const tree = { outcome: { ...(cell.text && { description: cell.text }), rules }, total: false, levels: 0, size };
  for (const [index, { arrow, formula, to }] of branches.entries()) {
    const { outcome, total, levels, size } = done.get(to) as Subtree;
    // Rules go on to the next sibling where no child matches, but a walk of the drawing never turns back.
    const deadEnd = "rules" in outcome && !total && index < branches.length - 1;
    rules.push({
      ...(formula && { when: conditionOf(formula) }),
      ...outcome,
      ...(deadEnd && { rules: [...outcome.rules, { description: "No arrow holds.", value: null }] }),
    });
    tree.total = !formula && total;
    tree.levels = Math.max(tree.levels, levels + 1);
    tree.size += size + arrow.text.length / RULE_LENGTH;
  }
  return tree;
}

/** Takes the nodes as `findTree` gives them. A tree that is too large is reported, and has no rules. */
export function rulesOf(nodes: TreeNode[], report: Reporter): { description?: string; rules: DecisionRule[] } {
  const done = new Map<TreeNode, Subtree>();
  for (const node of nodes) {
    const tree = subtreeOf(node, done);
    done.set(node, tree);
    if (tree.levels <= MAX_LEVELS && tree.size <= MAX_RULES) continue;
    const excess =
      tree.levels > MAX_LEVELS
        ? `is over ${MAX_LEVELS} levels deep`
        : `makes over ${MAX_RULES} rules, shared parts written out`;
    report.error("limit", node.cell, `The tree under ${quote(node.cell.text)} ${excess}.`);
    return { rules: [] };
  }
  const { outcome } = done.get(nodes[nodes.length - 1]) as Subtree;
  return "rules" in outcome ? outcome : { rules: [outcome] };
}
