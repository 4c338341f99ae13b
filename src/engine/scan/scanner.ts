// Runs a plan of loops as closures.

import { held } from "../../language/values/intake.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { compileAggregate } from "../evaluate/aggregates.js";
import { type Frame, fork } from "../evaluate/frame.js";
import { compileInterval, compileKey, keyOfInputs } from "../evaluate/join-keys.js";
import type { Program } from "../evaluate/program.js";
import type { Derivation, Goal, Loop, LoopGroup, LoopStep } from "../plan/loops.js";
import { allOf } from "../plan/patterns.js";
import { type Demand, demand, type Relation } from "./derive.js";
import { countMatch, type Pass } from "./pass.js";
import { Aggregation, NO_ROWS, ONE_ROW, type Rows, sortRows, tableAt } from "./rows.js";
import { type KeyOfMember, membersOf, narrow, select, statedFacts } from "./select.js";

/** Finds the matches that follow from the names in the frame. Returns true if it was stopped. */
export type Scan = (frame: Frame, pass: Pass) => boolean;

const STOP: Scan = () => true;
const VISIT: Scan = (_, pass) => pass.visit?.() === true;

/** Runs a branch of a group, with `visit` in place of the rule's. */
function through(scan: Scan, frame: Frame, pass: Pass, visit: () => void): void {
  const outer = pass.visit;
  pass.visit = visit;
  scan(frame, pass);
  pass.visit = outer;
}

export class Scanner {
  readonly #demands = new Map<Goal, Demand>();

  constructor(readonly program: Program) {}

  demandOf(goal: Goal): Demand {
    const compile = ({ loops, ...derivation }: Derivation) => ({
      ...derivation,
      run: this.scanOf(loops, derivation.takes.length),
    });
    return obtain(this.#demands, goal, () => ({ ...goal, derivations: lazy(() => goal.derivations().map(compile)) }));
  }

  scanOf([step, ...rest]: LoopStep[], width = 0, end = VISIT): Scan {
    if (!step) return end;
    const { program } = this;
    const next = this.scanOf(
      rest,
      width + (step.kind === "group" ? step.binds : +(step.kind === "join" || step.kind === "let")),
      end,
    );
    if (step.kind === "group") return this.#group(step, width, next);
    if ("source" in step) return this.#loop(step, next);
    if (step.kind === "filter") {
      const test = program.test(allOf(step.tests));
      return (frame, pass) => test(frame) && next(frame, pass);
    }
    const value = program.expression(step.value);
    if (step.kind === "derive") {
      return (frame, pass) => {
        (pass.kept[step.place] as Relation).add(frame, pass, value(frame));
        return false;
      };
    }
    return (frame, pass) => {
      frame.slots[width] = value(frame);
      if (pass.ordinals) pass.ordinals[width] = 0;
      return next(frame, pass);
    };
  }

  #loop(loop: Loop, next: Scan): Scan {
    const { program } = this;
    const { kind, source, slot, keys, filters, tests, range, places, demand: wanted } = loop;
    const [listPlace, hashPlace, sortedPlace] = places;
    const on =
      <T>(evaluate: (frame: Frame) => T) =>
      (member: unknown, frame: Frame): T => {
        frame.slots[slot] = member;
        return evaluate(frame);
      };
    const [passes, test] = [filters, tests].map((some) => some.length > 0 && program.test(allOf(some)));
    const [ownKey, otherKey] = (["own", "other"] as const).map((side) => compileKey(keys, side, program));
    const keyInFrame: typeof ownKey = passes ? (frame) => (passes(frame) ? ownKey(frame) : undefined) : ownKey;
    const keyOfMember: KeyOfMember = on(keyInFrame);
    const isHashed = keys.length > 0 || passes || range;
    const [ownInterval, otherInterval] = (["own", "other"] as const).map((side) =>
      compileInterval(range ?? {}, side, program),
    );
    const [intervalOf, accepts] = [on(ownInterval), kind !== "join" && test ? on(test) : undefined];
    const read = typeof source !== "string" && program.expression(source);
    const [goal, values] = [
      wanted && this.demandOf(wanted.goal),
      wanted?.values.map((value) => program.expression(value)) ?? [],
    ];
    const relationOf = (frame: Frame, pass: Pass): Relation | undefined =>
      goal &&
      demand(
        frame,
        pass,
        goal,
        values.map((value) => value(frame)),
        wanted?.waits,
      );

    if (wanted?.waits) {
      return (frame, pass) => {
        const key = otherKey(frame);
        const own = fork(frame);
        own.slots = [...frame.slots];
        if (key === undefined) return false;
        relationOf(frame, pass)?.follow(frame, pass, hashPlace, key, keyOfMember, (fact) => {
          own.slots[slot] = fact;
          if (test && !test(own)) return;
          countMatch(pass);
          next(own, pass);
        });
        return false;
      };
    }

    const onward = kind === "join" ? next : STOP;
    const search: Scan = (frame, pass) => {
      const relation = goal && relationOf(frame, pass);
      const list =
        relation?.facts ?? (read ? membersOf(read(frame)) : statedFacts(frame, pass, listPlace, source as string));
      const key = otherKey(frame);
      if (key === undefined) return false;
      let positions = isHashed ? select(frame, pass, hashPlace, list, key, keyOfMember) : undefined;
      if (positions && range)
        positions = narrow(frame, pass, sortedPlace, list, positions, intervalOf, otherInterval(frame), accepts);
      const { slots } = frame;
      for (let index = 0, end = (positions ?? list).length; index < end; index++) {
        const position = positions ? positions[index] : index;
        const member = held(list[position]);
        slots[slot] = member;
        if (!positions && isHashed && keyInFrame(frame) !== key) continue;
        if (test && !test(frame)) continue;
        if (pass.ordinals) pass.ordinals[slot] = Math.min(position, relation?.stated ?? position);
        countMatch(pass);
        if (onward(frame, pass)) return true;
      }
      return false;
    };
    return kind === "join" ? search : (frame, pass) => search(frame, pass) === (kind === "exists") && next(frame, pass);
  }

