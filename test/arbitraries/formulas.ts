// Formulas as text. No literal has a type that its place could never take, so each of them compiles.
import { collectionUpTo, kindOf } from "./scope.js";

const NUMBERS = ["0", "1", "2", "3", "0.1", "0.7", "50%"];

/** `paths` gives the builders of paths, which in turn build formulas. */
export function formulaBuilders({ scalarPath, listPath, factPath, contentPath }) {
  const usable = (scope, named) => named.filter(({ stratum }) => stratum <= scope.settled);

  function withMember(dice, scope) {
    const name = `each${scope.names.length}`;
    const collection = collectionUpTo(dice, scope.settled);
    const [list, kind] = dice.pick([
      [collection, kindOf(collection)],
      [`${factPath(dice, scope)}.items`, "fact"],
      [listPath(dice, scope), "scalar"],
      [`${listPath(dice, scope)} ?? [1, 2]`, "scalar"],
    ]);
    return [`for ${name} in ${list}`, { ...scope, names: [...scope.names, { name, kind }] }];
  }

  /** What goes between the brackets of a list. */
  function comprehension(dice, outer, depth, member) {
    let scope = outer;
    const clauses = dice.list(1, dice.chance(15) ? 2 : 1, (each) => {
      const [clause, inner] = withMember(each, scope);
      scope = inner;
      return each.chance(35)
        ? `${clause} if ((${test(each, inner, depth - 1)}) ?? ${each.pick(["true", "null"])})`
        : clause;
    });
    return `${member(dice, scope, depth - 1)} ${clauses.join(" ")}`;
  }

  function list(dice, scope, depth) {
    return dice.oneOf(
      [3, (dice) => listPath(dice, scope)],
      [2, (dice) => dice.pick(["[0, 1]", "[2]", "[]", "$const.keys"])],
      [depth > 0 && 2, (dice) => `[${comprehension(dice, scope, depth, number)}]`],
      [depth > 0 && 1, (dice) => `[${number(dice, scope, depth - 1)}, ${number(dice, scope, depth - 1)}]`],
      [depth > 0 && 1, (dice) => `${dice.pick(["sort", "distinct"])}(${list(dice, scope, depth - 1)})`],
    );
  }

  function number(dice, scope, depth) {
    const inner = (dice) => dice.part((each) => number(each, scope, depth - 1));
    const named = usable(scope, scope.formulas);
    const nests = depth > 0;
    const call = (dice) => {
      const { name, hasParam } = dice.pick(named);
      return hasParam ? `${name}(${inner(dice)})` : name;
    };
    return dice.oneOf(
      [3, (dice) => dice.pick(NUMBERS)],
      [8, (dice) => scalarPath(dice, scope)],
      [named.length > 0 && 4, call],
      [nests && 6, (dice) => `(${inner(dice)} ${dice.pick(["+", "-", "*", "/", "/"])} ${inner(dice)})`],
      [nests && 2, (dice) => `(${scalarPath(dice, scope)} ?? ${inner(dice)})`],
      [nests && 2, (dice) => `(if ${test(dice, scope, depth - 1)} then ${inner(dice)} else ${inner(dice)})`],
      [
        nests && 1,
        (dice) => `${dice.pick(["round", "floor", "ceil", "roundEven"])}(${inner(dice)}${dice.pick(["", ", 1"])})`,
      ],
      [nests && 1, (dice) => `${dice.pick(["min", "max", "mod"])}(${inner(dice)}, ${inner(dice)})`],
      [
        nests && 3,
        (dice) => `${dice.pick(["sum", "sum", "count", "max", "avg"])}(${comprehension(dice, scope, depth, number)})`,
      ],
      [nests && 1, (dice) => `${listPath(dice, scope)}[${inner(dice)}]`],
      [nests && 1, (dice) => `turn(${inner(dice)})`],
    );
  }

  function test(dice, scope, depth) {
    const inner = (dice) => dice.part((each) => test(each, scope, depth - 1));
    const operand = (dice) => dice.part((each) => number(each, scope, each.chance(60) ? 0 : depth));
    const sign = (dice) => dice.pick(["==", "==", "!=", "<", "<=", ">", ">="]);
    const conditions = usable(scope, scope.conditions).filter(({ patterns }) => scope.patterns || !patterns);
    const nests = depth > 0;
    return dice.oneOf(
      [8, (dice) => `${operand(dice)} ${sign(dice)} ${operand(dice)}`],
      [1, (dice) => `${operand(dice)} <= ${operand(dice)} ${sign(dice)} ${operand(dice)}`],
      [1, (dice) => scalarPath(dice, scope)],
      [2, (dice) => `${operand(dice)} ${dice.pick(["in", "not in"])} ${list(dice, scope, depth)}`],
      [
        2,
        (dice) => `${scalarPath(dice, scope)} is ${dice.pick(["missing", "not missing", "true", "not true", "false"])}`,
      ],
      [1, (dice) => `${contentPath(dice, scope)} ${dice.pick(["==", "!="])} ${contentPath(dice, scope)}`],
      [1, (dice) => `startsWith(${factPath(dice, scope)}.s, 'a')`],
      [1, (dice) => `has(${listPath(dice, scope)}, ${operand(dice)})`],
      [1, (dice) => `odd(${operand(dice)})`],
      [conditions.length > 0 && 3, (dice) => `$condition.${dice.pick(conditions).name}`],
      [nests && 4, (dice) => `(${inner(dice)} ${dice.pick(["and", "or"])} ${inner(dice)})`],
      [nests && 3, (dice) => `not (${inner(dice)})`],
      [nests && 1, (dice) => `(${inner(dice)}) is ${dice.pick(["not true", "false", "missing"])}`],
      [nests && 1, (dice) => `${dice.pick(["any", "all"])}(${comprehension(dice, scope, depth, test)})`],
    );
  }

  return { number, test, list };
}
