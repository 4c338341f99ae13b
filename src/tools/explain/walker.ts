import { Fact } from "../../engine/rete/facts.js";
import type { Expression, Path, Pattern, Test } from "../../language/model/model.js";
import { LimitError } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { fold } from "./aggregate.js";
import { candidatesOf } from "./calculator.js";
import { type Finder, finderOf } from "./finder.js";
import { Leaves } from "./leaves.js";
import { helpForList } from "./notes.js";
import { mayBeMissing, Open, opposed, undecided, type Verdict } from "./open.js";
import { Probe } from "./probe.js";
import {
  anyOf,
  Binding,
  doubting,
  extend,
  inside,
  passing,
  type Row,
  sequenceVerdict,
  slotsOf,
  widthOf,
} from "./rows.js";
import { unite } from "./union.js";
import type { Values } from "./values.js";
import type { World } from "./world.js";

/** A join of more pairs than this is narrowed by the equalities written after it, as the engine would. */
const MAX_PAIRS_COUNTED = 10_000;
const MAX_FACTS_UNHASHED = 50;
/** A named condition with more parts than this is traced once for each set of parameters. */
const MAX_SIZE_REPEATED = 200;

/**
 * `thorough` goes on past a failure, to find all that stands in the way, and `beyond` is what it does there.
 * `brief` stops at the first, as is enough for each fact of a pattern.
 */
type Manner = "thorough" | "beyond" | "brief";

/** Finds the matches of conditions in the order written, with their doubts, and tells their probes what it sees. */
export class Walker {
  readonly leaves: Leaves;
  /** How many more steps it may take. */
  allowance = Infinity;
  /** Chooses the facts that a pattern on a collection tries, given the means to find those that it would. */
  choose = (_pattern: Pattern, find: () => readonly Fact[]): readonly Fact[] => find();
  readonly #finders = new Map<Probe, { facts: readonly Fact[]; find: Finder }>();
  readonly #probes = new Map<Test, Probe>();
  readonly #sizes = new Map<string, number>();
  /** The first match, if any, of each large named condition. */
  readonly named = new Map<string, Row[]>();
  /** Stands for a name that a failed or skipped condition would have bound. */
  readonly #unbound = new Fact(null);

  constructor(
    readonly world: World,
    readonly values: Values,
    readonly keepsGrounds = false,
  ) {
    this.leaves = new Leaves(values);
  }

  /** The matches of a condition that nobody traces. */
  matches(test: Test, rows: Row[]): Row[] {
    return this.walk(this.#probeOf(test), rows, "brief");
  }

  /** The members that a pattern tries, before any of its tests. */
  members(pattern: Test & Pattern, row: Row): Row[] {
    const bare = { ...pattern, where: [] };
    return this.#members(new Probe(bare, this.values.program.model), bare, row, 1, []).rows;
  }

  #probeOf(test: Test): Probe {
    return obtain(this.#probes, test, () => new Probe(test, this.values.program.model));
  }

  walk(probe: Probe, rows: Row[], manner: Manner, later: Probe[] = []): Row[] {
    const { test } = probe;
    let found: Row[] = [];
    if (test.kind === "all") found = this.#sequence(probe.children, rows, manner);
    else {
      const inner = rows.length > 1 ? "brief" : manner;
      const shared = rows.length > 1 && this.#isClosed(test, rows[0]) && this.#step(probe, inside(rows[0]), inner);
      for (const row of rows) {
        const made = shared
          ? shared.map(({ bound, doubts }) => doubting(extend(row, bound.slice(row.bound.length)), doubts))
          : this.#step(probe, row, inner, rows.length, later);
        this.spend(1 + made.length);
        for (const each of made) found.push(each);
      }
    }
    probe.asked = true;
    probe.holds ||= found.length > 0;
    if (manner !== "beyond") probe.matches = (probe.matches ?? 0) + found.length;
    return found;
  }

  spend(steps: number): void {
    this.allowance -= steps;
    if (this.allowance < 0) throw new LimitError("There were too many matches to trace them all.");
  }

  #value(expression: Expression, row: Row): unknown {
    this.values.calculations = [];
    return this.values.under(row.guard, () => this.values.value(expression, slotsOf(row)));
  }

