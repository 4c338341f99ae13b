// In a single call no fact goes, so a rule's steps can run as nested loops. This is the plan of those loops, which
// engine/scan runs and tools/build prints. A `place` is where a call keeps something, and equal things share one.
import {
  type Expression,
  holding,
  literal,
  type Model,
  type Path,
  type RuleModel,
  type Test,
} from "../../language/model/model.js";
import type { Reader } from "../../language/model/reads.js";
import type { Json } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { appendTo, lazy, obtain } from "../../language/values/maps.js";
import { allOf } from "./patterns.js";
import { type Planner, seesOrder } from "./planner.js";
import { renumbered } from "./renumber.js";
import { signature } from "./signature.js";
import type { GroupPlan, JoinKey, PatternPlan, PatternStep, Step } from "./steps.js";

/** A scan recurses once for each step and each stratum, and writes named conditions out. */
const MAX_SIZE = 1000;
const MAX_STRATA = 100;

/** The facts of a derived collection that have given values in some fields. */
export interface Goal {
  collection: string;
  place: number;
  open: boolean;
  fields: string[];
  /** Planned when they are first asked for, since they may lead back to this goal. */
  derivations(): Derivation[];
}

/** One `derive`, planned for the values of a goal that it `takes`, which are its first names. */
export interface Derivation {
  rule: string;
  place: number;
  takes: number[];
  loops: LoopStep[];
}

export interface Loop extends Pick<PatternPlan, "source" | "slot" | "keys" | "filters" | "tests" | "range"> {
  kind: PatternStep["kind"];
  /** The places of its list, of the hash table of its members that pass the filters, and of their sorted index. */
  places: [list: number, hash: number, sorted: number];
  /** Of a derived collection. A loop that `waits` is in a recursion, and goes on to the facts that come later. */
  demand?: { goal: Goal; values: Expression[]; waits: boolean };
}

/** Loops whose matches are folded into rows, each of which binds names for the steps that follow. */
export interface LoopGroup extends Pick<GroupPlan, "fold" | "width" | "binds" | "inputs" | "aggregate"> {
  kind: "group";
  branches: LoopStep[][];
  /** The names that make a row, unless it is an aggregate. */
  slots: number[];
  /** Its rows are put into match order. */
  sorts: boolean;
  /** Where its rows are kept for each set of inputs. Absent where they are not worth keeping. */
  place?: number;
  params?: Expression;
}

export type LoopStep =
  Loop | LoopGroup | Extract<Step, { kind: "filter" | "let" }> | { kind: "derive"; place: number; value: Expression };

function pathTo(root: number, ...steps: string[]): Path {
  return { kind: "path", root, steps, text: steps.join(".") || "$given", at: "" };
}

function equality(left: Path, right: Expression): Test {
  return { kind: "compare", op: "eq", left, right, custom: false, at: "" };
}

/** The path from a bound name that gives one field of a derived fact, if it is that simple. */
function sourceOfField(value: Expression, field: string): Path | undefined {
  const item =
    value.kind === "record"
      ? value.items[value.keys.indexOf(field)]
      : value.kind === "path" && { ...value, steps: [...value.steps, field] };
  return item && item.kind === "path" && typeof item.root === "number" ? { ...item, reading: undefined } : undefined;
}

export class LoopPlanner {
  readonly #places = new Map<string, number>();
  readonly #goals = new Map<string, Goal>();
  readonly #derivations = new Map<number, Derivation | undefined>();
  readonly #writers = new Map<string, [RuleModel, Expression][]>();

  /** For each derived collection, those that are derived together with it. */
  readonly #strata = new Map<string, string[]>();

