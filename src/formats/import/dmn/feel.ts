// Reads FEEL, and writes the formula for each part as it goes.

import { quote } from "../../../language/values/suggest.js";
import {
  asList,
  BINDS,
  type Converted,
  call,
  choice,
  comprehension,
  constant,
  contextOf,
  equality,
  formula,
  isList,
  isTrue,
  junction,
  listOf,
  negation,
  spell,
  truthOf,
  Unsupported,
} from "./formulas.js";
import { BUILTINS, temporal } from "./functions.js";
import { arithmetic, listContains, memberAt, ordering, property } from "./operations.js";
import type { Callable, FeelScope } from "./scope.js";
import { FeelSource } from "./source.js";

const MAX_NESTING = 100;
const NUMBER = /(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?/iy;
const STRING = /"(?:[^"\\]|\\.)*"/sy;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", '"': '"', "'": "'", "\\": "\\" };

/** One of the tests in a cell, or after `in`. */
export interface UnaryTest {
  test: Converted;
  /** What it compares the subject with, where that is all that it does. A range has two. */
  bounds?: [sign: string, value: Converted][];
}

function stringIn(written: string): string {
  return written
    .slice(1, -1)
    .replace(/\\(u[\da-fA-F]{4}|U[\da-fA-F]{6}|.)/gs, (whole, code: string) =>
      code.length > 1 ? String.fromCodePoint(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole),
    );
}

class FeelReader {
  #nesting = 0;
  /** How often `?` has been read, which makes an expression a test of its own. */
  #subjectReads = 0;

  constructor(
    readonly source: FeelSource,
    public scope: FeelScope,
    /** Another name for `?`. */
    readonly alias?: string,
  ) {}

  #within<Result>(scope: FeelScope, read: () => Result): Result {
    const outer = this.scope;
    if (++this.#nesting > MAX_NESTING) throw new Unsupported(`It nests over ${MAX_NESTING} levels deep`);
    this.scope = scope;
    const result = read();
    this.scope = outer;
    this.#nesting--;
    return result;
  }

