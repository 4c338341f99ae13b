import { quote } from "../values/suggest.js";
import { COMPARISONS, FormulaError, NAME, type Syntax, type Token, WORDS } from "./syntax.js";
import { tokenAt } from "./tokens.js";

/** The parser and all that follows it recurse into brackets. */
const MAX_NESTING = 100;
const LITERALS: Record<string, boolean | null> = { true: true, false: false, null: null };
const REMAINDER = 'Write mod(a, b) for a remainder, or "30% * a" for a share.';

const sign = (name: string, position: number, ...args: Syntax[]): Syntax => ({ kind: "sign", name, args, position });

/** A recursive descent, with one method for each level of binding, from the loosest. */
class Parser {
  #token: Token;
  #previous: Token;
  #nesting = 0;
  /** The first two-sided operator since the last opening bracket or `??`. */
  #binary: Token | undefined;

  constructor(readonly text: string) {
    this.#token = this.#previous = tokenAt(text, 0, false);
  }

  whole(): Syntax {
    if (this.#token.type === "end") throw new FormulaError("The formula is empty.", 0);
    const formula = this.#formula();
    if ((this.#token as Token).type !== "end") throw this.#unexpected("an operator, or the end of the formula");
    return formula;
  }

  get #end(): number {
    return this.#previous.position + this.#previous.text.length;
  }

  #advance(): Token {
    this.#previous = this.#token;
    this.#token = tokenAt(this.text, this.#end, this.#previous.text === ".");
    return this.#previous;
  }

  #sees(...texts: string[]): boolean {
    return this.#token.type !== "name" && texts.includes(this.#token.text);
  }

