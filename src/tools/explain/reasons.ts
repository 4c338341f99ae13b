import { NO_PARAMS } from "../../engine/evaluate/frame.js";
import type { Branch, DecisionModel, Expression, Term, Test } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { type Calculation, calculate } from "./calculator.js";
import { cellsOf, contentOf } from "./cells.js";
import { bare, type Needs, Open } from "./open.js";
import { anyOf, Binding, extend, inside, type Row, START, slotsOf, widthOf } from "./rows.js";
import type { Reason } from "./types.js";
import type { Values } from "./values.js";
import type { Walker } from "./walker.js";

/** How many members of a pattern are asked for their reasons. */
const MAX_MEMBERS = 100;
/** What a name stands for after the condition that would have bound it has failed. */
const UNBOUND = /* @__PURE__ */ new Open([]);

/** Gathers the wording of conditions that fail however the rest of the input is answered. */
export class Reasons {
  readonly #found = new Map<string, Reason>();
  readonly #visited = new Set<unknown>();

  constructor(
    readonly walker: Walker,
    /** For the text of a reason that reads something unanswered. */
    readonly finished: Values,
  ) {}

  get list(): Reason[] {
    return [...this.#found.values()];
  }

  /** Goes through the rules of a decision as far as the engine did. `stops` says where that was. */
  ofDecision({ branches, enabled, table }: DecisionModel, stops: (branch: Branch) => boolean): void {
    if (enabled && table) this.#ofTable(branches, stops);
    else if (enabled) this.#ofBranches(branches, [START], stops);
  }

  /** A row adds nothing if earlier rows had all its cells. */
  #ofTable(rows: Branch[], stops: (row: Branch) => boolean): void {
    const seen = new Set<unknown>();
    for (const row of rows) {
      const before = seen.size;
      for (const cell of cellsOf(row)) seen.add(contentOf(cell));
      if (seen.size > before && !this.walker.matches(row.when, [START]).length) this.ofFailure(row.when, [START]);
      if (stops(row)) return;
    }
  }

  #ofBranches(branches: Branch[], start: Row[], stops: (branch: Branch) => boolean): void {
    for (const branch of branches.filter(({ enabled }) => enabled)) {
      const rows = this.walker.matches(branch.when, start);
      if (!rows.length) this.ofFailure(branch.when, start);
      else if (branch.children) this.#ofBranches(branch.children, rows, stops);
      // A decision that is one formula has its conditions inside that.
      else if (branch.needsValue) this.#ofValue(branch.result as Expression, START);
      if (stops(branch)) return;
    }
  }

  #once(part: unknown): boolean {
    return this.#visited.size < this.#visited.add(part).size;
  }

  #text(otherwise: Expression, row: Row): string {
    const { values } = this.walker;
    const text = values.apart(() => values.value(otherwise, slotsOf(row)));
    if (!(text instanceof Open)) return text as string;
    const slots = row.bound.map(({ value }) => value);
    return this.finished.quietly(() => this.finished.value(otherwise, slots)) as string;
  }

  /** Adds the reasons of a condition that has no match from any of these rows. */
  ofFailure(test: Test, rows: Row[]): void {
    const { walker } = this;
    const { otherwise, label, at: pointer } = test;
    const text = otherwise ? this.#text(otherwise, rows[0]) : label;
    if (text !== undefined) {
      if (text) obtain(this.#found, text, () => ({ text, pointer }));
      return;
    }
    const some = rows.slice(0, MAX_MEMBERS);
    switch (test.kind) {
      case "all":
        this.#ofSequence(test.parts, rows);
        break;
      case "any":
      case "union":
        for (const part of "parts" in test ? test.parts : test.branches.map(({ body }) => body))
          this.ofFailure(part, rows);
        break;
      case "exists":
      case "aggregate":
        this.ofFailure("body" in test ? test.body : test.over, rows);
        break;
      case "ref": {
        const params = walker.values.value(test.params, slotsOf(rows[0]));
        this.#ofCondition(test.name, params, rows[0].guard);
        break;
      }
      case "match": {
        const members = some.flatMap((row) => walker.members(test, row));
        if (members.length) this.#ofSequence(test.where, members);
        break;
      }
      case "every":
        for (const member of walker.members(test, inside(rows[0]))) {
          const applies = test.where.every((part) => anyOf(walker.matches(part, [member])) === true);
          if (applies && !walker.matches(test.must, [member]).length) this.ofFailure(test.must, [member]);
        }
        break;
      case "formula":
        this.#ofValue({ kind: "calculated", term: test.term }, rows[0]);
        break;
      case "compare":
        if (!test.custom && test.op === "eq" && fixedValue(test.right, walker.values.program.model) === true)
          this.#ofValue(test.left, rows[0]);
        break;
    }
  }

  #ofSequence(parts: Test[], start: Row[]): void {
    let rows = start;
    for (const part of parts) {
      const found = this.walker.matches(part, rows);
      if (!found.length) this.ofFailure(part, rows);
      const gaps = Array.from({ length: widthOf(part) }, () => new Binding(UNBOUND, this.walker.values.answers));
      // The engine stops at a failure, so no user code is called after one.
      rows = found.length ? found : rows.map((row) => ({ ...extend(row, gaps), guard: UNBOUND.needs }));
    }
  }

  #ofCondition(name: string, params: unknown, guard?: Needs): void {
    const { answers, program } = this.walker.values;
    const bound = new Binding(params, answers);
    if (this.#once(canonical([name, bound.value])))
      this.ofFailure(program.model.conditions[name], [{ ...START, bound: [bound], guard }]);
  }

  #ofValue(value: Expression, row: Row): void {
    const { values } = this.walker;
    const term = value.kind === "calculated" ? value.term : value.kind === "path" ? value : undefined;
    if (term)
      this.#ofTerm(
        term,
        values.under(row.guard, () => calculate(term, slotsOf(row), values)),
      );
  }

  /** Follows a formula to the conditions and decisions whose being false made it what it is. */
  #ofTerm(term: Term, sheet: Calculation): void {
    const value = bare(sheet.values.get(term));
    const { values } = this.walker;
    const named = sheet.named.get(term);
    if (value === undefined || value === true || (value instanceof Open && term.kind !== "if")) return;
    if (term.kind === "condition") this.#ofCondition(term.name, NO_PARAMS);
    else if (named && this.#once(named)) this.#ofTerm(named.term, named);
    else if (term.kind === "and" || term.kind === "or" || term.kind === "if")
      for (const arg of term.args) this.#ofTerm(arg, sheet);
    else if (
      term.kind === "call" &&
      (term.name === "is true" || (term.name === "==" && sheet.values.get(term.args[1]) === true))
    ) {
      this.#ofTerm(term.args[0], sheet);
    } else if (term.kind === "path" && term.root === "$decision" && value === false && term.steps.length === 1) {
      const decision = values.program.model.decisions[term.steps[0]];
      const stops = ({ when }: Branch): boolean => anyOf(this.walker.matches(when, [START])) === true;
      const ask = (): void =>
        this.ofDecision(decision, (branch) => decision.branches.includes(branch) && !branch.children && stops(branch));
      if (this.#once(decision)) values.apart(ask, (decision.params && values.params) ?? null);
    }
  }
}
