import type { CompiledAggregate } from "../../engine/evaluate/aggregates.js";
import { compileAggregate } from "../../engine/evaluate/aggregates.js";
import type { Frame } from "../../engine/evaluate/frame.js";
import { Fact, identityOf } from "../../engine/rete/facts.js";
import type { Pattern, Test } from "../../language/model/model.js";
import { LimitError } from "../../language/values/errors.js";
import { isArray, mapMembers, plain } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { fold } from "./aggregate.js";
import { Leaves } from "./leaves.js";
import type { Probe } from "./probe.js";
import { compareRows, extend, type Row, widthOf } from "./rows.js";
import type { Finder, World } from "./world.js";

/** A join of more pairs than this is narrowed by the equalities written after it, as the engine would. */
const MAX_PAIRS_COUNTED = 10_000;
/** A named condition with more parts than this is traced once for each set of parameters. */
const MAX_SIZE_REPEATED = 200;

/**
 * `thorough` goes on past a failure, to find all that stands in the way, and `beyond` is what it does there.
 * `brief` stops at the first, as is enough for each fact of a pattern.
 */
type Manner = "thorough" | "beyond" | "brief";

/** Finds the matches of conditions in the order written, and tells their probes what it sees. */
export class Walker {
  readonly leaves: Leaves;
  /** How many more steps it may take. */
  allowance = Infinity;
  /** Chooses the facts that a pattern on a collection tries, given the means to find those that it would. */
  choose = (_pattern: Pattern, find: () => readonly Fact[]): readonly Fact[] => find();
  readonly #finders = new Map<Probe, Finder>();
  readonly #aggregates = new Map<Test, CompiledAggregate>();
  readonly #sizes = new Map<string, number>();
  /** The first match, if any, of each large named condition. */
  readonly named = new Map<string, Row[]>();
  /** Stands for a name that a failed or skipped condition would have bound. */
  readonly #unbound = new Fact(null);

  constructor(
    readonly world: World,
    readonly keepsGrounds = false,
  ) {
    this.leaves = new Leaves(world.program);
  }

  walk(probe: Probe, rows: Row[], manner: Manner, later: Probe[] = []): Row[] {
    const { test } = probe;
    let found: Row[] = [];
    if (test.kind === "all") found = this.#sequence(probe.children, rows, manner);
    else {
      const inner = rows.length > 1 ? "brief" : manner;
      const shared = rows.length > 1 && this.#isClosed(test, rows[0]) && this.#step(probe, rows[0], inner);
      for (const row of rows) {
        const made = shared
          ? shared.map(({ bound }) => extend(row, bound.slice(row.bound.length)))
          : this.#step(probe, row, inner, rows.length, later);
        this.#spend(1 + made.length);
        for (const each of made) found.push(each);
      }
    }
    probe.asked = true;
    probe.holds ||= found.length > 0;
    if (manner !== "beyond") probe.matches = (probe.matches ?? 0) + found.length;
    return found;
  }

