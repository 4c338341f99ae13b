import { obtain } from "../../../language/values/maps.js";
import type { Frame } from "../../evaluate/frame.js";
import type { Behaviour, Memory } from "../beta-memory.js";
import { load, rootOf, type Token } from "../tokens.js";
import { type Fold, type Instance, Part, takeBack } from "./group.js";

/** The receipt is the accumulator's, or null if the match gave it nothing. */
type Share = [part: Part, receipt: unknown];

function count(part: Part, change: 1 | -1): void {
  const { whole, group } = part.instance;
  part.size += change;
  group.note(part);
  if (part === whole) return;
  whole.size += change;
  group.note(whole);
}

/** The end of one branch of a group. A token's state is its share, or the receipt alone where the part is the whole. */
export function collector(fold: Fold, branch: number, width: number): Behaviour {
  function partOf(instance: Instance, token: Token, frame: Frame): Part {
    if (!fold.divide) return instance.whole;
    const { key, bindings } = fold.divide(token, branch, frame);
    instance.parts ??= new Map();
    return obtain(instance.parts, key, () => new Part(instance, key, bindings, fold.accumulate?.()));
  }

  function drop(_: Memory, token: Token): void {
    const { state } = token;
    if (state === undefined) return;
    const part = fold.divide ? (state as Share)[0] : (rootOf(token).state as Instance).whole;
    const receipt = fold.divide ? (state as Share)[1] : state;
    const { live, group } = part.instance;
    if (!live) return;
    if (receipt !== null) part.accumulator?.delete(receipt);
    count(part, -1);
    if (group.node.fragile) takeBack(part);
  }

  return {
    visit(memory, token, frame) {
      drop(memory, token);
      const part = partOf(load(token, width, frame.slots).state as Instance, token, frame);
      const value = fold.of ? fold.of(frame) : null;
      const receipt = value === null ? null : part.accumulator?.add(value, token, fold.pick?.(frame));
      token.state = fold.divide ? ([part, receipt] satisfies Share) : receipt;
      count(part, 1);
    },
    drop,
  };
}
