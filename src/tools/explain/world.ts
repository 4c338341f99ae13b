import { factsOf } from "../../engine/evaluate/frame.js";
import type { Program } from "../../engine/evaluate/program.js";
import { compareFacts, Fact } from "../../engine/rete/facts.js";
import { itemsOf } from "../../engine/rete/lists.js";
import type { WorkingMemory } from "../../engine/rete/working-memory.js";
import { held } from "../../language/values/intake.js";
import type { Fields } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { pathReader } from "../../language/values/path.js";
import { FROM_INPUT } from "./values.js";

/** The facts that the interpreter goes through, and the values that plain paths find. */
export interface World {
  /** In match order. */
  facts(collection: string): readonly Fact[];
  /** `FROM_INPUT` where that is just what the input has. */
  key(name: string): unknown;
}

/** The world that `decide` saw: the input, or the working memory that rules ran in. */
export function finishedWorld({ model }: Program, input: Fields, workingMemory?: WorkingMemory): World {
  const collections = new Map<string, Fact[]>();
  const lists = new Map<string, unknown>();
  const given = (name: string): unknown[] | null =>
    obtain(lists, name, () => factsOf(pathReader([name])(input), name)) as unknown[] | null;
  let timeTag = 0;
  return {
    facts: (name) =>
      obtain(collections, name, () => {
        if (!workingMemory)
          return (given(name) ?? []).map((value, place) =>
            Object.assign(new Fact(held(value), place, name), { timeTag: ++timeTag }),
          );
        const source = workingMemory.sources.get(name);
        return source ? (itemsOf(source) as Fact[]).sort(compareFacts) : [];
      }),
    key: (name) => (name in model.collections ? (given(name) ?? undefined) : FROM_INPUT),
  };
}