  #takes(text: string): boolean {
    return this.#sees(text) && !!this.#advance();
  }

  #expect(text: string, help?: string): void {
    if (!this.#takes(text)) throw this.#unexpected(quote(text), help);
  }

  #operator(): Token {
    this.#binary ??= this.#token;
    return this.#advance();
  }

  #unexpected(wanted: string, help?: string): FormulaError {
    const { type, text, position } = this.#token;
    const previous = this.#previous.text;
    if (text === "%" || (previous.endsWith("%") && (type === "number" || type === "name" || text === "("))) {
      return new FormulaError(
        '"%" only makes a percentage of a number.',
        text === "%" ? position : this.#end - 1,
        REMAINDER,
      );
    }
    const found = type === "end" ? "the formula ends" : `found ${quote(text)}`;
    return new FormulaError(`Expected ${wanted}, but ${found}.`, position, this.#advice() ?? help);
  }

  #advice(): string | undefined {
    const { type, text, position } = this.#token;
    if (text === "," && /^\d,\d{3}/.test(this.text.slice(position - 1))) return "Write a number as 1000 or 1_000.";
    if (text === "." && /\d/.test(this.text[position + 1] ?? "")) return "Write a digit before the point, as in 0.5.";
    if (text === "{" && this.text[position + 1] === "{") return "Write a name in a formula without {{ }}.";
    if (text === "for") return 'Put a list that is made with "for" in square brackets.';
    if (text === "if") return 'Write "if a then b else c", in brackets where it is an operand.';
    if (type === "word" && this.#previous.type === "sign") return `For a key of that name, write $input["${text}"].`;
    if (type !== "name") return undefined;
    if (WORDS.includes(text.toLowerCase())) return `Write it in small letters: "${text.toLowerCase()}".`;
    return this.#previous.type === "name"
      ? 'Write a key that has spaces as $input["a b"], and text in quotes.'
      : undefined;
  }

  /** Reads a part that stands by itself, as between brackets. */
  #enclosed<T>(read: () => T): T {
    const outer = this.#binary;
    this.#binary = undefined;
    const result = this.#nested(read);
    this.#binary = outer;
    return result;
  }

  #nested<T>(read: () => T): T {
    if (++this.#nesting > MAX_NESTING) {
      const message = `The formula nests over ${MAX_NESTING} levels deep.`;
      throw new FormulaError(message, this.#token.position, "Give names to its parts.", "limit");
    }
    const result = read();
    this.#nesting--;
    return result;
  }

  #formula(): Syntax {
    const { position } = this.#token;
    const args: Syntax[] = [];
    while (this.#takes("if")) {
      args.push(this.#enclosed(() => this.#formula()));
      this.#expect("then");
      args.push(this.#enclosed(() => this.#formula()));
      this.#expect("else", 'An "if" always has an "else". Write "else null" for no value.');
    }
    const last = this.#enclosed(() => this.#fallbacks());
    return args.length ? { kind: "if", args: [...args, last], position } : last;
  }

  #fallbacks(): Syntax {
    const args = [this.#junction("or")];
    const { position } = this.#token;
    while (this.#takes("??")) args.push(this.#junction("or"));
    if (args.length === 1) return args[0];
    if (!this.#binary) return { kind: "??", args, position };
    const { text } = this.#binary;
    const help = `Write "(a ?? b) ${text} c" or "a ?? (b ${text} c)".`;
    throw new FormulaError(`"??" does not mix with ${quote(text)} without brackets.`, position, help);
  }

  #junction(kind: "and" | "or"): Syntax {
    const operand = (): Syntax => (kind === "or" ? this.#junction("and") : this.#negation());
    const args = [operand()];
    const { position } = this.#token;
    while (this.#sees(kind) && this.#operator()) args.push(operand());
    return args.length > 1 ? { kind, args, position } : args[0];
  }

  #negation(): Syntax {
    const { position } = this.#token;
    return this.#takes("not")
      ? sign(
          "not",
          position,
          this.#nested(() => this.#negation()),
        )
      : this.#comparison();
  }

  #comparison(): Syntax {
    const left = this.#sum();
    const result = this.#sees("is")
      ? this.#test(left)
      : this.#sees("in", "not")
        ? this.#membership(left)
        : this.#chain(left);
    if (!this.#sees("is", "in", ...COMPARISONS)) return result;
    const { text, position } = this.#token;
    throw new FormulaError(
      `${quote(text)} cannot follow this comparison.`,
      position,
      'Use brackets, or join the two with "and".',
    );
  }

  #test(left: Syntax): Syntax {
    const { position } = this.#advance();
    const negated = this.#takes("not");
    if (!["missing", "true", "false"].includes(this.#token.text)) {
      const help = this.#sees("null") ? 'Write "is missing".' : 'Compare with "==".';
      throw this.#unexpected('"missing", "true" or "false"', help);
    }
    const test = sign(`is ${this.#advance().text}`, position, left);
    return negated ? sign("not", position, test) : test;
  }

  #membership(left: Syntax): Syntax {
    const { position, text } = this.#operator();
    if (text === "not") this.#expect("in");
    const test = sign("in", position, left, this.#sum());
    return text === "not" ? sign("not", position, test) : test;
  }

  #chain(left: Syntax): Syntax {
    const { position } = this.#token;
    const args = [left];
    const signs: string[] = [];
    while (this.#sees(...COMPARISONS)) {
      const operator = this.#operator();
      signs.push(operator.text);
      args.push(this.#sum());
      if (/^[=!]/.test(operator.text) && args.slice(-2).some((arg) => arg.kind === "literal" && arg.literal === null)) {
        const help = `Write "is ${operator.text === "==" ? "" : "not "}missing".`;
        throw new FormulaError("A comparison with null is always missing.", operator.position, help);
      }
    }
    return signs.length > 1
      ? { kind: "chain", signs, args, position }
      : signs.length
        ? sign(signs[0], position, ...args)
        : left;
  }

  #sum(): Syntax {
    let left = this.#product();
    while (this.#sees("+", "-")) {
      const before = this.#previous;
      const touches = before.type === "name" && this.#end === this.#token.position;
      const { text, position } = this.#operator();
      const after = this.#token;
      if (text === "-" && touches && after.position === position + 1 && /^(name|word)$/.test(after.type)) {
        const key = `${before.text}-${after.text}`;
        const help = `Write "${before.text} - ${after.text}" to subtract. Write a key as a["${key}"] or $input["${key}"].`;
        throw new FormulaError(`${quote(key)} may be a key or a subtraction.`, position, help);
      }
      left = sign(text, position, left, this.#product());
    }
    return left;
  }

  #product(): Syntax {
    let left = this.#signed();
    while (this.#sees("*", "/")) {
      const { text, position } = this.#operator();
      left = sign(text, position, left, this.#signed());
    }
    return left;
  }

  #signed(): Syntax {
    const { position } = this.#token;
    if (!this.#takes("-")) return this.#power();
    const operand = this.#nested(() => this.#signed());
    const isNumber = operand.kind === "literal" && typeof operand.literal === "number";
    return isNumber
      ? { kind: "literal", literal: 0 - (operand.literal as number), position }
      : sign("-", position, operand);
  }

  #power(): Syntax {
    const base = this.#steps();
    if (!this.#sees("**")) return base;
    const { position } = this.#operator();
    const exponent = this.#nested(() => this.#signed());
    return sign("**", position, base, exponent);
  }

  #steps(): Syntax {
    let from = this.#operand();
    while (this.#sees(".", "[")) {
      const { text, position } = this.#advance();
      let key: Syntax;
      if (text === "[") {
        key = this.#enclosed(() => this.#formula());
        this.#expect("]");
      } else {
        if (this.#token.type !== "name") throw this.#unexpected("the name of a field");
        key = { kind: "literal", literal: this.#advance().text, position };
        if (this.#sees("(")) {
          throw new FormulaError(
            "Values have no methods.",
            position,
            "Call a function, as in lower(name) or count(items).",
          );
        }
      }
      from = { kind: "step", from, key, position, end: this.#end };
    }
    return from;
  }

  #operand(): Syntax {
    const { type, text, position, value } = this.#token;
    if (value !== undefined || (type === "word" && text in LITERALS)) {
      this.#advance();
      return {
        kind: "literal",
        literal: value ?? LITERALS[text],
        position,
        text: type === "number" ? text : undefined,
      };
    }
    if (type === "name") {
      this.#advance();
      if (!this.#takes("(")) return { kind: "name", name: text, position, end: this.#end };
      const members = this.#members(")");
      return { kind: "function", name: text, args: Array.isArray(members) ? members : [members], position };
    }
    if (this.#takes("[")) {
      const members = this.#members("]");
      return Array.isArray(members) ? { kind: "array", args: members, position } : members;
    }
    if (this.#sees("{") && this.text[position + 1] !== "{") return this.#object();
    if (!this.#takes("(")) throw this.#unexpected("a value");
    const inner = this.#enclosed(() => this.#formula());
    this.#expect(")", this.#sees(",") ? "Write a list in square brackets." : undefined);
    return inner;
  }

  /** What stands between the brackets of a list or a call: values with commas between them, or one `for`. */
  #members(close: string): Syntax[] | Syntax {
    const members: Syntax[] = [];
    while (!this.#takes(close)) {
      if (members.length && !this.#takes(",")) throw this.#unexpected(`"," or "${close}"`);
      members.push(this.#enclosed(() => this.#formula()));
      if (members.length > 1 || !this.#sees("for")) continue;
      const list = this.#comprehension(members[0]);
      this.#expect(close, this.#sees(",") ? "Beside other arguments, put this list in square brackets." : undefined);
      return list;
    }
    return members;
  }

  #comprehension(body: Syntax): Syntax {
    const { position } = this.#token;
    const clauses: { as?: Token; term: Syntax }[] = [];
    while (this.#sees("for", "if")) {
      let as: Token | undefined;
      if (this.#advance().text === "for") {
        if (this.#token.type !== "name" || !NAME.test(this.#token.text)) throw this.#unexpected("a name");
        as = this.#advance();
        this.#expect("in");
      }
      clauses.push({ as, term: this.#enclosed(() => this.#fallbacks()) });
    }
    return { kind: "for", clauses, body, position };
  }

  #object(): Syntax {
    const { position } = this.#advance();
    const fields = new Map<string, Syntax>();
    while (!this.#takes("}")) {
      if (fields.size && !this.#takes(",")) throw this.#unexpected('"," or "}"');
      const { type, text, value = text, position: place } = this.#token;
      if (type === "sign" || type === "end") throw this.#unexpected("a key");
      if (fields.has(`${value}`)) throw new FormulaError(`The key ${quote(`${value}`)} is given twice.`, place);
      this.#advance();
      this.#expect(":");
      fields.set(
        `${value}`,
        this.#enclosed(() => this.#formula()),
      );
    }
    return { kind: "object", keys: [...fields.keys()], args: [...fields.values()], position };
  }
}

/** Throws a FormulaError at the first fault. */
export function parseFormula(text: string): Syntax {
  return new Parser(text).whole();
}
