import { type Frame, factsOf } from "../../engine/evaluate/frame.js";
import { compileKey } from "../../engine/evaluate/join-keys.js";
import type { Program } from "../../engine/evaluate/program.js";
import { absorb, conjuncts } from "../../engine/plan/patterns.js";
import type { JoinKey, PatternPlan } from "../../engine/plan/steps.js";
import { compareFacts, Fact } from "../../engine/rete/facts.js";
import { itemsOf } from "../../engine/rete/lists.js";
import type { WorkingMemory } from "../../engine/rete/working-memory.js";
import { literal, type Pattern, type Test } from "../../language/model/model.js";
import { plain } from "../../language/values/json.js";
import type { Key } from "../../language/values/key.js";
import { appendTo, obtain } from "../../language/values/maps.js";
import { pathReader } from "../../language/values/path.js";

/** Gives the facts that can join the names in the frame. */
export type Finder = (frame: Frame) => readonly Fact[];

/** The facts that an explanation is about: those of an input, or of the working memory that rules ran in. */
export class World {
  readonly #collections = new Map<string, Fact[]>();
  #stamp = 0;

  constructor(
    readonly program: Program,
    readonly frame: Frame,
    readonly workingMemory?: WorkingMemory,
  ) {}

  /** In match order. */
  facts(collection: string): Fact[] {
    return obtain(this.#collections, collection, () => {
      if (this.workingMemory) {
        const source = this.workingMemory.sources.get(collection);
        return source ? (itemsOf(source) as Fact[]).sort(compareFacts) : [];
      }
      const values = factsOf(pathReader([collection])(this.frame.input), collection) ?? [];
      return values.map((value, place) =>
        Object.assign(new Fact(plain(value), place, collection), { stamp: ++this.#stamp }),
      );
    });
  }

  /** The equalities among these tests that the planner would hash. */
  #keys({ source, slot }: Pattern, tests: Test[]): JoinKey[] {
    const { reads, model } = this.program;
    const plan: PatternPlan = { source, slot, constants: [], filters: [], keys: [], tests: [] };
    for (const test of tests.flatMap(conjuncts)) {
      const { custom, patterns, bound, keys } = reads(test);
      const decides = [...keys].some((key) => key.startsWith("$decision"));
      if (custom || patterns || decides || bound.some(({ root }) => (root as number) > slot)) continue;
      absorb(plan, test, slot + 1, reads, model);
    }
    const constants = plan.constants.map(
      ({ steps, constant }): JoinKey => ({
        own: { kind: "path", root: slot, steps, text: "", at: "" },
        other: literal(constant as never),
        loose: true,
      }),
    );
    return [...constants, ...plan.keys];
  }

  /** Hashes a collection on the equalities among some tests. The tests must still be made of what it finds. */
  finder(collection: string, pattern: Pattern, tests: Test[]): Finder {
    const facts = this.facts(collection);
    const keys = this.#keys(pattern, tests);
    if (!keys.length) return () => facts;
    const [own, other] = [compileKey(keys, "own", this.program), compileKey(keys, "other", this.program)];
    const index = new Map<Key | undefined, Fact[]>();
    const scratch: Frame = { ...this.frame, slots: [] };
    for (const fact of facts) {
      scratch.slots[pattern.slot] = fact.value;
      appendTo(index, own(scratch), fact);
    }
    index.delete(undefined);
    // Where nothing joins, the first fact is still tried, to show the equality failing.
    return (frame) => index.get(other(frame)) ?? facts.slice(0, 1);
  }
}
