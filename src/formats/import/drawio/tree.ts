// Finds the tree among the cells of a page, and says what keeps them from being one.
import { listed } from "../../../language/compile/references.js";
import { components } from "../../../language/values/graph.js";
import { appendTo, lazy, obtain } from "../../../language/values/maps.js";
import { quote } from "../../../language/values/suggest.js";
import type { Cell } from "./cells.js";
import { conditionIn, type Formula, negated, parseLabel } from "./labels.js";
import { findOverlap } from "./overlap.js";
import { answerOf, conditionAsked, type Questions } from "./questions.js";

export interface TreeNode {
  cell: Cell;
  /** In the order in which they are tried. */
  branches: Branch[];
}

/** An arrow. `else`, and a lone arrow with no label, have no formula. */
interface Branch {
  arrow: Cell;
  formula?: Formula;
  to: TreeNode;
}

export interface Reporter {
  error(code: "syntax" | "schema" | "cycle" | "limit", cell: Cell | undefined, message: string, help?: string): void;
  warn(cell: Cell | undefined, message: string, help?: string): void;
}

const LABEL_HELP = 'Write it like age < 50 AND plan == "pro", or else.';

/** The cells that a reader sees, by id, with the labels that are child cells moved onto their arrows and shapes. */
function visibleCells(cells: Cell[], report: Reporter): Map<string | undefined, Cell> {
  const byId = new Map<string | undefined, Cell>();
  const children = new Map<string | undefined, Cell[]>();
  for (const cell of cells) {
    if (obtain(byId, cell.id, () => cell) !== cell) report.error("schema", cell, "Another cell has the same id.");
    appendTo(children, cell.parent, cell);
  }
  const hidden = new Set(cells.filter((cell) => cell.hidden));
  for (const cell of hidden)
    report.warn(cell, `${quote(cell.text)} is hidden, and is left out with all that it holds.`);
  for (const cell of hidden) {
    byId.delete(cell.id);
    for (const child of children.get(cell.id) ?? []) hidden.add(child);
  }
  const joined = new Set(cells.flatMap(({ from, to }) => [from, to]));
  for (const owner of byId.values()) {
    // A shape with no text of its own may have a text box inside it.
    const isLabel = ({ kind, remark, id }: Cell): boolean =>
      owner.kind === "arrow"
        ? kind === "shape"
        : joined.has(owner.id) && !owner.text && remark === "text" && !joined.has(id);
    const labels = (children.get(owner.id) ?? []).filter((label) => isLabel(label) && byId.delete(label.id));
    owner.text = [owner, ...labels].flatMap(({ text }) => text || []).join(" ");
  }
  return byId;
}

const targetsOf = ({ branches }: TreeNode): TreeNode[] => branches.map(({ to }) => to);

/** What messages call a cell. */
const named = ({ text, id }: Cell): string => (text ? quote(text) : `the unlabelled cell ${quote(id)}`);

/** The shapes that arrows join. */
function connect(cells: Map<string | undefined, Cell>, report: Reporter): TreeNode[] {
  const nodes = new Map<Cell, TreeNode>();
  const nodeOf = (cell: Cell): TreeNode => obtain(nodes, cell, () => ({ cell, branches: [] }));
  for (const arrow of cells.values()) {
    if (arrow.kind !== "arrow") continue;
    const [from, to] = [arrow.from, arrow.to].map((id) =>
      cells.get(id)?.kind === "shape" ? cells.get(id) : undefined,
    );
    const isDecoration = !arrow.text && (from?.remark === "note" || to?.remark === "note" || !(from || to));
    if (isDecoration) continue;
    if (from && to) nodeOf(from).branches.push({ arrow, to: nodeOf(to) });
    else {
      const message = `${arrow.text ? `The arrow ${quote(arrow.text)}` : "An arrow"} ${from ? "ends" : "starts"} at no shape.`;
      report.error("schema", arrow, message, "Drag its loose end onto a shape, until the shape is outlined.");
    }
  }
  const containers = new Set([...cells.values()].map(({ parent }) => parent));
  for (const cell of cells.values()) {
    if (cell.kind !== "shape" || !cell.text || nodes.has(cell) || containers.has(cell.id)) continue;
    // A title or a note is no loss, but bare text that reads as a condition was meant for an arrow.
    if (!cell.remark || (cell.remark === "text" && conditionIn(cell.text))) {
      report.warn(cell, `${quote(cell.text)} is joined to nothing, and is left out.`);
    }
  }
  return [...nodes.values()];
}

