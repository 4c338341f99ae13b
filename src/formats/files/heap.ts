import { getHeapStatistics } from "node:v8";
import { ParseError } from "./parse-error.js";
import { MEBIBYTE } from "./source.js";

/** A process that runs out of heap aborts, so a file is refused first if it is estimated to need more than there is. */
export function expectRoom(file: string, bytes: number): void {
  const heap = getHeapStatistics().heap_size_limit;
  if (bytes <= heap) return;
  const [needed, given] = [bytes, heap].map((size) => Math.round(size / MEBIBYTE));
  throw new ParseError(
    `Loading this file would take about ${needed} MiB of memory, and the heap has ${given}.`,
    { file, line: 1, column: 1 },
    "Raise --max-old-space-size. JSON takes far less than YAML, and a table less than its rules written out.",
    "limit",
  );
}

/** How often a global pattern matches, for an estimate. */
export function countOf(pattern: RegExp, text: string): number {
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}
