// Each is declared as a method, so that a caller's function may name narrower types for its parameters.
interface Extensions {
  operator(left: unknown, right: unknown): boolean;
  function(...args: unknown[]): unknown;
  aggregator(values: unknown[]): unknown;
}

export interface Limits {
  /** Firings in one run. */
  firings?: number;
  /** Facts made by rules in one run. */
  facts?: number;
  /** Partial matches held at once. */
  matches?: number;
  /** List members that the formulas of one call visit or make, with their calls of named formulas. */
  steps?: number;
}

/** Custom code must be pure and synchronous. It hides a built-in of the same name. */
export interface CompileOptions {
  /** For `op`, and for formulas. Not called when a side is missing. */
  operators?: Readonly<Record<string, Extensions["operator"]>>;
  /** For JsonLogic, and for formulas, which do not call one when an argument is missing. */
  functions?: Readonly<Record<string, Extensions["function"]>>;
  /** For `aggregate`. Given the values in match order. */
  aggregators?: Readonly<Record<string, Extensions["aggregator"]>>;
  limits?: Limits;
}

export interface CallOptions {
  /** An ISO 8601 string, a Date or epoch milliseconds. By default, the wall clock. */
  now?: string | number | Date | undefined;
  /** What a query reads as `$params`. */
  params?: object | undefined;
}
