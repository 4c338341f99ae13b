import { type Accumulator, byNumber } from "../../language/model/aggregates.js";
import { held } from "../../language/values/intake.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { compare } from "../../language/values/order.js";
import { compileAggregate } from "../evaluate/aggregates.js";
import type { Frame } from "../evaluate/frame.js";
import { keyOfInputs } from "../evaluate/join-keys.js";
import { PARTITION_WEIGHT, tooManyMatches } from "../evaluate/match-quota.js";
import type { Program } from "../evaluate/program.js";
import { allOf } from "../plan/planner.js";
import { signature } from "../plan/signature.js";
import { bindsOf, type GroupPlan, type PatternStep, type Step } from "../plan/steps.js";
import { compileCandidates } from "./candidates.js";
import type { Pass, Places, Scan } from "./pass.js";

// Partial matches are kept only so that facts can change. Where they cannot, a rule's steps run as nested loops
// over the same hashed facts, which gives the matches in order and allocates almost nothing.

type Rows = unknown[][];
type FindRows = (frame: Frame, pass: Pass) => Rows;

const STOP: Scan = () => true;

/** A union has to know which facts are the same, and a scan sees only their values. */
export function canScan(steps: Step[]): boolean {
  return steps.every(
    (step) =>
      step.kind !== "call" ||
      (step.group.fold !== "union" && step.group.branches.every((branch) => canScan(branch.steps))),
  );
}

/** Makes the function that compiles the steps of a rule into a scan. */
export function scannerOf(program: Program): (steps: Step[]) => Scan {
  const known = new Map<string, number>();
  const places: Places = (description, slot) => obtain(known, signature(description, slot), () => known.size);

  function spend(pass: Pass, weight = 1): void {
    pass.allowance -= weight;
    if (pass.allowance < 0) throw tooManyMatches(pass.rule, program.settings.limits.matches);
  }

  function pattern({ kind, pattern: plan }: PatternStep, next: Scan): Scan {
    const { slot, tests } = plan;
    const find = compileCandidates(plan, places, program);
    const test = tests.length ? program.test(allOf(tests)) : null;
    const search =
      (onward: Scan): Scan =>
      (frame, pass) => {
        const values = find(frame, pass);
        for (let index = 0; index < values.length; index++) {
          frame.slots[slot] = held(values[index]);
          if (test && !test(frame)) continue;
          spend(pass);
          if (onward(frame, pass)) return true;
        }
        return false;
      };
    if (kind === "join") return search(next);
    const found = search(STOP);
    return (frame, pass) => found(frame, pass) === (kind === "exists") && next(frame, pass);
  }

  /** Runs a branch of a group, with `visit` in place of the rule's. */
  function through(scan: Scan, frame: Frame, pass: Pass, visit: () => void): void {
    const outer = pass.visit;
    pass.visit = visit;
    scan(frame, pass);
    pass.visit = outer;
  }

  function aggregation(plan: NonNullable<GroupPlan["aggregate"]>, scan: Scan): FindRows {
    const { aggregator, groups, of, pick } = compileAggregate(plan, program);
    return (frame, pass) => {
      const whole = groups.length ? null : aggregator(byNumber);
      const parts = whole ? null : new Map<Key, [unknown[], Accumulator]>();
      const openPart = (values: unknown[]): [unknown[], Accumulator] => {
        spend(pass, PARTITION_WEIGHT);
        return [values, aggregator(byNumber)];
      };
      let number = 0;
      through(scan, frame, pass, () => {
        const values = parts && groups.map((group) => group(frame));
        const accumulator = values ? obtain(parts, keyOf(values), () => openPart(values))[1] : whole;
        const value = of(frame);
        if (value !== null) accumulator?.add(value, number++, pick?.(frame));
      });
      if (whole) return [[whole.result()]];
      return [...(parts?.values() ?? [])]
        .map(([values, part]) => [...values, part.result()])
        .sort((a, b) => compare(a, b));
    };
  }

  function rowsOf({ fold, branches, width, aggregate }: GroupPlan): FindRows {
    const scans = branches.map(({ steps }) =>
      sequence(steps, width, fold === "optional" || aggregate ? undefined : STOP),
    );
    if (aggregate) return aggregation(aggregate, scans[0]);
    if (fold !== "optional")
      return (frame, pass) => (scans.some((scan) => scan(frame, pass)) === (fold === "not") ? [] : [[]]);
    return (frame, pass) => {
      const rows: Rows = [];
      through(scans[0], frame, pass, () => void rows.push([frame.slots[width]]));
      return rows.length ? rows : [[null]];
    };
  }

  function call({ group, params }: Step & { kind: "call" }, width: number, next: Scan): Scan {
    const find = rowsOf(group);
    const place = places({ group });
    const argument = params && program.expression(params);
    return (frame, pass) => {
      const { slots } = frame;
      if (argument) frame.slots = [argument(frame)];
      const key = keyOfInputs(group.inputs, frame.slots);
      pass.cache[place] ??= new Map();
      const rows =
        key === undefined
          ? find(frame, pass)
          : obtain(pass.cache[place] as Map<Key, Rows>, key, () => find(frame, pass));
      frame.slots = slots;
      for (const row of rows) {
        for (let index = 0; index < row.length; index++) slots[width + index] = row[index];
        spend(pass);
        if (next(frame, pass)) return true;
      }
      return false;
    };
  }

  function sequence([step, ...rest]: Step[], width: number, end: Scan = (_, pass) => pass.visit() === true): Scan {
    if (!step) return end;
    const next = sequence(rest, width + bindsOf(step), end);
    if (step.kind === "call") return call(step, width, next);
    if ("pattern" in step) return pattern(step, next);
    if (step.kind === "filter") {
      const test = program.test(allOf(step.tests));
      return (frame, pass) => test(frame) && next(frame, pass);
    }
    const value = program.expression(step.value);
    return (frame, pass) => {
      frame.slots[width] = value(frame);
      return next(frame, pass);
    };
  }

  return (steps) => sequence(steps, 0);
}