  constructor(
    readonly model: Model,
    readonly reads: Reader,
    readonly plan: Planner,
  ) {
    for (const { collections } of model.strata) for (const name of collections) this.#strata.set(name, collections);
    for (const rule of model.rules)
      for (const { collection, value } of rule.enabled ? rule.derives : [])
        appendTo(this.#writers, collection, [rule, value]);
  }

  #place(description: unknown, ownSlot?: number): number {
    return obtain(this.#places, signature(description, ownSlot), () => this.#places.size + 1);
  }

  /** Undefined for a condition that needs the network. `isOrdered` says whether the order of its matches shows. */
  loopsOf(test: Test, isOrdered: boolean, width = 0, stratum?: string[]): LoopStep[] | undefined {
    const { size, custom } = this.reads(test);
    let fits = size <= MAX_SIZE;

    const lower = (steps: Step[], inOrder: boolean, isOutermost: boolean): LoopStep[] =>
      steps.map((step, index): LoopStep => {
        // A scan sees only values, and a sequence or a union has to know which facts are the same.
        fits &&= step.kind !== "sequence";
        if (step.kind !== "call" && !("pattern" in step)) return step as LoopStep;
        if (step.kind === "call") {
          const { group, params } = step;
          const { fold, aggregate, binds, width, inputs } = group;
          fits &&= fold !== "union";
          const sorts = fold === "reordered" && inOrder;
          const isSeen = custom || (aggregate ? seesOrder(aggregate) : fold === "optional");
          const branches = group.branches.map((branch) => lower(branch.steps, isSeen && !sorts, false));
          const place = fold === "reordered" ? undefined : this.#place([{ group }, custom]);
          return {
            kind: "group",
            fold,
            width,
            binds,
            inputs,
            aggregate,
            branches,
            slots: group.branches[0]?.slots,
            sorts,
            place,
            params,
          };
        }
        const waits = !!stratum?.includes(step.pattern.source as string);
        fits &&= !waits || isOutermost;
        const loop = this.#loop(step, waits, isOutermost && !index && !width, stratum ? width : 0);
        if (!loop.demand || waits || !inOrder || loop.kind !== "join") return loop;
        // Derived facts are found in any order, and match in value order.
        return {
          kind: "group",
          fold: "reordered",
          width: loop.slot,
          binds: 1,
          inputs: [],
          branches: [[loop]],
          slots: [loop.slot],
          sorts: true,
        };
      });

    const loops = fits && lower(this.plan(test, width, !!stratum), isOrdered || custom, true);
    return fits && loops ? loops : undefined;
  }

  /** The first `given` names are the values that a derivation is asked for. */
  #loop({ kind, pattern }: PatternStep, waits: boolean, runsOnce: boolean, given: number): Loop {
    const { source, slot, range } = pattern;
    const constants = pattern.constants.map(({ steps, constant }) => ({
      own: pathTo(slot, ...steps),
      other: literal(constant as Json),
      loose: false,
    }));
    // Many rules may start by picking their own facts out of one collection, and these then share a hash table.
    const isShared = runsOnce && !pattern.keys.length;
    // Where the rule has keys of its own, their table serves whatever is asked for.
    const written = pattern.keys.filter(({ other }) => !(((other as Path).root as number) < given));
    const keys: JoinKey[] = isShared ? constants.slice(0, 1) : written.length ? written : pattern.keys;
    const unhashed = pattern.keys.flatMap((key) => (keys.includes(key) ? [] : equality(key.own as Path, key.other)));
    const own = [...constants.slice(+isShared).map(({ own, other }) => equality(own, other)), ...pattern.filters];
    const [filters, tests] = isShared ? [[], [...own, ...pattern.tests]] : [own, [...unhashed, ...pattern.tests]];
    const hashed = [source, filters, keys.map(({ other: _, ...key }) => key)];
    const places = [source, hashed, [hashed, range]].map((part) => this.#place(part, slot)) as Loop["places"];
    const loop: Loop = { kind, source, slot, keys, filters, tests, range, places };
    if (!this.model.collections[source as string]?.derived) return loop;
    // With one value for each field, a recursion has only so many goals.
    const fixed = new Map<string, Expression>();
    for (const { own, other, loose, ignoreCase } of [...pattern.keys, ...constants] as JoinKey[])
      if (own.kind === "path" && own.steps.length === 1 && !loose && !ignoreCase) fixed.set(own.steps[0], other);
    return {
      ...loop,
      demand: { goal: this.goal(source as string, [...fixed.keys()]), values: [...fixed.values()], waits },
    };
  }

  goal(collection: string, fields: string[] = []): Goal {
    return obtain(this.#goals, canonical([collection, fields]), () => ({
      collection,
      place: this.#place(collection),
      open: !!this.model.collections[collection].open,
      fields,
      derivations: lazy(() => this.#writersOf(collection, fields) as Derivation[]),
    }));
  }

  #writersOf(collection: string, fields: string[]): (Derivation | undefined)[] {
    return (this.#writers.get(collection) ?? []).map(([rule, value]) => {
      const sources = this.reads([rule.when, value]).custom ? [] : fields.map((field) => sourceOfField(value, field));
      const takes = [...sources.keys()].filter((index) => sources[index]);
      const place = this.#place([
        rule.id,
        collection,
        sources.map((source) => source ?? null).slice(0, (takes.at(-1) ?? -1) + 1),
      ]);
      return obtain(this.#derivations, place, () => {
        const width = takes.length;
        const shifted = <Part>(part: Part): Part => renumbered(part, (slot) => slot + width);
        const given = takes.map((index, slot) => equality(shifted(sources[index] as Path), pathTo(slot)));
        // As the last name, the fact follows the others wherever the planner moves them.
        const fact: Test = { kind: "let", slot: width + rule.names.length, as: "", value: shifted(value), at: "" };

        const loops = this.loopsOf(
          allOf([shifted(rule.when), ...given, fact]),
          false,
          width,
          this.#strata.get(collection),
        );
        if (!loops) return undefined;
        const last = loops.at(-1);
        const derived = last?.kind === "let" && loops.pop() ? last.value : holding(pathTo(width + rule.names.length));
        loops.push({ kind: "derive", place: this.#place(collection), value: derived });
        return { rule: rule.id, place, takes, loops };
      });
    });
  }

  /** Whether loops can do all the work of these rules, so that a call needs no session. */
  canDerive(rules: RuleModel[]): boolean {
    const collections = new Set(rules.flatMap(({ writes }) => writes));
    const fits = (rule: RuleModel): boolean =>
      !rule.actions && !rule.derives.some(({ layer }) => layer) && this.reads(rule).size <= MAX_SIZE / 2;
    return (
      collections.size <= MAX_STRATA &&
      rules.every(fits) &&
      [...collections].every((name) => this.#writersOf(name, []).every(Boolean))
    );
  }
}
