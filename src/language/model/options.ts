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
}

/** Custom code must be pure and synchronous. It hides a built-in of the same name. */
export interface CompileOptions {
  /** For `op`. Not called when a side is missing. */
  operators?: Readonly<Record<string, Extensions["operator"]>>;
  /** JsonLogic operations. */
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
