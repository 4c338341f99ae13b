// Reads a model, and gives what its conditions and values are for a call that is not known.

import type { Program } from "../../../engine/evaluate/program.js";
import { isManaged } from "../../../engine/plan/needs.js";
import { namesBoundBy } from "../../../engine/plan/patterns.js";
import { inputText, literalText, printTerm } from "../../../language/formula/print.js";
import { conjuncts } from "../../../language/model/conjuncts.js";
import { functions } from "../../../language/model/functions/table.js";
import type { Branch, DecisionModel, Expression, Path, Term, Test } from "../../../language/model/model.js";
import { textOf } from "../../../language/values/key.js";
import { obtain } from "../../../language/values/maps.js";
import { UTC } from "../../../language/values/zone.js";
import { keyTestOf } from "../../describe/walk.js";
import { constant, type Proposition } from "../solver/linear.js";
import { FALSE, TRUE } from "../solver/propositions.js";
import { total } from "./arithmetic.js";
import { type Hashing, hashingOf, hashOfKey, inRollout, percentOf, variantsOf } from "./buckets.js";
import { Comparisons } from "./comparisons.js";
import { Functions } from "./functions.js";
import { opaqueNamer } from "./opaque.js";
import type { Rule } from "./symbols.js";
import { Calendar } from "./times.js";
import { always, amount, casesOf, known, type List, listOf, MISSING, recordOf, type Value } from "./values.js";
import type { World } from "./world.js";

/** What the names at some place stand for. */
export interface Scope {
  slots: readonly Value[];
  locals: readonly Value[];
  /** It is in a query that was given the call's parameters. */
  hasParams: boolean;
}

/** Where some conditions have a match, and the names of the first. */
export interface Match {
  when: Proposition;
  scope: Scope;
  /** It may have more than one. */
  isRepeated: boolean;
}

export const TOP: Scope = { slots: [], locals: [], hasParams: false };

/** What translating one part of a model costs, in steps of the solver. */
const PART_COST = 10;

export class Translator {
  readonly #comparisons: Comparisons;
  readonly #functions: Functions;
  readonly #nameOf: (part: unknown) => string;
  readonly #written: Set<string>;
  readonly #values = new Map<string, Value>();
  readonly #tests = new Map<string, Proposition>();

  constructor(
    readonly program: Program,
    readonly world: World,
  ) {
    this.#comparisons = new Comparisons(world, new Calendar(world, program.zone ?? UTC));
    this.#functions = new Functions(this.#comparisons);
    this.#nameOf = opaqueNamer(program, world);
    this.#written = new Set(program.model.rules.flatMap(({ writes }) => writes));
  }