  #rowsOf({ fold, branches, width, binds, slots, sorts, aggregate }: LoopGroup): (frame: Frame, pass: Pass) => Rows {
    const scans = branches.map((loops) => this.scanOf(loops, width, binds ? VISIT : STOP));
    if (!binds)
      return (frame, pass) => (scans.some((scan) => scan(frame, pass)) === (fold === "not") ? NO_ROWS : ONE_ROW);
    if (aggregate) {
      const { aggregator, groups, of, pick } = compileAggregate(aggregate, this.program);
      return (frame, pass) => {
        const aggregation = new Aggregation(aggregator, groups.length > 0);
        through(scans[0], frame, pass, () =>
          aggregation.add(
            pass,
            groups.length ? groups.map((group) => group(frame)) : undefined,
            of(frame),
            pick?.(frame),
          ),
        );
        return aggregation.rows();
      };
    }
    return (frame, pass) => {
      const rows: unknown[][] = [];
      if (sorts) pass.ordinals ??= [];
      through(scans[0], frame, pass, () => {
        const row = new Array(sorts ? 2 * binds : binds);
        for (let name = 0; name < binds; name++) {
          row[name] = frame.slots[slots[name]];
          if (sorts) row[binds + name] = pass.ordinals?.[slots[name]];
        }
        rows.push(row);
      });
      return sorts ? sortRows(rows, binds) : rows.length || fold !== "optional" ? rows : [[null]];
    };
  }

  #group(group: LoopGroup, width: number, next: Scan): Scan {
    const { place, inputs, params, binds } = group;
    const find = this.#rowsOf(group);
    const rowsOf: typeof find =
      place === undefined
        ? find
        : (frame, pass) => {
            if (inputs.length) {
              const key = keyOfInputs(inputs, frame.slots);
              return key === undefined ? find(frame, pass) : obtain(tableAt(pass, place), key, () => find(frame, pass));
            }
            pass.kept[place] ??= find(frame, pass);
            return pass.kept[place] as Rows;
          };
    const argument = params && this.program.expression(params);
    return (frame, pass) => {
      const { slots } = frame;
      // A named condition numbers its names from 0 again.
      const { ordinals } = pass;
      if (argument) [frame.slots, pass.ordinals] = [[argument(frame)], undefined];
      const rows = rowsOf(frame, pass);
      if (argument) [frame.slots, pass.ordinals] = [slots, ordinals];
      for (let index = 0; index < rows.length; index++) {
        for (let name = 0; name < binds; name++) {
          slots[width + name] = rows[index][name];
          if (pass.ordinals) pass.ordinals[width + name] = index;
        }
        countMatch(pass);
        if (next(frame, pass)) return true;
      }
      return false;
    };
  }
}