/** Whether a walk can meet the words of a shape twice, so that they must stand for different questions. */
function isRepeated(text: string, nodes: TreeNode[]): boolean {
  const askers = nodes.filter(({ cell, branches }) => cell.text === text && branches.length);
  const below = new Set(askers.length > 1 ? askers.flatMap(targetsOf) : []);
  for (const node of below) for (const target of targetsOf(node)) below.add(target);
  return askers.some((node) => below.has(node));
}

/** The test that a shape puts to its Yes and No arrows. */
function testOf({ cell }: TreeNode, keyOf: (text: string) => string, report: Reporter): (answer: boolean) => Formula {
  const condition = conditionAsked(cell.text);
  if (condition) return (answer) => (answer ? condition : negated(condition));
  if (!cell.text) report.error("schema", cell, "Arrows say Yes or No, but this shape has no question written in it.");
  else if (/[<>=≤≥≠]/.test(cell.text))
    report.warn(cell, `${quote(cell.text)} cannot be read as a condition, so it is asked as a question.`, LABEL_HELP);
  const fact = keyOf(cell.text);
  return (value) => ({ fact, op: "eq", value });
}

function readBranches(node: TreeNode, keyOf: (text: string) => string, report: Reporter): void {
  const { cell, branches } = node;
  const otherwise: Branch[] = [];
  const test = lazy(() => testOf(node, keyOf, report));
  for (const branch of branches) {
    const { arrow } = branch;
    const answer = answerOf(arrow.text);
    if (answer !== undefined) branch.formula = test()(answer);
    else if (arrow.text ? arrow.text.toLowerCase() === "else" : branches.length === 1) otherwise.push(branch);
    else if (!arrow.text) report.error("syntax", arrow, `An arrow from ${named(cell)} has no label.`, LABEL_HELP);
    else {
      try {
        branch.formula = parseLabel(arrow.text);
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        report.error("syntax", arrow, `The label ${quote(arrow.text)} cannot be read. ${error.message}`, LABEL_HELP);
      }
    }
  }
  if (otherwise[1]) report.error("schema", otherwise[1].arrow, `A second "else" leaves ${named(cell)}.`);
  if (!branches.length && !cell.text) report.error("schema", cell, "This leaf has no result written in it.");
  node.branches = [...branches.filter(({ formula }) => formula), ...otherwise];

  const overlap = findOverlap(branches.flatMap(({ formula }) => formula ?? []));
  if (overlap === "unknown") {
    report.warn(cell, `Several arrows from ${named(cell)} may hold at once. The first one drawn is taken.`);
  } else if (overlap) {
    const [first, second] = overlap.map((index) => node.branches[index].arrow);
    report.warn(second, `${quote(first.text)} and ${quote(second.text)} can both hold. The first of them is taken.`);
  }
}

/** The nodes of a page, each after those that it leads to, so that the root is last. */
export function findTree(cells: Cell[], questions: Questions, report: Reporter): TreeNode[] {
  const nodes = connect(visibleCells(cells, report), report);
  const reached = new Set(nodes.flatMap(targetsOf));
  const [root, ...others] = nodes.filter((node) => !reached.has(node));
  for (const { cell } of others) {
    const message = `No arrow leads to ${named(cell)}, so it is a second root, beside ${named(root.cell)}.`;
    report.error("schema", cell, message, "Draw an arrow to it, or move it to a page of its own.");
  }
  const groups = components(nodes, targetsOf);
  for (const { members } of groups.filter(({ cyclic }) => cyclic)) {
    const { arrow } = members[members.length - 1].branches.find(({ to }) => members.includes(to)) as Branch;
    const shapes = listed(members.map(({ cell }) => cell.text || `#${cell.id}`));
    report.error(
      "cycle",
      arrow,
      `${arrow.text ? `The arrow ${quote(arrow.text)}` : "An arrow"} is part of a cycle through ${shapes}.`,
    );
  }
  const texts = nodes.flatMap(({ cell, branches }) => [cell, ...branches.map(({ arrow }) => arrow)]);
  questions.note(texts.flatMap(({ text }) => conditionAsked(text) ?? []));
  const repeated = new Map<string, boolean>();
  const keyOf = (text: string): string =>
    questions.keyOf(
      text,
      obtain(repeated, text, () => isRepeated(text, nodes)),
    );
  for (const node of nodes) readBranches(node, keyOf, report);
  return groups.flatMap(({ members }) => members);
}
