// Formulas without lookups or functions of times, on plain fractions. The text is read straight into functions of a scope.
import { time } from "./formats.js";
import { Rational } from "./rationals.js";
import { compare, isObject, mapValues, own, read, toJson } from "./values.js";

const TOKEN = /\d[\d.]*%?|'[^']*'|\$?\w+(?:\.\w+)*|[<>=!]=|\?\?|\S/g;
const LEVELS = [
  ["??"],
  ["or"],
  ["and"],
  [],
  ["==", "!=", "<", "<=", ">", ">=", "in", "not", "is"],
  ["+", "-"],
  ["*", "/"],
];
const NOT = 3;

const isNumber = (value) => value instanceof Rational;
const typeOf = (value) => (isNumber(value) ? "number" : Array.isArray(value) ? "array" : typeof value);
const not = (value) => (typeof value === "boolean" ? !value : null);
const all = (values) => (values.includes(false) ? false : values.every((value) => value === true) || null);
const any = (values) => not(all(values.map(not)));

/** Undefined unless both are numbers, times or times of day. A date alone is compared with a calendar day. */
function orderOf(left, right) {
  const sides = [left, right];
  if (sides.every(isNumber)) return left.compare(right);
  if (!sides.every((side) => typeof side === "string")) return undefined;
  const isClock = sides.every((side) => /^\d\d:\d\d$/.test(side));
  const unit = sides.some((side) => side.length === 10) ? 86_400_000 : 1;
  const [first, second] = sides.map((side) => Math.floor((time(isClock ? `2000-01-01T${side}` : side) ?? NaN) / unit));
  return Number.isNaN(first - second) ? undefined : first - second;
}

const ordering = (holds) => (left, right) => (orderOf(left, right) === undefined ? null : holds(orderOf(left, right)));

function exact(value) {
  if (typeof value === "number") return Rational.of(value);
  if (Array.isArray(value)) return value.map(exact);
  return isObject(value) ? mapValues(value, exact) : (value ?? null);
}

function same(left, right) {
  if (isNumber(left) || isNumber(right)) return isNumber(left) && isNumber(right) && left.compare(right) === 0;
  if (typeof left !== "object" || left === null || right === null || typeOf(left) !== typeOf(right))
    return left === right;
  const keys = Object.keys(left);
  return keys.length === Object.keys(right).length && keys.every((key) => key in right && same(left[key], right[key]));
}

const equals = (left, right) =>
  left === null || right === null || typeOf(left) !== typeOf(right) ? null : same(left, right);
const numeric =
  (run) =>
  (...args) =>
    args.every(isNumber) ? run(...args) : null;
const ofList =
  (run) =>
  (...args) => {
    const list = args.length > 1 ? args : args[0];
    return Array.isArray(list) ? run(list) : null;
  };
const ofNumbers = (run) => ofList((list) => (list.every(isNumber) ? run(list) : null));
const total = (list) => list.reduce((sum, each) => sum.plus(each), new Rational(0n));
const rounding = (manner) => numeric((value, places) => value.rounded(manner, places?.toJSON() ?? 0));

function stepInto(from, key) {
  if (isNumber(from) || !(isNumber(key) || typeof key === "string")) return null;
  const found = read(from, `[${JSON.stringify(`${toJson(key)}`)}]`);
  return typeof found === "number" ? Rational.of(found) : found;
}

const SIGNS = {
  "+"(left, right) {
    if (typeOf(left) !== typeOf(right) || !["number", "string", "array"].includes(typeOf(left))) return null;
    return isNumber(left) ? left.plus(right) : left.concat(right);
  },
  "-": numeric((left, right) => left.minus(right)),
  "*": numeric((left, right) => left.times(right)),
  "/": numeric((left, right) => left.over(right)),
  "<": ordering((order) => order < 0),
  "<=": ordering((order) => order <= 0),
  ">": ordering((order) => order > 0),
  ">=": ordering((order) => order >= 0),
  "==": equals,
  "!=": (left, right) => not(equals(left, right)),
  "??": (left, right) => left ?? right,
  and: (left, right) => all([left, right]),
  or: (left, right) => any([left, right]),
  in(value, list) {
    if (value === null || !Array.isArray(list)) return null;
    const answers = list.map((member) => equals(value, member));
    return answers.includes(true) || (list.length === 0 || answers.includes(false) ? false : null);
  },
};

const FUNCTIONS = {
  ...Object.fromEntries(["round", "roundEven", "floor", "ceil"].map((manner) => [manner, rounding(manner)])),
  mod: numeric((left, right) => left.mod(right)),
  sum: ofNumbers(total),
  avg: ofNumbers((list) => total(list).over(Rational.of(list.length))),
  min: ofNumbers((list) => list.toSorted((a, b) => a.compare(b)).at(0) ?? null),
  max: ofNumbers((list) => list.toSorted((a, b) => a.compare(b)).at(-1) ?? null),
  count: ofList((list) => Rational.of(list.length)),
  any: ofList(any),
  all: ofList(all),
  distinct: ofList((list) => list.filter((each, index) => list.findIndex((other) => same(each, other)) === index)),
  sort: ofList((list) =>
    list.toSorted((a, b) => (isNumber(a) && isNumber(b) ? a.compare(b) : compare(toJson(a), toJson(b)))),
  ),
  startsWith: (left, right) => (typeof left === "string" ? left.startsWith(right) : null),
  has: (list, value) =>
    Array.isArray(list) && value !== null ? list.some((each) => same(exact(toJson(each)), exact(toJson(value)))) : null,
};

