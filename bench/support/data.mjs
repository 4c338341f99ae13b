import { readFileSync } from "node:fs";

/** A seeded generator, so that every process sees the same inputs. */
export function seeded(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  return { below, pick: (choices) => choices[below(choices.length)] };
}

export const list = (length, make) => Array.from({ length }, (_, index) => make(index));

/** Gives values the shapes and strings that they have when they arrive as JSON. */
export const parsed = (value) => JSON.parse(JSON.stringify(value));

export const noolsBenchmarkFile = (path) =>
  readFileSync(new URL(`../node_modules/nools/benchmark/${path}`, import.meta.url), "utf8");
