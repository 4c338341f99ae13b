// The runtime as source text, written by scripts/generate-helpers.mjs.

/** The top-level declarations by name, each after those that it needs in order to load. */
export const declarations: Map<string, { code: string; needs: string[] }>;
/** The declaration of each export of runtime.ts, and of each entry of a table, as in `operators.eq`. */
export const names: Map<string, string>;
