import { factsOf } from "../../engine/evaluate/frame.js";
import type { Program } from "../../engine/evaluate/program.js";
import type { Fact } from "../../engine/rete/facts.js";
import type { Derive, Stratum, Test } from "../../language/model/model.js";
import type { Fields } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { step } from "../../language/values/path.js";
import type { Answers } from "./answers.js";
import { candidatesOf } from "./calculator.js";
import { Conclusions } from "./derived.js";
import { bare, both, type Needs, Open } from "./open.js";
import { isOwnKey } from "./questions.js";
import { Binding, heldBy, START, slotsOf } from "./rows.js";
import { FROM_INPUT } from "./values.js";
import type { Walker } from "./walker.js";
import type { World } from "./world.js";

/** What rules that the interpreter does not follow have left under the keys that they write. */
export interface RunResult {
  keys: Set<string>;
  /** What they read that had no answer. If there is any, nothing is known of those keys. */
  needs: Needs | undefined;
  world: World;
  input: Fields;
}

/** The world of an input that may lack answers. It works out derived facts itself, when they are first read. */
export class PartialWorld implements World {
  readonly #facts = new Map<string, readonly Fact[]>();
  #timeTag = 0;

  constructor(
    readonly program: Program,
    readonly answers: Answers,
    readonly walker: () => Walker,
    readonly run?: RunResult,
  ) {}

  facts(name: string): readonly Fact[] {
    const { run, program } = this;
    if (run?.keys.has(name))
      return run.needs ? obtain(this.#facts, name, () => [this.#anyFact(run.needs as Needs)]) : run.world.facts(name);
    const stratum =
      !this.#facts.has(name) && program.model.strata.find(({ collections }) => collections.includes(name));
    if (stratum) this.walker().values.apart(() => this.#derive(stratum), null);
    return obtain(this.#facts, name, () => this.#stated(name));
  }

  key(name: string): unknown {
    const { run, program } = this;
    if (run?.keys.has(name)) return run.needs ? new Open(run.needs) : step(run.input, name);
    if (name[0] === "$") return step(this.answers.input, name);
    if (!(name in program.model.collections)) return this.#isUnused(name) ? undefined : FROM_INPUT;
    const facts = this.facts(name);
    const given = this.#given(name);
    if (given instanceof Open) return new Open([given.needs, ...facts.map((fact) => (fact as Binding).doubts?.absent)]);
    const doubts = facts.map((fact) => (fact as Binding).doubts ?? {});
    if (!doubts.some((each) => each.absent || each.repeated || each.unordered))
      return facts.length || given ? facts.map(heldBy) : undefined;
    const needs = doubts.flatMap(({ absent, repeated, unordered }) => [absent, repeated, unordered]);
    // Whoever goes through a list takes its order as given, so members whose order is open are left unknown.
    const candidates = facts.map((fact, index) => ({
      value: doubts[index].unordered ? new Open(needs) : heldBy(fact),
      doubt: both(doubts[index].absent, doubts[index].repeated),
    }));
    return new Open(needs, {
      candidates,
      unbounded: doubts.some(({ many }) => many),
      present: !!given || doubts.some(({ absent }) => !absent),
    });
  }

  #isUnused(name: string): boolean {
    return step(this.answers.input, name) === undefined && isOwnKey(name, this.program);
  }

  #given(name: string): unknown {
    return this.#isUnused(name) ? null : this.answers.step(this.answers.input, name);
  }

  #anyFact(needs: Needs, collection?: string): Fact {
    const fact = new Binding(
      new Open(needs, { present: true }),
      this.answers,
      collection === undefined ? -1 : 0,
      collection,
    );
    return Object.assign(fact, { doubts: { absent: needs, many: true }, timeTag: ++this.#timeTag });
  }

  #stated(name: string): Fact[] {
    const { answers } = this;
    const list = this.#given(name);
    if (list instanceof Open) return [this.#anyFact(list.needs, name)];
    factsOf(bare(list), name);
    return candidatesOf(list, answers).flatMap(({ value }, index) => {
      if (value === null) return [];
      const doubts = value instanceof Open ? { absent: value.needs } : undefined;
      return Object.assign(new Binding(value, answers, index, name), { timeTag: ++this.#timeTag, doubts });
    });
  }

  #derive({ collections, recursive }: Stratum): void {
    const walker = this.walker();
    const { values } = walker;
    const tables = new Map(
      collections.map((name) => [name, new Conclusions(this.#stated(name), this.answers, recursive)]),
    );
    const publish = (): void => {
      for (const [name, table] of tables)
        this.#facts.set(
          name,
          table.facts((steps) => walker.spend(steps)),
        );
      if (recursive) walker.named.clear();
    };
    const derivations = this.program.model.rules.flatMap(({ enabled, when, derives }) =>
      derives.flatMap((derive) => (enabled && tables.has(derive.collection) ? { layer: 0, ...derive, when } : [])),
    );
    const apply = ({ when, collection, value }: Derive & { when: Test }): boolean[] =>
      walker.matches(when, [START]).map((row) => {
        const fact = values.under(row.guard, () => values.value(value, slotsOf(row)));
        return (tables.get(collection) as Conclusions).add(fact, row);
      });
    for (const layer of [...new Set(derivations.map((each) => each.layer))].sort((a, b) => a - b)) {
      for (let grew = true; grew; grew &&= recursive) {
        publish();
        grew = derivations.flatMap((each) => (each.layer === layer ? apply(each) : [])).includes(true);
      }
    }
    publish();
  }
}