function call(name, args, scope) {
  const named = own(scope.world.document.formulas, name);
  if (named?.params) {
    const locals = Object.fromEntries(named.params.map((param, index) => [param, args[index]]));
    return parse(named.formula)(scope.world.scopeOf(name), locals);
  }
  const [custom, operator] = [own(scope.options.functions, name), own(scope.options.operators, name)];
  if (!custom && !operator) return FUNCTIONS[name](...args);
  if (args.includes(null)) return null;
  return custom ? exact(custom(...toJson(args))) : Boolean(operator(...toJson(args)));
}

function readPath(path, scope, locals) {
  const [root, ...steps] = path.split(".");
  if (root === "$condition") return scope.world.condition(steps[0]);
  if (Object.hasOwn(locals, root)) return steps.reduce(stepInto, locals[root]);
  const isNamed = own(scope.world.document.formulas, root) !== undefined;
  return isNamed ? steps.reduce(stepInto, namedFormula(scope.world, root)) : exact(read(scope.data, path));
}

/** Each binding of the `for` names that passes, or null if the list is missing. */
function bindings([clause, ...rest], scope, locals) {
  if (!clause) return [locals];
  const value = clause.term(scope, locals);
  if (!clause.name) return value === false ? [] : value === true ? bindings(rest, scope, locals) : null;
  const inner = Array.isArray(value)
    ? value.map((member) => bindings(rest, scope, { ...locals, [clause.name]: member }))
    : [null];
  return inner.includes(null) ? null : inner.flat();
}

function parse(text) {
  const tokens = `${text}`.match(TOKEN);
  const takes = (token) => tokens[0] === token && tokens.shift();
  const lift =
    (run, ...parts) =>
    (scope, locals) =>
      run(...parts.map((part) => part(scope, locals)));

  function formula() {
    if (!takes("if")) return level(0);
    const [test, , yes, , no] = [formula(), takes("then"), formula(), takes("else"), formula()];
    return lift((holds, ifSo, ifNot) => (holds === true ? ifSo : holds === false ? ifNot : null), test, yes, no);
  }

  function comparisons(first) {
    if (takes("is")) {
      const [negated, wanted] = [takes("not"), { missing: null, true: true, false: false }[tokens.shift()]];
      return lift((value) => (value === wanted) === !negated, first);
    }
    if (takes("not")) return lift(not, comparisons(first));
    const pairs = [];
    for (let left = first; LEVELS[NOT + 1].includes(tokens[0]); ) {
      const [sign, right] = [tokens.shift(), level(NOT + 2)];
      pairs.push(lift(SIGNS[sign], left, right));
      left = right;
    }
    return pairs.length ? lift((...answers) => all(answers), ...pairs) : first;
  }

  function level(depth) {
    if (depth === LEVELS.length) return takes("-") ? lift(SIGNS["-"], () => new Rational(0n), level(depth)) : steps();
    if (depth === NOT && takes("not")) return lift(not, level(depth));
    let left = level(depth + 1);
    if (depth === NOT + 1) return comparisons(left);
    while (LEVELS[depth].includes(tokens[0])) left = lift(SIGNS[tokens.shift()], left, level(depth + 1));
    return left;
  }

  function members(close) {
    const found = [];
    while (tokens[0] !== close && tokens[0] !== "for") found.push([takes(","), formula()][1]);
    const clauses = [];
    while (!takes(close)) clauses.push({ name: tokens.shift() === "for" && tokens.splice(0, 2)[0], term: level(0) });
    const list = (scope, locals) => bindings(clauses, scope, locals)?.map((inner) => found[0](scope, inner)) ?? null;
    return clauses.length ? { list } : { found };
  }

  function steps() {
    let from = operand();
    while (takes("[")) from = lift(stepInto, from, members("]").found[0]);
    return from;
  }

  function operand() {
    const token = tokens.shift();
    if (token === "(") return members(")").found[0];
    if (token === "[") {
      const { list, found } = members("]");
      return list ?? lift((...values) => values, ...found);
    }
    if (token === "{") {
      const fields = {};
      while (!takes("}")) fields[[takes(","), tokens.splice(0, 2)[0]][1]] = formula();
      return (scope, locals) => mapValues(fields, (field) => field(scope, locals));
    }
    if (/^\d/.test(token))
      return () => Rational.of(Number.parseFloat(token)).over(Rational.of(token.endsWith("%") ? 100 : 1));
    if (/^('|(true|false|null)$)/.test(token)) return () => JSON.parse(token.replaceAll("'", '"'));
    if (!takes("(")) return (scope, locals) => readPath(token, scope, locals);
    const { list, found = [list] } = members(")");
    return (scope, locals) =>
      call(
        token,
        found.map((arg) => arg(scope, locals)),
        scope,
      );
  }

  return formula();
}

/** The exact result. `toJson` gives it as it leaves formulas. */
export const calculate = (text, scope) => parse(text)(scope, {});

export function namedFormula(world, name) {
  const written = world.document.formulas[name];
  return calculate(written.formula ?? written, world.scopeOf(name));
}