  #several<Item>(separator: string, read: () => Item): Item[] {
    const items = [read()];
    while (this.source.skip(separator)) items.push(read());
    return items;
  }

  #until<Item>(closing: string, read: () => Item): Item[] {
    if (this.source.skip(closing)) return [];
    const items = this.#several(",", read);
    this.source.expect(closing);
    return items;
  }

  expression(): Converted {
    const conjunction = (): Converted =>
      junction(
        "and",
        this.#several("and", () => this.#comparison()),
      );
    return this.#within(this.scope, () => junction("or", this.#several("or", conjunction)));
  }

  #comparison(): Converted {
    const { source, scope } = this;
    const left = this.#sum();
    if (source.skip("instance")) throw new Unsupported('"instance of" has no formula');
    if (source.skip("between")) {
      const low = ordering(left, ">=", this.#sum(), scope);
      source.expect("and");
      return junction("and", [low, ordering(left, "<=", this.#sum(), scope)]);
    }
    if (source.skip("in")) {
      const isSeveral = !this.#seesRange() && source.skip("(");
      const tests = isSeveral
        ? this.#until(")", () => this.#unaryTest(left))
        : [this.#unaryTest(left, () => this.#sum())];
      return junction(
        "or",
        tests.map(({ test }) => test),
      );
    }
    const sign = source.take(/[<>!]?=|[<>]/y);
    return sign ? this.#compare(left, sign, this.#sum()) : left;
  }

  #compare(left: Converted, sign: string, right: Converted): Converted {
    if (sign === "=") return equality(left, right);
    return sign === "!=" ? negation(equality(left, right)) : ordering(left, sign, right, this.scope);
  }

  #chain(signs: RegExp, operand: () => Converted): Converted {
    let value = operand();
    for (let sign = this.source.take(signs); sign; sign = this.source.take(signs))
      value = arithmetic(value, sign, operand());
    return value;
  }

  /** Unlike a formula, FEEL reads `-2 ** 2` as 4, and `2 ** 3 ** 2` as 64. */
  #sum(): Converted {
    return this.#chain(/[+-]/y, () => this.#chain(/[*/]/y, () => this.#chain(/\*\*/y, () => this.#signed())));
  }

  #signed(): Converted {
    if (!this.source.skip("-")) return this.#postfix();
    const value = this.#within(this.scope, () => this.#signed());
    return typeof value.literal === "number"
      ? constant(0 - value.literal)
      : formula(`-${spell(value, BINDS.operand)}`, "number", BINDS.signed);
  }

  #postfix(): Converted {
    const { source, scope } = this;
    for (let value = this.#primary(); ; ) {
      if (source.take(/\.(?!\.)/y)) {
        const fields = (value.type.item ?? value.type).fields?.keys() ?? scope.namespace.fieldNames;
        value = property(value, source.name(fields), scope);
        // A `[` with nothing after it closes a range.
      } else if (source.take(/\[(?!\s*($|[,)]|(and|or|then|else)\b))/y)) value = this.#filter(asList(value));
      else return value;
    }
  }

  #filter(list: Converted): Converted {
    const [inner, item] = this.scope.bind("item", list.type.item);
    const test = this.#within(inner.with("item", item, item), () => this.expression());
    this.source.expect("]");
    if (test.type.kind === "number") return memberAt(list, test);
    if (test.type.kind !== "boolean") throw new Unsupported("It cannot be told whether this is an index or a filter");
    return comprehension(item, `for ${item.text} in ${spell(list, BINDS.or)} if ${spell(isTrue(test), BINDS.or)}`);
  }

  #primary(): Converted {
    const { source } = this;
    const number = source.take(NUMBER);
    if (number) return constant(Number(number));
    const text = source.take(STRING);
    if (text) return constant(stringIn(text));
    if (source.skip("@"))
      return temporal(stringIn(source.take(STRING))) ?? source.fail("a time that formulas can read");
    for (const value of [true, false, null]) if (source.skip(`${value}`)) return constant(value);
    if (this.#seesRange()) throw new Unsupported("A range can only be a test, and not a value");
    if (source.skip("[")) return listOf(this.#until("]", () => this.expression()));
    if (source.skip("{")) return this.#within(this.scope, () => contextOf(this.#until("}", () => this.#entry())));
    if (source.skip("(")) {
      const inner = this.expression();
      source.expect(")");
      return inner;
    }
    if (source.skip("if")) {
      const test = this.expression();
      source.expect("then");
      const then = this.expression();
      source.expect("else");
      return choice(test, then, this.expression());
    }
    if (source.sees(/function\s*\(/y)) throw new Unsupported("A function as a value has no formula");
    const word = ["for", "some", "every"].find((each) => source.skip(each));
    return word ? this.#within(this.scope, () => this.#iteration(word)) : this.#named();
  }

  /** Later entries see this one, as its formula written out again. */
  #entry(): [string, Converted] {
    const quoted = this.source.take(STRING);
    const key = quoted ? stringIn(quoted) : this.source.take(/[^:{}]+/y).trim() || this.source.fail("a key");
    this.source.expect(":");
    const value = this.expression();
    this.scope = this.scope.with(key, value);
    return [key, value];
  }

  #iteration(word: string): Converted {
    const clauses = this.#several(",", () => {
      const name = this.source.name([]);
      this.source.expect("in");
      const list = asList(this.expression());
      if (this.source.skip("..")) throw new Unsupported("A loop over a range has no formula");
      const [inner, local] = this.scope.bind(name, list.type.item);
      this.scope = inner;
      return `for ${local.text} in ${spell(list, BINDS.or)}`;
    });
    this.source.expect(word === "for" ? "return" : "satisfies");
    return iterated(word, this.expression(), clauses.join(" "));
  }

  #named(): Converted {
    const { source, scope } = this;
    const { item } = scope;
    const fields = item?.type.fields;
    const name = source.name([
      ...Object.keys(BUILTINS),
      ...scope.namespace.inputs.keys(),
      ...(fields?.keys() ?? []),
      ...scope.names.keys(),
    ]);
    if (source.skip("(")) return this.#invocation(name);
    if (name === "?" || (name === this.alias && scope.names.has("?"))) {
      this.#subjectReads++;
      return (scope.names.get("?")?.() as Converted | undefined) ?? source.fail('no "?" outside a test');
    }
    if (name === "partial" && !scope.names.has(name)) throw new Unsupported('"partial" has no formula');
    const isDeclared = scope.names.has(name) || scope.namespace.inputs.has(name);
    if (item && (fields ? fields.has(name) : !isDeclared)) return property(item, name, scope);
    const meaning = scope.names.get(name)?.() ?? scope.input(name);
    if ("invoke" in meaning) throw new Unsupported(`The function ${quote(name)} is used as a value`);
    return meaning;
  }

  #invocation(name: string): Converted {
    const { source, scope } = this;
    const defined = scope.names.get(name)?.();
    const callable = defined && "invoke" in defined ? defined : undefined;
    if (!callable && !Object.hasOwn(BUILTINS, name))
      throw new Unsupported(`The function ${quote(name)} has no formula`);
    const args = this.#until(")", () => ({
      param: source
        .take(/[\p{L}_][\p{L}\p{N}_ ]*:/uy)
        .slice(0, -1)
        .trim(),
      value: this.expression(),
    }));
    const values = args.map(({ value }) => value);
    const isByName = args.some(({ param }) => param);
    if (callable && isByName) return invokeByName(callable, new Map(args.map(({ param, value }) => [param, value])));
    const result = callable
      ? values.length === callable.params.length && callable.invoke(values)
      : !isByName && BUILTINS[name](values, scope);
    if (!result) throw new Unsupported(`The function ${quote(name)} has no formula for these arguments`);
    return result;
  }

  /** Whether a bracket comes next that has `..` at its own level. */
  #seesRange(): boolean {
    if (!this.source.sees(/[[\](]/y)) return false;
    let depth = 0;
    for (const [token] of this.source.text.slice(this.source.position).matchAll(/"(?:[^"\\]|\\.)*"|\.\.|[[\]()]/g)) {
      if (token === "..") {
        if (depth === 1) return true;
      } else if (token[0] !== '"') depth += !depth || "[(".includes(token) ? 1 : -1;
      if (!depth) break;
    }
    return false;
  }

  #unaryTest(subject: Converted, read = (): Converted => this.expression()): UnaryTest {
    const { source, scope } = this;
    const bounded = (...bounds: [string, Converted][]): UnaryTest => ({
      test: junction(
        "and",
        bounds.map(([sign, value]) => this.#compare(subject, sign, value)),
      ),
      bounds,
    });
    const sign = source.take(/[<>!]?=|[<>]/y);
    if (sign) return bounded([sign, this.#sum()]);
    if (this.#seesRange()) {
      const low: [string, Converted] = [source.take(/./y) === "[" ? ">=" : ">", this.#sum()];
      source.expect("..");
      const high = this.#sum();
      return bounded(low, [(source.take(/[[\])]/y) || source.fail("a bracket")) === "]" ? "<=" : "<", high]);
    }
    const reads = this.#subjectReads;
    const value = this.#within(scope.with("?", subject), read);
    const [own, other] = [subject.type.kind, value.type.kind];
    if (this.#subjectReads > reads) return { test: value };
    if (other === "boolean" && own !== "boolean" && value.literal === undefined)
      throw new Unsupported('Engines differ on a condition in a cell that does not read "?"');
    if (own === "list" || value.literal === null || (other !== "list" && other !== "any")) return bounded(["=", value]);
    const contains = listContains(value, subject, scope);
    return { test: other === "list" ? contains : choice(isList(value), contains, equality(subject, value)) };
  }

  cell(subject: Converted): CellTests {
    const isNegated = !!this.source.take(/not\s*\(/y);
    const read = (): UnaryTest => this.#unaryTest(subject);
    const tests = isNegated ? this.#until(")", read) : this.#several(",", read);
    const any = junction(
      "or",
      tests.map(({ test }) => test),
    );
    return { tests, isNegated, holds: truthOf(isNegated ? negation(any) : any) };
  }
}

/** The tests of an input cell, and the formula that is true where the cell matches. */
export interface CellTests {
  tests: UnaryTest[];
  isNegated: boolean;
  holds: Converted;
}

/** `for`, `some` or `every`. */
export function iterated(word: string, body: Converted, clauses: string): Converted {
  const list = comprehension(body, clauses);
  return word === "for" ? list : call(word === "some" ? "any" : "all", "boolean", list);
}

/** A parameter that is not given is null. */
export function invokeByName({ params, invoke }: Callable, args: Map<string, Converted>): Converted {
  const stray = [...args.keys()].find((name) => !params.includes(name));
  if (stray !== undefined) throw new Unsupported(`The function has no parameter ${quote(stray)}`);
  return invoke(params.map((param) => args.get(param) ?? constant(null)));
}

function readWhole<Result>(
  text: string,
  scope: FeelScope,
  read: (reader: FeelReader) => Result,
  alias?: string,
): Result {
  const source = new FeelSource(text);
  const result = read(new FeelReader(source, scope, alias));
  source.expectEnd();
  return result;
}

/** Throws Unsupported. No text at all is null. */
export function convertFeel(text: string, scope: FeelScope): Converted {
  return text.trim() ? readWhole(text, scope, (reader) => reader.expression()) : constant(null);
}

/** Undefined for a cell that matches anything. */
export function convertCell(text: string, subject: Converted, scope: FeelScope, alias: string): CellTests | undefined {
  return /^\s*-?\s*$/.test(text) ? undefined : readWhole(text, scope, (reader) => reader.cell(subject), alias);
}
