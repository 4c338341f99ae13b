/** Options for a seeded property. SCALE multiplies the number of runs, and SEED picks other cases. */
export const runs = (count) => ({
  seed: Number(process.env.SEED ?? 20261221),
  numRuns: count * Number(process.env.SCALE ?? 1),
});
