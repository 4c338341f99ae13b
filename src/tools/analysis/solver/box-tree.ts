import { type Box, bestCut, hull, sideOf } from "./boxes.js";

const LEAF_SIZE = 8;
const MAX_DEPTH = 40;

/** Boxes by their places in a list, in groups that each have a box around them. */
export interface BoxTree {
  box: Box;
  /** The earliest place in it. */
  first: number;
  /** A leaf has one place, and no children. */
  children: BoxTree[];
}

/** Where no cut parts some boxes, they are halved in the order of their places, in which neighbours tend to be alike. */
function groupsOf(leaves: BoxTree[], depth: number): BoxTree[][] {
  const cut = depth < MAX_DEPTH && bestCut(leaves.map(({ box }) => box));
  if (!cut) return [leaves.slice(0, leaves.length >> 1), leaves.slice(leaves.length >> 1)];
  const sides: BoxTree[][] = [[], [], []];
  for (const leaf of leaves) sides[sideOf(leaf.box, cut) + 1].push(leaf);
  return sides.filter(({ length }) => length);
}

export function treeOf(boxes: Box[]): BoxTree {
  function group(leaves: BoxTree[], depth: number): BoxTree {
    const children = leaves.length > LEAF_SIZE ? groupsOf(leaves, depth).map((some) => group(some, depth + 1)) : leaves;
    return { box: hull(children.map(({ box }) => box)), first: leaves[0]?.first ?? Infinity, children };
  }
  return group(
    boxes.map((box, first) => ({ box, first, children: [] })),
    0,
  );
}

/**
 * The places before `end` whose boxes pass a test, which the boxes around them must pass too. It stops once it has
 * `most` of them, or has made `tests`, and then says that it is not complete.
 */
export function search(
  tree: BoxTree,
  end: number,
  passes: (box: Box) => boolean,
  { most, tests }: { most: number; tests: number },
): { places: number[]; isComplete: boolean } {
  const places: number[] = [];
  const waiting = [tree];
  for (let left = tests; left > 0 && places.length < most && waiting.length; ) {
    const { box, first, children } = waiting.pop() as BoxTree;
    if (first >= end) continue;
    left--;
    if (!passes(box)) continue;
    if (children.length) waiting.push(...children);
    else places.push(first);
  }
  return { places, isComplete: !waiting.length };
}
