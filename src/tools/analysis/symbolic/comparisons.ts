// The operators of conditions, on symbolic values.

import type { Comparison } from "../../../language/model/model.js";
import { operandOf } from "../../../language/model/operands.js";
import { operators } from "../../../language/model/operators.js";
import { parseDuration } from "../../../language/values/duration.js";
import { isArray } from "../../../language/values/json.js";
import { lazy } from "../../../language/values/maps.js";
import { testOfLeft, traitsOf } from "../../describe/operators.js";
import { valuesFor } from "../search/values.js";
import { constant, type Linear, type Proposition, scaled, type Variable } from "../solver/linear.js";
import { FALSE, TRUE } from "../solver/propositions.js";
import { areEqual, areSame } from "./equality.js";
import type { Numeric } from "./symbols.js";
import type { Calendar } from "./times.js";
import type { Part } from "./unknowns.js";
import { always, casesOf, fixedIn, isKnown, known, membersOf, type Shape, sumIn, type Value } from "./values.js";
import type { World } from "./world.js";

export type Operation = Pick<Comparison, "op" | "ignoreCase" | "epoch" | "zone">;

/** Numbers that are known are compared one by one, up to this many pairs, which keeps to bounds on single variables. */
const MAX_PAIRS = 64;
/** A longer list is not looked into. */
export const MAX_MEMBERS = 2000;

export function numbersIn(world: World, a: Value, b: Value, test: (a: Linear, b: Linear) => Proposition): Proposition {
  const [left, right] = [casesOf(a, "number"), casesOf(b, "number")];
  if (left.length * right.length <= MAX_PAIRS)
    return world.where(left, (first) => world.where(right, (second) => test(sumIn(first), sumIn(second))));
  const [first, second] = [world.numeric(left), world.numeric(right)];
  return world.all([first.when, second.when, test(first.sum, second.sum)]);
}

export class Comparisons {
  constructor(
    readonly world: World,
    readonly calendar: Calendar,
  ) {}

  /** Where a comparison holds. `right` is missing for an operator that takes none. */
  holds(operation: Operation, left: Value, right: Value): Proposition {
    const { world } = this;
    const { op } = operation;
    if (op === "exists" || op === "missing") return op === "exists" ? world.isPresent(left) : -world.isPresent(left);
    const { expects, ifMissing } = operators[op];
    const holds = this.#whenPresent(operation, left, expects ? right : known(true));
    return ifMissing ? world.or(holds, -world.isPresent(left)) : holds;
  }