  #spend(steps: number): void {
    this.allowance -= steps;
    if (this.allowance < 0) throw new LimitError("There were too many matches to trace them all.");
  }

  #load = ({ bound }: Row): Frame => {
    this.world.frame.slots = bound.map(({ value }) => value);
    return this.world.frame;
  };

  /** A group that reads no name from outside has one answer for all rows. */
  #isClosed(test: Test, row: Row): boolean {
    // Sharing the answer loses its grounds, which a fact's explanation needs.
    if (test.kind === "match" || this.keepsGrounds) return false;
    const { patterns, bound } = this.world.program.reads(test);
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
    const reads = this.world.program.reads(test);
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
    const [first] = this.walk(probe, [row], manner);
    return first ? [extend(row, [], first.grounds)] : [];
  }

  #step(probe: Probe, row: Row, manner: Manner, rivals = 1, later: Probe[] = []): Row[] {
    const { test } = probe;
    switch (test.kind) {
      case "constant":
        return test.holds ? [row] : [];
      case "let": {
        const actual = this.leaves.value(test.value, this.#load(row));
        probe.sample ??= { actual };
        return [extend(row, [new Fact(actual)])];
      }
      case "not":
        return this.walk(probe.children[0], [row], "brief").length ? [] : [row];
      case "exists":
        return this.#witness(probe.children[0], row, manner);
      case "any":
        return this.#either(probe, row, manner);
      case "union": {
        if (!test.names.length) return this.#either(probe, row, manner);
        const distinct = new Map<string, Row>();
        for (const [index, { slots }] of test.branches.entries()) {
          for (const { bound, grounds } of this.walk(probe.children[index], [row], manner)) {
            const kept = slots.map((slot) => bound[slot]);
            obtain(distinct, identityOf(kept), () => extend(row, kept, grounds));
          }
        }
        return [...distinct.values()].sort(compareRows);
      }
      case "ref": {
        const params = this.leaves.value(test.params, this.#load(row));
        const ask = (): Row[] => this.#witness(probe.children[0], { ...row, bound: [new Fact(params)] }, manner);
        const large = this.#sizeOf(test.name) > MAX_SIZE_REPEATED;
        const [found] = large ? obtain(this.named, canonical([test.name, params]), ask) : ask();
        return found ? [extend(row, [], found.grounds)] : [];
      }
      case "aggregate": {
        const compiled = obtain(this.#aggregates, test, () => compileAggregate(test, this.leaves.program));
        const { rows, misfit } = fold(compiled, row, this.walk(probe.children[0], [row], "brief"), this.#load);
        if (rows.length) probe.sample ??= { actual: rows[0].bound.at(-1)?.value };
        if (misfit) probe.sample = { ...probe.sample, note: "type-mismatch" };
        return rows;
      }
      case "match": {
        const rows = this.#members(probe, test, row, rivals, test.optional ? [] : later) ?? [];
        for (const { bound } of rows) probe.noteFact(bound[test.slot]);
        return rows.length || !test.optional ? rows : [extend(row, [new Fact(null)])];
      }
      case "every": {
        const members = this.#members(probe, test, row, rivals, []);
        const must = probe.children.at(-1) as Probe;
        const broken = members?.filter((member) => !this.walk(must, [member], "brief").length);
        for (const { bound } of broken ?? []) probe.noteFact(bound[test.slot]);
        return broken?.length === 0 ? [row] : [];
      }
      default: {
        const frame = this.#load(row);
        const holds = this.leaves.holds(test, frame);
        if (!probe.sample || (holds && !probe.holds)) probe.sample = this.#sample(test, frame, holds);
        probe.holds ||= holds;
        return holds ? [row] : [];
      }
    }
  }

  #sizeOf(condition: string): number {
    const { reads, model } = this.world.program;
    return obtain(this.#sizes, condition, () => reads(model.conditions[condition]).size);
  }

  /** A side that cannot be shown, such as a cyclic value, leaves the answer as it is. */
  #sample(test: Test, frame: Frame, holds: boolean): Probe["sample"] {
    try {
      return this.leaves.sample(test, frame, holds);
    } catch {
      return {};
    }
  }

  #either(probe: Probe, row: Row, manner: Manner): Row[] {
    for (const part of probe.children) {
      const found = this.#witness(part, row, manner);
      if (found.length) return found;
    }
    return [];
  }

  /** A row for each member that passes the pattern's own tests. Undefined if its path holds no array. */
  #members(probe: Probe, pattern: Pattern, row: Row, rivals: number, later: Probe[]): Row[] | undefined {
    const { source, where } = pattern;
    let members: readonly Fact[];
    if (typeof source === "string") {
      const makeFinder = (): Finder => {
        const large = rivals > 1 && rivals * this.world.facts(source).length > MAX_PAIRS_COUNTED;
        return this.world.finder(source, pattern, large ? [...where, ...later.map(({ test }) => test)] : where);
      };
      members = this.choose(pattern, () => obtain(this.#finders, probe, makeFinder)(this.#load(row)));
    } else {
      const actual = this.leaves.value(source, this.#load(row));
      if (!isArray(actual)) {
        probe.sample ??= { actual, note: actual === null ? "missing" : "type-mismatch" };
        return actual === null ? [] : undefined;
      }
      members = mapMembers(actual, (member, index) => new Fact(plain(member), index));
    }
    this.#spend(members.length);
    const tests = probe.children.slice(0, where.length);
    return members.flatMap((fact) => {
      const grounds = typeof source === "string" ? { collection: source, fact, earlier: row.grounds } : row.grounds;
      const member = extend(row, [fact], grounds);
      const [passed] = this.#sequence(tests, [member], "brief");
      return passed ? extend(member, [], passed.grounds) : [];
    });
  }
}
