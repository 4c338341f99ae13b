import { obtain } from "../../../language/values/maps.js";
import type { Frame } from "../../evaluate/frame.js";
import type { BetaMemory, NodeBehaviour } from "../beta-memory.js";
import { loadSlots, rootOf, type Token } from "../tokens.js";
import { type Fold, type Invocation, Partition, retractRow } from "./subquery.js";

/** The receipt is the accumulator's, or null if the match gave it nothing. */
type Contribution = [partition: Partition, receipt: unknown];

function count(partition: Partition, change: 1 | -1): void {
  const { whole, subquery } = partition.invocation;
  partition.size += change;
  subquery.noteChange(partition);
  if (partition === whole) return;
  whole.size += change;
  subquery.noteChange(whole);
}

/** The end of one branch of a subquery. A token's state is its contribution, or the receipt alone where the partition is the whole. */
export function collector(fold: Fold, branch: number, width: number): NodeBehaviour {
  function partitionOf(invocation: Invocation, token: Token, frame: Frame): Partition {
    if (!fold.partition) return invocation.whole;
    const { key, bindings } = fold.partition(token, branch, frame);
    invocation.partitions ??= new Map();
    return obtain(invocation.partitions, key, () => new Partition(invocation, key, bindings, fold.accumulate?.()));
  }

  function drop(_: BetaMemory, token: Token): void {
    const { state } = token;
    if (state === undefined) return;
    const partition = fold.partition ? (state as Contribution)[0] : (rootOf(token).state as Invocation).whole;
    const receipt = fold.partition ? (state as Contribution)[1] : state;
    const { live, subquery } = partition.invocation;
    if (!live) return;
    if (receipt !== null) partition.accumulator?.delete(receipt);
    count(partition, -1);
    if (subquery.node.recursive) retractRow(partition);
  }

  return {
    visit(memory, token, frame) {
      drop(memory, token);
      const partition = partitionOf(loadSlots(token, width, frame.slots).state as Invocation, token, frame);
      const value = fold.of ? fold.of(frame) : null;
      const receipt = value === null ? null : partition.accumulator?.add(value, token, fold.pick?.(frame));
      token.state = fold.partition ? ([partition, receipt] satisfies Contribution) : receipt;
      count(partition, 1);
    },
    drop,
  };
}
