import { held } from "../../../language/values/intake.js";
import { isArray } from "../../../language/values/json.js";
import type { Key } from "../../../language/values/key.js";
import { appendTo } from "../../../language/values/maps.js";
import type { Evaluate, Frame, Holds } from "../../evaluate/frame.js";
import type { KeyOf } from "../../evaluate/join-keys.js";
import type { BetaMemory, NodeBehaviour } from "../beta-memory.js";
import { Fact } from "../facts.js";
import { loadSlots, removeChildren } from "../tokens.js";

/** The array that was read last, and the indexes of its members by key. */
interface Hashed {
  list: readonly unknown[];
  indexes: Map<Key | undefined, number[]>;
}

/** Binds each passing member of the array at a path. */
export function members(
  read: Evaluate,
  keys: { left: KeyOf; right: KeyOf } | null,
  test: Holds | null,
  slot: number,
): NodeBehaviour {
  function candidates(memory: BetaMemory, list: readonly unknown[], frame: Frame): Iterable<number> {
    if (!keys) return list.keys();
    const key = keys.left(frame);
    if (key === undefined) return [];
    // Where many tokens join one array, such as a list in the context, it is hashed only once.
    if ((memory.state as Hashed | null)?.list !== list) {
      const indexes: Hashed["indexes"] = new Map();
      for (const index of list.keys()) {
        frame.slots[slot] = held(list[index]);
        appendTo(indexes, keys.right(frame), index);
      }
      memory.state = { list, indexes } satisfies Hashed;
    }
    return (memory.state as Hashed).indexes.get(key) ?? [];
  }

  return {
    visit(memory, token, frame) {
      removeChildren(token);
      loadSlots(token, slot, frame.slots);
      const list = read(frame);
      if (!isArray(list)) return;
      for (const index of candidates(memory, list, frame)) {
        const member = held(list[index]);
        frame.slots[slot] = member;
        if (!test || test(frame)) memory.emit(token, new Fact(member, index));
      }
    },
  };
}