  #opaqueKey(part: unknown, { slots, locals, hasParams }: Scope): string {
    const { bound, dynamic } = this.program.reads(part);
    const read = new Set(bound.map(({ root }) => root));
    // A path that JsonLogic works out may start at any name.
    const seen = dynamic ? slots : slots.filter((_, slot) => read.has(slot));
    return `${this.#nameOf(part)} ${hasParams} ${[...seen, ...locals].map((value) => this.world.keyOf(value))}`;
  }

  #opaque(part: unknown, scope: Scope): Value {
    const unknown = this.world.unknown(this.#opaqueKey(part, scope));
    unknown.amount.isFraction = (part as Term).kind === "for";
    return this.world.valueOfPart(unknown);
  }

  #path(path: Path, scope: Scope): Value {
    const { world } = this;
    const { model } = this.program;
    const { root, steps } = path;
    const [name, ...rest] = steps;
    if (typeof root === "number") return world.follow(scope.slots[root], steps);
    if (root === "$const") return world.follow(known(model.constants[name]), rest);
    if (root === "$now") return world.follow(world.nowText, steps);
    if (root === "$nowMs") return world.follow(always(amount(world.now)), steps);
    if (root === "$params") return scope.hasParams ? world.follow(world.valueOfPart(world.params), steps) : MISSING;
    if (root === "$decision") return world.follow(this.decision(name, scope.hasParams), rest);
    if (root === "$formula") return world.follow(this.#formula(name, [], scope), rest);
    if (root === "$input" || root in model.collections || this.#written.has(root) || isManaged(root, model)) {
      const whole = { ...path, steps: steps.slice(0, +(root === "$previous" || root === "$input")) };
      return world.follow(this.#opaque(whole, TOP), steps.slice(whole.steps.length));
    }
    const value = world.follow(world.valueOfPart(world.input), [root, ...steps]);
    if (!world.named.has(path.text)) world.named.set(inputText([root, ...steps]), value);
    return value;
  }

  #formula(name: string, locals: Value[], { hasParams }: Scope): Value {
    const { world } = this;
    return obtain(this.#values, `formula ${hasParams} ${locals.map((value) => world.keyOf(value))} ${name}`, () => {
      const value = this.term(this.program.model.formulas[name].term, { slots: [], locals, hasParams });
      if (!locals.length && !world.named.has(name)) world.named.set(name, value);
      return value;
    });
  }

  #named(name: string, params: Value, { hasParams }: Scope): Proposition {
    const inner = { slots: [params], locals: [], hasParams };
    const key = `condition ${hasParams} ${this.world.keyOf(params)} ${name}`;
    return obtain(this.#tests, key, () => this.match([this.program.model.conditions[name]], inner).when);
  }

  term(term: Term, scope: Scope): Value {
    const { world } = this;
    const each = (terms: Term[]): Value[] => terms.map((arg) => this.term(arg, scope));
    world.budget.spend(PART_COST);
    switch (term.kind) {
      case "literal":
        return known(term.literal);
      case "path":
        return this.#path(term, scope);
      case "local":
        return world.follow(scope.locals[term.index], term.steps);
      case "call": {
        const value = this.#functions.call(term.name, each(term.args));
        const isOfInput = !scope.locals.length && !scope.slots.length;
        if (isOfInput && /^(age|years|months|days|count|bucket)$/.test(term.name))
          world.named.set(printTerm(term), value);
        return value;
      }
      case "invoke":
        return this.#formula(term.name, each(term.args), scope);
      case "condition": {
        const test = this.program.model.conditions[term.name];
        if (test.kind !== "formula") return world.boolean(this.#named(term.name, known({}), scope));
        return obtain(this.#values, `condition ${scope.hasParams} ${term.name}`, () => {
          const value = this.term(test.term, { ...scope, slots: [known({})], locals: [] });
          return world.boolean(world.is(value, true), world.and(world.isPresent(value), -world.is(value, true)));
        });
      }
      case "and":
      case "or":
        return this.#functions.junction(each(term.args), term.kind === "and");
      case "chain": {
        const args = each(term.args);
        return this.#functions.junction(
          term.signs.map((sign, index) => this.#functions.call(sign, args.slice(index, index + 2))),
          true,
        );
      }
      case "??":
        return world.first(
          each(term.args).map((value) => [world.isPresent(value), value]),
          MISSING,
        );
      case "if": {
        const args = each(term.args);
        const otherwise = args.pop() as Value;
        const rules = args.flatMap((test, index): Rule[] =>
          index % 2 ? [] : [[-world.is(test, false), world.only(world.is(test, true), args[index + 1])]],
        );
        return world.first(rules, otherwise);
      }
      case "array":
        return listOf(each(term.args));
      case "object":
        return recordOf(term.keys, each(term.args));
      case "for":
        return casesOf(this.#opaque(term, scope), "array");
      case "custom":
        return world.applied(`${term.custom} ${term.name}`, each(term.args)).value;
    }
  }

  expression(expression: Expression, scope: Scope): Value {
    const { world } = this;
    const each = (items: Expression[]): Value[] => items.map((item) => this.expression(item, scope));
    switch (expression.kind) {
      case "literal":
        return known(expression.literal);
      case "path":
        return expression.root === "$formula"
          ? world.inexact(this.#path(expression, scope))
          : this.#path(expression, scope);
      case "calculated":
        return world.inexact(this.term(expression.term, scope));
      case "list":
        return listOf(each(expression.items));
      case "record":
        return recordOf(expression.keys, each(expression.items));
      case "template":
        return always(
          world.applied("template", each(expression.items), (values) => values.map(textOf).join("")).assumedText(),
        );
      default:
        return this.#opaque(expression, scope);
    }
  }

  /** A test that binds no name. */
  #holds(test: Test, scope: Scope): Proposition {
    const { world } = this;
    const inner = (body: Test): Proposition => this.match([body], scope).when;
    world.budget.spend(PART_COST);
    switch (test.kind) {
      case "constant":
        return test.holds ? TRUE : FALSE;
      case "formula":
        return world.is(this.term(test.term, scope), true);
      case "any":
        return world.some(test.parts.map(inner));
      case "union":
        return world.some(test.branches.map(({ body }) => inner(body)));
      case "exists":
        return inner(test.body);
      case "not":
        return -inner(test.body);
      case "ref":
        return this.#named(test.name, this.expression(test.params, scope), scope);
      case "rollout":
        return inRollout(world, this.#hash(test.by, test, scope), test, this.expression(test.percent, scope));
      case "compare":
        return this.#comparison(test, scope);
      default:
        return world.flag(this.#opaqueKey(test, scope));
    }
  }

  #hash(by: Path, hashing: Hashing, scope: Scope): ReturnType<typeof hashOfKey> {
    const { salt, scheme, total } = hashing;
    const hash = hashOfKey(this.world, this.expression(by, scope), hashing);
    if (typeof by.root === "string" && !total) {
      const args = [by.text, ...[salt, scheme ?? []].flat().map((text) => JSON.stringify(text))];
      this.world.named.set(`bucket(${args.join(", ")})`, this.world.number(percentOf(hash, scheme)));
    }
    return hash;
  }

  #comparison(test: Test & { kind: "compare" }, scope: Scope): Proposition {
    const { world } = this;
    const { op, right, ignoreCase, epoch, custom } = test;
    const left = this.expression(test.left, scope);
    const other = right ? this.expression(right, scope) : MISSING;
    const otherKey = right?.kind === "literal" ? world.keyOfKnown(right.literal) : world.keyOf(other);
    const key = `${op} ${ignoreCase} ${epoch} ${world.keyOf(left)} ${otherKey}`;
    return obtain(this.#tests, key, () => {
      if (custom) return world.and(world.isPresent(left), world.flag(`custom ${key}`));
      const holds = this.#comparisons.holds(test, left, other);
      const isFunction = Object.hasOwn(functions, op) && !ignoreCase && !epoch && right?.kind === "literal";
      if (isFunction && typeof test.left.root === "string")
        world.named.set(`${op}(${printTerm(test.left)}, ${literalText(right.literal)})`, world.boolean(holds, FALSE));
      return holds;
    });
  }

  match(tests: Test[], outer: Scope): Match {
    const { world } = this;
    const parts = tests.flatMap(conjuncts);
    const slots = [...outer.slots];
    const scope = { ...outer, slots };
    const required: Proposition[] = [];
    for (const [index, test] of parts.entries()) {
      if (test.kind === "let") slots.push(this.expression(test.value, scope));
      else if (test.kind === "aggregate" && !test.groups.length) slots.push(this.#opaque(test, scope));
      else if (!namesBoundBy(test)) required.push(this.#holds(test, scope));
      else
        return {
          when: world.all([...required, this.#patterns(parts.slice(index), scope, slots)]),
          scope,
          isRepeated: true,
        };
    }
    return { when: world.all(required), scope, isRepeated: false };
  }

  /**
   * Conditions from their first pattern on. Having a match is not looked into, but the names of the first one are
   * unknowns that pass the tests. They are added to `slots`.
   */
  #patterns(parts: Test[], scope: Scope, slots: Value[]): Proposition {
    const { world } = this;
    const width = slots.length;
    const isApart = (test: Test): boolean => {
      const { bound, dynamic } = this.program.reads(test);
      return !namesBoundBy(test) && !dynamic && bound.every(({ root }) => (root as number) < width);
    };
    const apart = parts.filter(isApart).map((test) => this.#holds(test, scope));
    const linked = parts.filter((test) => !isApart(test));
    const key = this.#opaqueKey(linked, scope);
    const passes = linked.map((test) => {
      if (test.kind === "let") slots.push(this.expression(test.value, scope));
      else
        for (let count = namesBoundBy(test); count; count--)
          slots.push(world.valueOfPart(world.unknown(`${key} ${slots.length}`)));
      if (!namesBoundBy(test)) return this.#holds(test, scope);
      return test.kind === "match" && !test.optional ? this.match(test.where, scope).when : TRUE;
    });
    const hasMatch = world.flag(key);
    world.assume(world.variableOf(hasMatch), world.implies(hasMatch, world.all(passes)));
    return world.all([hasMatch, ...apart]);
  }

  /** Where each variant of a rule's split is chosen, given that it matches. */
  variants({ result }: Branch, scope: Scope): Proposition[] {
    return result?.kind === "split"
      ? variantsOf(this.world, this.#hash(result.by, hashingOf(result), scope), result)
      : [];
  }

  /** A decision's rules that give a value, in order. `repeats` says that one may match more than once. */
  rules({ branches, enabled }: DecisionModel, hasParams: boolean): { rules: Rule[]; repeats: boolean } {
    const rules: Rule[] = [];
    let repeats = false;
    const visit = (branch: Branch, above: Test[]): void => {
      const { result, children = [], needsValue } = branch;
      const tests = [...above, branch.when];
      if (!branch.enabled) return;
      for (const child of children) visit(child, tests);
      if (!result) return;
      const key = needsValue ? undefined : keyTestOf(branch);
      const { when, scope, isRepeated } = this.match(key ? [...tests, key] : tests, { ...TOP, hasParams });
      const value =
        result.kind === "split"
          ? this.world.first(
              this.variants(branch, scope).map((isChosen, index) => [
                isChosen,
                this.expression(result.values[index], scope),
              ]),
              MISSING,
            )
          : this.expression(result, scope);
      rules.push([needsValue ? this.world.isPresent(value) : when, value]);
      repeats ||= isRepeated;
    };
    for (const branch of enabled ? branches : []) visit(branch, []);
    return { rules, repeats };
  }

  /** Parameters pass only from query to query. */
  decision(name: string, isGivenParams: boolean): Value {
    const { world } = this;
    const decision = this.program.model.decisions[name];
    const scope = { ...TOP, hasParams: isGivenParams && !!decision.params };
    return obtain(this.#values, `decision ${scope.hasParams} ${name}`, () => {
      const { rules, repeats } = this.rules(decision, scope.hasParams);
      const fallback = this.expression(decision.fallback, scope);
      if (decision.mode === "first") return world.first(rules, fallback);
      const whole = repeats
        ? this.#opaque({ ...decision, fallback: undefined, meta: undefined }, scope)
        : decision.mode === "sum"
          ? this.#sum(rules)
          : this.#collected(decision, { kind: "list", members: rules }, scope);
      return world.first([[world.some(rules.map(([when]) => when)), whole]], fallback);
    });
  }

  #sum(rules: Rule[]): Value {
    const { world } = this;
    const parts = rules.map(([matches, value]) => {
      const { when, sum } = world.numeric(value);
      return world.eitherSum(world.and(matches, when), sum, constant(0));
    });
    return always(amount(total(parts)));
  }

  #collected({ distinct, orderBy, offset, limit }: DecisionModel, list: List, scope: Scope): Value {
    if (!(distinct || orderBy?.length || offset || limit)) return always(list);
    const how = this.#opaqueKey({ distinct, orderBy, offset, limit }, scope);
    return always({
      kind: "container",
      isArray: true,
      of: this.world.applied(how, [always(list)]),
      from: { how, list },
    });
  }
}
