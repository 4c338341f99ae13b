import { frameOf } from "../../engine/evaluate/frame.js";
import type { Program } from "../../engine/evaluate/program.js";
import { signature } from "../../engine/plan/signature.js";
import type { Branch, DecisionModel, Term, Test } from "../../language/model/model.js";
import { type Diagnostic, RuleloomError } from "../../language/values/errors.js";
import { obtain } from "../../language/values/maps.js";
import { quote } from "../../language/values/suggest.js";
import type { Case } from "../analysis/answers.js";
import type { Prover } from "../analysis/prover.js";
import { bestCut, sideOf } from "../analysis/solver/boxes.js";
import type { Proposition } from "../analysis/solver/linear.js";
import { presenceOf } from "../describe/walk.js";
import type { Shadows } from "./shadows.js";
import { caseText, warning } from "./warning.js";

const MAX_OVERLAPS = 20;
const MAX_PAIRS_FOR_A_ROW = 200;
const MAX_BOXES_TESTED = 4000;
/** More rows than this are parted by a cut before the solver sees them. */
const ROWS_AT_ONCE = 16;

const textOf = (given: Case, { world }: Prover): string =>
  caseText(world.readsClock ? given : { ...given, now: undefined });

/** Whether the engine finds that a test holds. Undefined if it cannot tell without running rules, or fails. */
function holdsFor(program: Program, test: Test, { input, params, now }: Case): boolean | undefined {
  const { keys } = program.reads(test);
  if (program.model.rules.some(({ writes }) => writes.some((key) => keys.has(key)))) return undefined;
  try {
    return program.test(test)(frameOf(input, params, now, program.context()));
  } catch (error) {
    if (error instanceof RuleloomError) return undefined;
    throw error;
  }
}

function* overlapsIn({ at, name }: DecisionModel, rows: Branch[], shadows: Shadows): Iterable<Diagnostic> {
  const { prover, conditions } = shadows;
  let [count, doubt] = [0, ""];
  for (const [place, row] of rows.entries()) {
    const { places, isComplete } = shadows.meeting(conditions[place], place, MAX_PAIRS_FOR_A_ROW, MAX_BOXES_TESTED);
    if (!isComplete) doubt ||= `${quote(row.id)} and all the rows before it`;
    for (const earlier of places.sort((a, b) => a - b)) {
      const pair = [rows[earlier], row];
      const names = pair.map(({ id }) => quote(id)).join(" and ");
      const both = prover.world.and(conditions[earlier], conditions[place]);
      const finding = prover.find(both, (given) => pair.every(({ when }) => holdsFor(prover.program, when, given)));
      if (finding.kind === "unknown") doubt ||= names;
      if (finding.kind !== "found") continue;
      yield warning(
        "overlap",
        row.at,
        `The table is unique, but ${names} both match ${textOf(finding.given, prover)}.`,
        "Narrow one of them.",
      );
      if (++count === MAX_OVERLAPS) return;
      break;
    }
  }
  if (!doubt || count) return;
  const help = "Cells with patterns, products or custom code are not looked into.";
  yield warning(
    "unproved",
    `${at}/table/unique`,
    `It is not proved that the rows of ${quote(name)} are unique: ${doubt} may overlap.`,
    help,
  );
}

function comparisonsIn(term: Term): Term[] {
  const isJunction = term.kind === "and" || term.kind === "or" || (term.kind === "call" && term.name === "not");
  return isJunction
    ? term.args.flatMap(comparisonsIn)
    : term.kind === "call" && term.name === "is missing"
      ? []
      : [term];
}

/** A test that each column has a value of the right type, which is one for which some cell's comparison is not missing. */
function isWellTyped(rows: Branch[]): Test {
  const columns = new Map<string, Map<string, Term>>();
  const seen = new Set<Term>();
  const kindOf = (term: Term): string =>
    signature(term).replace(
      /"literal":"(\\"|\[\\"|)(?:\\.|[^"])*"/g,
      (whole, start) => start + /true|false/.test(whole),
    );
  for (const { when } of rows) {
    for (const cell of (when as Test & { kind: "all" }).parts) {
      if (cell.kind !== "formula" || seen.size === seen.add(cell.term).size) continue;
      const kinds = obtain(columns, cell.at.slice(cell.at.lastIndexOf("/")), () => new Map());
      for (const term of comparisonsIn(cell.term)) obtain(kinds, kindOf(term), () => term);
    }
  }
  const isAnswered = (kinds: Map<string, Term>): Term => ({
    kind: "or",
    args: [...kinds.values()].map((term) => presenceOf(term)),
  });
  return {
    kind: "formula",
    term: { kind: "and", args: [...columns.values()].filter(({ size }) => size).map(isAnswered) },
    at: "",
  };
}

function gapIn(rows: Branch[], { prover, conditions }: Shadows): Case | undefined {
  const { program, world, boxOf } = prover;
  const typed = isWellTyped(rows);
  const isGap = (given: Case): boolean =>
    !!holdsFor(program, typed, given) && rows.every(({ when }) => holdsFor(program, when, given) === false);
  const regions: [Proposition, Proposition[]][] = [[prover.where([typed]), conditions]];
  // Each row that a cut goes through is on both sides of it, so the cuts are counted.
  for (let left = rows.length, next = regions.pop(); next; next = regions.pop()) {
    const [region, inside] = next;
    const cut = inside.length > ROWS_AT_ONCE && left-- > 0 && bestCut(inside.map(boxOf));
    if (cut) {
      for (const side of [1, -1])
        regions.push([world.and(region, side * cut.floor), inside.filter((row) => sideOf(boxOf(row), cut) !== -side)]);
      continue;
    }
    const finding = prover.find(world.all([region, ...inside.map((row) => -row)]), isGap);
    if (finding.kind === "found") return finding.given;
  }
  return undefined;
}

/** `rows` are those that can match, in the order in which `shadows` has their conditions. */
export function* lintTable(
  decision: DecisionModel,
  rows: Branch[],
  shadows: Shadows,
  hasDefault: boolean,
): Iterable<Diagnostic> {
  const { name, at, mode, table } = decision;
  if (table?.unique) yield* overlapsIn(decision, rows, shadows);
  const gap = mode === "first" && !hasDefault && rows.length > 0 && gapIn(rows, shadows);
  if (gap)
    yield warning(
      "gap",
      `${at}/table`,
      `No row of ${quote(name)} matches ${textOf(gap, shadows.prover)}.`,
      'Add a row, widen one, or give the decision a "default".',
    );
}