  #whenPresent(operation: Operation, left: Value, right: Value): Proposition {
    const { world } = this;
    const { op, ignoreCase } = operation;
    if (isKnown(left) && isKnown(right) && !operators[op].timely && left.length * right.length <= MAX_PAIRS)
      return world.where(right, (other) => world.where(left, (own) => this.#opaque(operation, own, other)));
    const folds = ignoreCase && operators[op].textual;
    const exact = folds ? undefined : this.#exactly(operation, left, right);
    if (exact !== undefined) return exact;
    if (op === "ne" || op === "notIn") {
      const fits = world.whenAny(op === "ne" ? right : casesOf(right, "array"));
      return world.all([
        world.isPresent(left),
        fits,
        -this.holds({ ...operation, op: op === "ne" ? "eq" : "in" }, left, right),
      ]);
    }
    const type = traitsOf(op).left;
    const fitting = type === "string" || type === "array" ? casesOf(left, type) : left;
    return world.where(fitting, (own) => world.where(right, (other) => this.#opaque(operation, own, other)));
  }

  #exactly(operation: Operation, left: Value, right: Value): Proposition | undefined {
    const { world } = this;
    const { op } = operation;
    const lists = (value: Value, test: (list: Shape) => Proposition): Proposition =>
      world.where(casesOf(value, "array"), test);
    switch (op) {
      case "eq":
        return areEqual(world, left, right);
      case "gt":
      case "gte":
        return numbersIn(world, right, left, (a, b) => world.atMost(a, b, op === "gt"));
      case "lt":
      case "lte":
        return numbersIn(world, left, right, (a, b) => world.atMost(a, b, op === "lt"));
      case "between": {
        const at = (key: string): Value => world.follow(casesOf(right, "array"), [key]);
        const isPair = areEqual(world, at("length"), known(2));
        return world.all([isPair, this.holds({ op: "gte" }, left, at("0")), this.holds({ op: "lte" }, left, at("1"))]);
      }
      case "in":
        return world.and(
          world.isPresent(left),
          lists(right, (list) => this.#has(list, left)),
        );
      case "has":
        return world.and(
          world.isPresent(right),
          lists(left, (list) => this.#has(list, right)),
        );
      case "hasAll":
      case "hasAny":
        return lists(left, (list) =>
          lists(right, (wanted) => {
            const members = membersOf(wanted);
            if (!members || members.length > MAX_MEMBERS) return this.#opaque(operation, list, wanted);
            if (op === "hasAny")
              return world.some(members.map(([isThere, member]) => world.and(isThere, this.#has(list, member))));
            return world.all(members.map(([isThere, member]) => world.implies(isThere, this.#has(list, member))));
          }),
        );
      case "contains":
      case "startsWith":
      case "endsWith": {
        const parts = fixedIn(right);
        if (!isArray(parts) || parts.length > MAX_MEMBERS || parts.some((part) => typeof part !== "string"))
          return undefined;
        return world.some(parts.map((part) => this.holds(operation, left, known(part))));
      }
      default:
        return operators[op].zoned ? this.#onTimes(operation, left, right) : undefined;
    }
  }

  #has(list: Shape, wanted: Value): Proposition {
    const { world } = this;
    const members = membersOf(list);
    if (members && members.length <= MAX_MEMBERS) {
      const isSame = (member: Value): Proposition =>
        (world.isPresent(member) === TRUE ? areEqual : areSame)(world, wanted, member);
      return world.some(members.map(([isThere, member]) => world.and(isThere, isSame(member))));
    }
    const hasNull = world.and(-world.isPresent(wanted), world.flag(`has null ${world.keyOfShape(list)}`));
    const has = (shape: Shape): Proposition =>
      members ? this.#opaque({ op: "in" }, shape, list) : this.#opaque({ op: "has" }, list, shape);
    return world.or(hasNull, world.where(wanted, has));
  }

  #instantsIn(value: Value, { epoch }: Operation): Numeric[] {
    const { world, calendar } = this;
    const texts = casesOf(value, "string").map(({ when, shape }) => {
      const moment = calendar.momentOf(shape);
      return { when: world.and(when, calendar.isTime(moment)), sum: moment.instant };
    });
    const numbers = epoch ? casesOf(value, "number") : [];
    return [
      ...texts,
      ...numbers.map(({ when, shape }) => ({ when, sum: scaled(sumIn(shape), epoch === "s" ? 1000 : 1) })),
    ];
  }

  #onTimes(operation: Operation, left: Value, right: Value): Proposition | undefined {
    const { world, calendar } = this;
    const { op } = operation;
    const where = (value: Value, test: (instant: Linear) => Proposition): Proposition =>
      world.some(this.#instantsIn(value, operation).map(({ when, sum }) => world.and(when, test(sum))));
    if (op === "before") return where(left, (own) => where(right, (other) => world.below(own, other)));
    if (op === "after") return where(left, (own) => where(right, (other) => world.below(other, own)));
    if (!isKnown(right)) return undefined;
    return world.where(right, (shape) => {
      const duration = parseDuration((shape as { value: unknown }).value);
      if (!duration) return FALSE;
      const start = calendar.ago(world.now, duration);
      return where(left, (own) =>
        op === "olderThan"
          ? world.atMost(own, start)
          : world.and(world.below(start, own), world.atMost(own, world.now)),
      );
    });
  }

  /** A comparison of two shapes that is not looked into. It is run on each solution, and guides the choice of examples. */
  #opaque(operation: Operation, left: Shape, right: Shape): Proposition {
    const { world } = this;
    const { op, ignoreCase, epoch, zone } = operation;
    const operator = operators[op];
    const testWith = (value: unknown): ((left: unknown) => boolean) =>
      testOfLeft(operation as Comparison, operandOf(operator, value, { ignoreCase, epoch, zone }), 0);
    const subject = `${op} ${!!ignoreCase} ${epoch} ${zone} ${world.keyOfShape(left)}`;
    const key = `${subject} ${world.keyOfShape(right)}`;
    if (operator.timely) return world.flag(key);
    const fixedTest =
      right.kind === "known" &&
      world.once(`test ${op} ${!!ignoreCase} ${epoch} ${zone} ${world.keyOfShape(right)}`, () =>
        lazy(() => testWith(right.value)),
      );
    if (fixedTest && left.kind === "known") return fixedTest()(left.value) ? TRUE : FALSE;
    if (left.kind === "number" && (op === "eq" || op === "in")) return this.holds({ op }, always(left), always(right));
    return world.once(`comparison ${key}`, () => {
      const flag = world.flag(key);
      const variable = world.variableOf(flag);
      const run = ([own, other]: unknown[]): boolean => (fixedTest ? fixedTest() : testWith(other))(own);
      world.learn(variable, [always(left), always(right)], (values) => (run(values) ? flag : -flag));
      if (right.kind !== "known") return flag;
      const part = (left as { of?: Part }).of;
      part?.probes.push({
        variable,
        measure: (value) => +run([value]),
        offers: () => valuesFor(op, right.value, 0, epoch),
      });
      if (typeof right.value === "string" && /^(contains|(starts|ends)With)$/.test(op))
        this.#relateAffixes(subject, variable, ignoreCase ? right.value.toLowerCase() : right.value, op);
      return flag;
    });
  }

  /** Text that has a longer affix has a shorter one that is in it, and two unlike beginnings or ends exclude each other. */
  #relateAffixes(subject: string, variable: Variable, affix: string, op: string): void {
    const { world } = this;
    const has = (text: string, part: string): boolean => operators[op].holds(text, [part], undefined, 0);
    world.join(subject, variable, affix, ([first, a], [second, b]) => {
      const [hasA, hasB] = [first, second].map((flag) => world.below(constant(0), flag));
      if (has(a, b) || has(b, a))
        return world.and(has(a, b) ? world.implies(hasA, hasB) : TRUE, has(b, a) ? world.implies(hasB, hasA) : TRUE);
      return op === "contains" ? TRUE : -world.and(hasA, hasB);
    });
  }
}
