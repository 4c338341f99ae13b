/** A formula as it was written, before its names are resolved. `position` is where an error about it should point. */
export type Syntax = { position: number } & (
  | { kind: "literal"; literal: string | number | boolean | null; text?: string }
  | { kind: "name"; name: string; end: number }
  /** `a.b` and `a[b]`. */
  | { kind: "step"; from: Syntax; key: Syntax; end: number }
  | { kind: "function"; name: string; args: Syntax[] }
  /** A sign or a word, by its name in the table of functions. */
  | { kind: "sign"; name: string; args: Syntax[] }
  | { kind: "and" | "or" | "??" | "if" | "array"; args: Syntax[] }
  | { kind: "chain"; signs: string[]; args: Syntax[] }
  | { kind: "object"; keys: string[]; args: Syntax[] }
  | { kind: "for"; clauses: { as?: Token; term: Syntax }[]; body: Syntax }
);

export interface Token {
  type: "number" | "string" | "name" | "word" | "sign" | "end";
  /** As it was written. */
  text: string;
  position: number;
  /** The value of a number or a string. */
  value?: number | string;
}

export const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="];
export const WORDS = ["if", "then", "else", "or", "and", "not", "in", "is", "for", "true", "false", "null"];
export const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u;

/** A fault in the text of a formula. */
export class FormulaError extends Error {
  constructor(
    message: string,
    readonly position: number,
    readonly help?: string,
    readonly code = "bad-formula",
  ) {
    super(message);
  }
}

/** Whether a formula can spell this as a bare name. */
export const isName = (text: string): boolean => NAME.test(text) && !WORDS.includes(text);
