// An input cell is another spelling of a formula, in which `$cell` stands for the value of its column.
import { parseFormula } from "../formula/parse.js";
import { isArray, isScalar, type Json } from "../values/json.js";
import { canonical } from "../values/key.js";
import { amountIn, literalIn, refuseCell } from "./values.js";

/** A formula or quoted text, in which commas and signs mean nothing. One that is not closed runs to the end. */
export const ENCLOSED = /\{\{(?:.*?\}\}(?=\s*(?:$|,|\.\.|[\])[]))|.*)|(?<![\p{L}\d])["“](?:[^"”]|"")*["”]?/gsu;
/** A comma that is not between two digits. */
export const SEPARATOR = /,(?!\d)|(?<!\d),/;
const NEGATION = /^(?:not\s|!=|<>|≠)\s*/i;
const TIME = /^(\d{4}-\d\d-\d\d([T ]\d.*)?|\d\d:\d\d(:\d\d)?)$/;

export function isAnything(cell: Json | undefined): boolean {
  return cell === undefined || cell === null || (typeof cell === "string" && /^\s*[-–*]?\s*$/.test(cell));
}

/** The formula between `{{` and `}}`, if the text is just that. */
export function formulaIn(text: string): string | undefined {
  return /^\{\{(.*)\}\}$/s.exec(text)?.[1];
}

/** A part of a cell, beside a copy of the same length in which all that is enclosed is blanked out. */
class Span {
  readonly text: string;
  readonly mask: string;

  constructor(text: string, mask = text.replace(ENCLOSED, (part) => "_".repeat(part.length))) {
    this.mask = mask.trim();
    this.text = text.slice(mask.length - mask.trimStart().length).slice(0, this.mask.length);
  }

  slice(from: number, to?: number): Span {
    return new Span(this.text.slice(from, to), this.mask.slice(from, to));
  }

  /** The rest, if it starts so. */
  after(prefix: RegExp): Span | undefined {
    const found = prefix.exec(this.mask);
    return found ? this.slice(found[0].length) : undefined;
  }

  split(separator: RegExp | string): Span[] {
    let end = -1;
    return this.mask.split(separator).map(({ length }) => {
      end += length + 1;
      return this.slice(end - length, end);
    });
  }
}

/** A formula that tests `$cell`, and the literal if that is all that it has to equal. */
interface Alternative {
  formula: string;
  literal?: string;
}

class CellReader {
  constructor(readonly isText: boolean) {}

  /** All of a cell, or one member of a list, which has alternatives only after `not`. */
  test(cell: Span, isMember = false): Alternative {
    const negated = cell.after(NEGATION);
    const parts = isMember && !negated ? [cell] : (negated ?? cell).split(this.isText ? "," : SEPARATOR);
    if (!this.isText && /^\d{1,3}(,\d{3})+$/.test((negated ?? cell).text))
      refuseCell(cell.text, "may be one number or several", "Leave the comma out, or put a space after it.");
    const tests = parts.map((part) => {
      const rest = part.after(NEGATION);
      return rest && !negated ? this.test(part) : this.#alternative(rest ?? part, cell);
    });
    const any = anyOf(tests);
    return negated ? { formula: any.literal ? `$cell != ${any.literal}` : `not (${any.formula})` } : any;
  }

  #alternative(part: Span, cell: Span): Alternative {
    const { text, mask } = part;
    if (/^missing$/i.test(text)) return { formula: "$cell is missing" };
    if (/^null$/i.test(text)) refuseCell(text, "is not a test", "Write missing, or leave the cell empty.");
    const compare = (sign: string, bound: Span): string => `$cell ${sign} ${this.#operand(bound, cell)}`;
    const between = (low: Span, high: Span, above = ">=", below = "<="): Alternative => {
      const [from, to] = [low, high].map((bound) => !formulaIn(bound.text) && this.#literal(bound, cell));
      if (typeof from === typeof to && from > to) refuseCell(text, "is a range with its higher end first");
      return { formula: `${compare(above, low)} and ${compare(below, high)}` };
    };
    const sign = /^([<>]=?|[≤≥])/.exec(mask)?.[0];
    if (sign) return { formula: compare(sign.replace("≤", "<=").replace("≥", ">="), part.slice(sign.length)) };
    const dots = mask.search(/\.\.(?!\.)/);
    if (dots >= 0) {
      const [open, close] = [/^[[\](]/.exec(mask)?.[0], /[[\])]$/.exec(mask)?.[0]];
      if (!open !== !close) refuseCell(text, "has a bracket at one end only");
      const [low, high] = [part.slice(open ? 1 : 0, dots), part.slice(dots + 2, close ? -1 : undefined)];
      return between(low, high, open && open !== "[" ? ">" : ">=", close && close !== "]" ? "<" : "<=");
    }
    const dash = mask.search(/(?<=[\d%\p{Sc}]\s{0,9})(?<!^\p{Sc})[-–—]|\+$/u);
    const [low, high] = [part.slice(0, dash), part.slice(dash).after(/^./)];
    if (dash > 0 && high && !this.isText && amountIn(low.text) !== undefined) {
      if (mask[dash] === "+") return { formula: compare(">=", low) };
      if (amountIn(high.text) !== undefined) return between(low, high);
    }
    if (/^(\d\d?:\d\d|\d{4}-\d\d-\d\d)\s*[-–—]\s*\d\d?[:\d]/.test(mask))
      refuseCell(text, "has a dash between two times", "Write .. between them.");
    const value = part.after(/^==?/) ?? part;
    const operand = this.#operand(value, cell);
    // `==` would compare times as text.
    if (TIME.test(value.mask) || /^\d:\d\d$/.test(value.mask)) return between(value, value);
    return { formula: `$cell == ${operand}`, literal: operand[0] === "(" ? undefined : operand };
  }

  #literal({ text, mask }: Span, cell: Span): string | number | boolean {
    if (!text || /(^|\s)[<>=≤≥]/.test(mask) || /^["“][^"”]*$/.test(text))
      refuseCell(cell.text, "cannot be read as a test", "Write it like >= 18, 18..64 or US, CA. Put text in quotes.");
    return literalIn(text.replace(/^\d:\d\d(:\d\d)?$/, "0$&"), this.isText);
  }

  #operand(part: Span, cell: Span): string {
    const formula = formulaIn(part.text);
    // Parsed alone first, so that it cannot close the bracket that is put round it.
    return formula !== undefined && parseFormula(formula) ? `(${formula})` : JSON.stringify(this.#literal(part, cell));
  }
}

function anyOf(tests: Alternative[]): Alternative {
  if (tests.length === 1) return tests[0];
  const literals = tests.map(({ literal }) => literal);
  return {
    formula: literals.every(Boolean) ? `$cell in [${literals}]` : tests.map(({ formula }) => formula).join(" or "),
  };
}

/** The formula for an input cell that is not empty. Throws a FormulaError. */
export function formulaOfCell(cell: Json, isText: boolean): string {
  const members = isArray(cell) ? cell : [cell];
  if (!members.length || !members.every(isScalar))
    refuseCell(canonical(cell), "is not a test", "Give text, a number, a boolean or a list of them.");
  const reader = new CellReader(isText);
  return anyOf(
    members.map((member) => {
      if (typeof member === "string") return reader.test(new Span(member), members === cell);
      const literal = JSON.stringify(isText ? `${member}` : member);
      return { formula: `$cell == ${literal}`, literal };
    }),
  ).formula;
}
