/** What can be true of a place between two characters, as bits. */
export const START = 1;
export const END = 2;
export const BOUNDARY = 4;
export const NO_BOUNDARY = 8;

/** The most characters in a pattern, and the most terms once its repeats are written out. */
const MAX_SIZE = 10_000;
const MAX_DEPTH = 200;

/** The source of something that matches one character, the bit of an assertion, a group or a repeat. */
export type Term = string | number | Group | Repeat;

/** Alternatives, each a sequence of terms. */
export type Group = Term[][];

interface Repeat {
  term: Term;
  min: number;
  max: number;
}

const ASSERTIONS: Record<string, number> = { "^": START, $: END, "\\b": BOUNDARY, "\\B": NO_BOUNDARY };

// A quantifier, an opening bracket, a class, an escape, or any other character. The syntax is known to be valid.
const TOKEN =
  /(?:([*+?])|\{(\d+)(,?)(\d*)\})\??|\((?:\?(?::|<[^=!][^>]*>)?)?|\[(?:\\.|[^\]])*\]|\\(?:[pPu]\{.*?\}|u[dD][89abAB]..\\u[dD][c-fC-F]..|u....|x..|c?.)|./gsu;

function refuse(reason: string): never {
  throw new SyntaxError(`The pattern ${reason}.`);
}

/** Spells escaped punctuation by code point, since the u flag forbids needless escapes such as `\@`. */
function checkSyntax(pattern: string): string {
  const source = pattern.replace(/\\([^\dA-Za-z])/gu, (_, char) => `\\u{${char.codePointAt(0).toString(16)}}`);
  try {
    new RegExp(source, "u");
  } catch (error) {
    refuse(`is not valid: ${(error as Error).message.split(": ").pop()?.toLowerCase()}`);
  }
  return source;
}

/** How many terms there are once the repeats are written out. An empty alternative counts, since it must be followed. */
function sizeOf(term: Term): number {
  if (typeof term !== "object") return 1;
  if (Array.isArray(term)) return term.flat().reduce((size: number, each) => size + sizeOf(each), term.length);
  const copies = term.max === Infinity ? term.min || 1 : term.max;
  return 1 + (copies && copies * sizeOf(term.term));
}

export function parsePattern(pattern: string): Group {
  if (pattern.length > MAX_SIZE) refuse(`is too long: over ${MAX_SIZE} characters`);
  const outer: Group[] = [];
  let group: Group = [[]];
  for (const [token, sign, min, comma, max] of checkSyntax(pattern).matchAll(TOKEN)) {
    const terms = group[group.length - 1];
    if (sign) {
      terms.push({ term: terms.pop() as Term, min: sign === "+" ? 1 : 0, max: sign === "?" ? 1 : Infinity });
    } else if (min) {
      terms.push({ term: terms.pop() as Term, min: +min, max: comma ? +(max || Infinity) : +min });
    } else if (token === "(?") {
      refuse("cannot use look-around or inline flags");
    } else if (/^\\[1-9k]/.test(token)) {
      refuse("cannot use back-references");
    } else if (token[0] === "(") {
      if (outer.push(group) > MAX_DEPTH) refuse("is nested too deeply");
      group = [[]];
      terms.push(group);
    } else if (token === ")") {
      group = outer.pop() as Group;
    } else if (token === "|") {
      group.push([]);
    } else {
      terms.push(ASSERTIONS[token] ?? token);
    }
  }
  if (sizeOf(group) > MAX_SIZE) refuse(`repeats too much: written out, it has over ${MAX_SIZE} terms`);
  return group;
}
