import { Refusal } from "./refusal.js";

const DECORATORS = ["someFact", "everyFact", "someValue", "everyValue", "swap", "not"] as const;
const MAX_DECORATORS = 32;

type Decorator = (typeof DECORATORS)[number];

/** An operator under its decorators, the outermost first. */
export interface Chain {
  decorators: Decorator[];
  base: string;
}

export const ORDERINGS = new Map([
  ["lessThan", "<"],
  ["lessThanInclusive", "<="],
  ["greaterThan", ">"],
  ["greaterThanInclusive", ">="],
]);

/** The nearest native operators. They agree with the engine's on values that are present and of the right type. */
export const NEAREST = new Map([
  ["lessThan", "lt"],
  ["lessThanInclusive", "lte"],
  ["greaterThan", "gt"],
  ["greaterThanInclusive", "gte"],
]);

export function isBuiltIn(base: string): boolean {
  return ORDERINGS.has(base) || ["equal", "notEqual", "in", "notIn", "contains", "doesNotContain"].includes(base);
}

/** From a decorator that the engine does not have, the rest of the text is one custom operator. */
export function parseOperator(text: string, at: string): Chain {
  const parts = text.split(":");
  const decorators: Decorator[] = [];
  for (const part of parts.slice(0, -1)) {
    const decorator = DECORATORS.find((name) => name === part);
    if (!decorator) break;
    decorators.push(decorator);
  }
  const base = parts.slice(decorators.length).join(":");
  if (!base) throw new Refusal("schema", at, "The operator has no name.");
  if (decorators.length > MAX_DECORATORS)
    throw new Refusal("limit", at, `There are over ${MAX_DECORATORS} decorators.`);
  return { decorators, base };
}