  /** A group that reads no name from outside has one answer for all rows. */
  #isClosed(test: Test, row: Row): boolean {
    // Sharing the answer loses its grounds, which a fact's explanation needs.
    if (test.kind === "match" || this.keepsGrounds) return false;
    const { patterns, bound } = this.values.program.reads(test);
    return patterns && bound.every(({ root }) => (root as number) >= row.bound.length);
  }

  #sequence(parts: Probe[], start: Row[], manner: Manner): Row[] {
    let rows = start;
    let failed = false;
    for (const [index, part] of parts.entries()) {
      const later = part.test.kind === "match" ? parts.slice(index + 1) : [];
      const found = failed || manner === "beyond" ? this.#lookBeyond(part, rows) : this.walk(part, rows, manner, later);
      if (found.length) rows = found;
      else if (manner === "brief") return [];
      else {
        failed = true;
        const gaps = new Array<Fact>(widthOf(part.test)).fill(this.#unbound);
        rows = rows.map((row) => extend(row, gaps));
      }
    }
    return failed ? [] : rows;
  }

  /** Asks what the evaluation never would, so only where that calls no user code, and with errors ignored. */
  #lookBeyond(probe: Probe, rows: Row[]): Row[] {
    const { test } = probe;
    const { bound } = rows[0];
    const reads = this.values.program.reads(test);
    const blind = reads.dynamic
      ? bound.includes(this.#unbound)
      : reads.bound.some(({ root }) => bound[root as number] === this.#unbound);
    if (test.kind !== "all" && (blind || !this.leaves.isPure(test))) return [];
    try {
      const found = this.walk(probe, rows, "beyond");
      // A list that failed only for what was skipped in it has no answer.
      if (test.kind === "all" && !found.length)
        probe.asked = probe.children.some(({ asked, holds }) => asked && !holds);
      return found;
    } catch {
      return [];
    }
  }

  /** The row itself, if the condition has a match from it. */
  #witness(probe: Probe, row: Row, manner: Manner): Row[] {
    const found = this.walk(probe, [inside(row)], manner);
    return passing(extend(row, [], found[0]?.grounds), anyOf(found));
  }

  #step(probe: Probe, row: Row, manner: Manner, rivals = 1, later: Probe[] = []): Row[] {
    const { test } = probe;
    switch (test.kind) {
      case "constant":
        return test.holds ? [row] : [];
      case "sequence": {
        const [own, other] = [test.left, test.right].map(({ root }) => row.bound[root as number]);
        return passing(row, sequenceVerdict(test.op, own, other));
      }
      case "let": {
        const bound = new Binding(this.#value(test.value, row), this.values.answers);
        probe.sample ??= { actual: bound.value, calculations: this.values.calculations };
        return [extend(row, [bound])];
      }
      case "not": {
        const verdict = anyOf(this.walk(probe.children[0], [inside(row)], "brief"));
        return passing(row, opposed(verdict));
      }
      case "exists":
        return this.#witness(probe.children[0], row, manner);
      case "any":
        return this.#either(probe, row, manner);
      case "union":
        if (!test.names.length) return this.#either(probe, row, manner);
        return unite(
          test,
          row,
          probe.children.map((branch) => this.walk(branch, [inside(row)], manner)),
          this.values.answers,
        );
      case "ref": {
        const params = new Binding(this.#value(test.params, row), this.values.answers);
        const ask = (): Row[] => this.#witness(probe.children[0], { ...inside(row), bound: [params] }, manner);
        const shares = this.#sizeOf(test.name) > MAX_SIZE_REPEATED && this.values.answers.isClosed(params.held);
        const found = shares
          ? obtain(this.named, canonical([test.name, params.value, !this.values.params]), ask)
          : ask();
        return passing(extend(row, [], found[0]?.grounds), anyOf(found));
      }
      case "aggregate": {
        const { rows, misfit } = fold(test, row, this.walk(probe.children[0], [inside(row)], "brief"), this.values);
        if (rows.length) probe.sample ??= { actual: rows[0].bound.at(-1)?.value };
        if (misfit) probe.sample = { ...probe.sample, note: "type-mismatch" };
        return rows;
      }
      case "match": {
        const { rows } = this.#members(probe, test, inside(row), rivals, test.optional ? [] : later);
        for (const { bound } of rows) probe.noteFact(bound[test.slot]);
        const verdict = !test.optional || anyOf(rows);
        const none = passing(extend(row, [new Fact(null)]), opposed(verdict));
        return [...none, ...rows.map((each) => doubting(each, row.doubts))];
      }
      case "every": {
        const { rows, isList } = this.#members(probe, test, inside(row), rivals, []);
        const must = probe.children.at(-1) as Probe;
        const broken = rows.flatMap((member) => {
          const verdict = anyOf(this.walk(must, [inside(member)], "brief"));
          return passing(member, opposed(verdict));
        });
        for (const { bound } of broken) probe.noteFact(bound[test.slot]);
        const verdict = anyOf(broken);
        return passing(row, opposed(verdict)).flatMap((each) => passing(each, isList));
      }
      default: {
        const slots = slotsOf(row);
        const verdict = this.values.under(row.guard, () => this.leaves.verdict(test, slots));
        const tells = !probe.sample || (verdict && !probe.holds);
        if (tells && !this.values.answers.partial) probe.sample = this.#sample(test, slots, verdict as boolean);
        probe.holds ||= !!verdict;
        return passing(row, verdict);
      }
    }
  }

  #sizeOf(condition: string): number {
    const { reads, model } = this.values.program;
    return obtain(this.#sizes, condition, () => reads(model.conditions[condition]).size);
  }

  /** A side that cannot be shown, such as a cyclic value, leaves the answer as it is. */
  #sample(test: Test, slots: unknown[], holds: boolean): Probe["sample"] {
    try {
      return this.leaves.sample(test, slots, holds);
    } catch {
      return {};
    }
  }

  #either(probe: Probe, row: Row, manner: Manner): Row[] {
    const doubtful: Row[] = [];
    for (const part of probe.children) {
      const [found] = this.#witness(part, { ...inside(row), guard: row.guard ?? doubtful[0]?.guard }, manner);
      if (found && !found.doubts?.absent) return [extend(row, [], found.grounds)];
      if (found) doubtful.push(found);
    }
    return passing(row, anyOf(doubtful));
  }

  #stored(probe: Probe, pattern: Pattern, row: Row, rivals: number, later: Probe[]): readonly Fact[] {
    const facts = this.world.facts(pattern.source as string);
    const large = rivals > 1 && rivals * facts.length > MAX_PAIRS_COUNTED;
    // An index reads the keys of all the facts first, which would put the questions out of order.
    if (this.values.answers.partial && !large && facts.length < MAX_FACTS_UNHASHED) return facts;
    let known = this.#finders.get(probe);
    if (known?.facts !== facts) {
      const tests = large ? [...pattern.where, ...later.map(({ test }) => test)] : pattern.where;
      known = { facts, find: finderOf(facts, pattern, tests, this.values) };
      this.#finders.set(probe, known);
    }
    return known.find(slotsOf(row));
  }

  /** The members of the array at a path. What is missing is an empty list, and anything else is not a list. */
  #listed(probe: Probe, source: Path, row: Row): { members: readonly Fact[]; isList: Verdict } {
    const { answers } = this.values;
    let list = this.#value(source, row);
    if (!isArray(list) && !(list instanceof Open)) {
      const actual = answers.asItStands(list);
      const help = helpForList(actual, source);
      probe.sample ??= { actual, note: list === null ? "missing" : "type-mismatch", help };
      list = answers.refuse(list, "array", help);
    }
    const open = list instanceof Open ? list : undefined;
    const members = candidatesOf(list, answers).map(({ value, doubt }, index) => {
      const member = new Binding(value, answers, index);
      const absent = open && mayBeMissing(open) ? open.needs : doubt;
      if (open) member.doubts = { absent, many: !open.traits.candidates || open.traits.unbounded };
      return member;
    });
    return {
      members,
      isList: open ? !!open.traits.candidates || undecided(open.needs) : list === null || isArray(list),
    };
  }

  /** A row for each member that passes the pattern's own tests. */
  #members(probe: Probe, pattern: Pattern, row: Row, rivals: number, later: Probe[]): { rows: Row[]; isList: Verdict } {
    const { source, where } = pattern;
    const { members, isList } =
      typeof source === "string"
        ? { members: this.choose(pattern, () => this.#stored(probe, pattern, row, rivals, later)), isList: true }
        : this.#listed(probe, source, row);
    this.spend(members.length);
    const tests = probe.children.slice(0, where.length);
    const rows = members.flatMap((fact) => {
      const grounds = typeof source === "string" ? { collection: source, fact, earlier: row.grounds } : row.grounds;
      const member = doubting(extend(row, [fact], grounds), fact instanceof Binding ? fact.doubts : undefined);
      const passed = this.#sequence(tests, [inside(member)], "brief");
      return passing(extend(member, [], passed[0]?.grounds), anyOf(passed));
    });
    return { rows, isList };
  }
}
