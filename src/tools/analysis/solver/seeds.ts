/** The next state, below 2³², of a generator of random numbers. With it, a search makes the same choices each time. */
export const nextSeed = (seed: number): number => (Math.imul(seed, 1664525) + 1013904223) >>> 0;
