/** How many members pass a test, in a list that has all of those first. */
export function countWhile<T>(list: readonly T[], passes: (member: T) => boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(list[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}
