import type {
  Aggregate,
  Branch,
  DecisionModel,
  Expression,
  Model,
  Pattern,
  Test,
} from "../../../language/model/model.js";
import { fixedValue } from "../../../language/model/operands.js";
import { inRollout, isRolloutKey } from "../../../language/model/rollouts.js";
import { everyBranch } from "../../describe/walk.js";
import { demandOf } from "./comparisons.js";
import type { Demand, Draft, Place } from "./draft.js";
import { testOfLogic } from "./logic.js";
import { bind, enter, follow, type Scope, type Term, termOf } from "./terms.js";
import { wayTo } from "./ways.js";

/** What comes after some conditions, given the names that they bind. */
export type Next = (scope: Scope) => boolean;

/** A rule that gives a fact to a collection, or a value to a key. */
interface Producer {
  when: Test;
  value: Expression;
}

const MAX_DEPTH = 6;
const MAX_COUNT = 200;
/** The search recurses for each condition that it passes. */
const MAX_CONDITIONS = 100;
/** Two patterns can match one fact. */
const MAX_MEMBERS_REUSED = 1;
const done = (): boolean => true;
const never = (): boolean => false;

function producersOf({ rules }: Model, key: string): Producer[] {
  return rules
    .filter(({ enabled, writes, machine }) => enabled && machine === undefined && writes.includes(key))
    .flatMap(({ when, derives, actions = [] }) =>
      [
        ...derives.filter(({ collection }) => collection === key),
        ...actions.filter((action) => (action.kind === "insert" || action.kind === "assign") && action.name === key),
      ].map(({ value }) => ({ when, value })),
    );
}

/**
 * Steers a draft so that conditions hold or fail. It takes on trust what it cannot follow, such as user code, and
 * never goes back to a goal that it has met. Its inputs are therefore guesses, which the caller must run.
 */
export class Solver {
  constructor(
    readonly draft: Draft,
    readonly now: number,
  ) {}

  /** Makes the conditions have a match, for which `next` succeeds. */
  prove([test, ...rest]: Test[], scope: Scope, next: Next = done): boolean {
    if (!test) return next(scope);
    if (test.kind === "formula" && test.lowered) return this.prove([test.lowered, ...rest], scope, next);
    if (scope.depth > MAX_DEPTH || rest.length > MAX_CONDITIONS) return false;
    const onward: Next = (inner) => this.prove(rest, inner, next);
    return this.draft.attempt(() => {
      switch (test.kind) {
        case "all":
          return this.prove([...test.parts, ...rest], scope, next);
        case "any":
          return this.draft.some(test.parts, (part) => this.prove([part], scope, () => onward(scope)));
        case "let":
          return onward(bind(scope, termOf(test.value, scope)));
        case "match":
          return this.#addMember(test, scope, (inner) => onward(test.as ? inner : scope));
        case "aggregate":
          return this.#fill(test, scope, onward);
        case "union":
          return this.draft.some(test.branches, ({ body, slots }) =>
            this.prove([body], scope, (inner) => onward(bind(scope, ...slots.map((slot) => inner.slots[slot])))),
          );
        default:
          return this.#force(test, true, scope) && onward(scope);
      }
    });
  }

  /** Stops each match that the draft's facts could give: at one of the conditions, or else by `next`. */
  block([test, ...rest]: Test[], scope: Scope, next: Next = never): boolean {
    if (!test) return next(scope);
    if (test.kind === "formula" && test.lowered) return this.block([test.lowered, ...rest], scope, next);
    if (scope.depth > MAX_DEPTH || rest.length > MAX_CONDITIONS) return true;
    const onward: Next = (inner) => this.block(rest, inner, next);
    return this.draft.attempt(() => {
      switch (test.kind) {
        case "all":
          return this.block([...test.parts, ...rest], scope, next);
        case "let":
          return onward(bind(scope, termOf(test.value, scope)));
        case "match":
          return this.#eachMember(test, scope, (inner) =>
            this.block(test.where, inner, () => onward(test.as ? inner : scope)),
          );
        case "aggregate": {
          const matches: Scope[] = [];
          this.block([test.over], scope, (inner) => matches.push(inner) > 0);
          return onward(this.#folded(test, scope, matches));
        }
        case "union":
          return test.branches.every(({ body, slots }) =>
            this.block([body], scope, (inner) => onward(bind(scope, ...slots.map((slot) => inner.slots[slot])))),
          );
        default:
          return this.draft.some([() => this.#force(test, false, scope), () => onward(scope)], (way) => way());
      }
    });
  }

  /** Makes evaluation arrive at a rule and match it, with `next` met. Without a rule, it arrives at the default. */
  reach(decision: DecisionModel, target: Branch | undefined, scope: Scope, next: Next = done): boolean {
    const earlier = (): boolean => {
      if (target && decision.mode !== "first") return true;
      const all = everyBranch(decision.branches);
      const leaves = all.slice(0, target && all.indexOf(target)).filter(({ children }) => !children);
      return leaves.every((leaf) => this.block(wayTo(decision, leaf), scope));
    };
    return this.prove(target ? wayTo(decision, target) : [], scope, (inner) => next(inner) && earlier());
  }

  /** Meets a demand on a term, through the decisions and rules that give it its value. */
  meet(term: Term, demand: Demand, scope: Scope): boolean {
    if (!term || "fields" in term) return true;
    if ("value" in term) return demand.accepts(term.value);
    if (scope.depth > MAX_DEPTH) return true;
    if ("place" in term) return this.#meetAt(term.place, demand, scope);
    const decision = scope.model.decisions[term.decision];
    if (!decision) return true;
    const leaves = decision.enabled ? everyBranch(decision.branches).filter(({ children }) => !children) : [];
    return this.draft.some([...leaves, undefined], (leaf) =>
      this.reach(decision, leaf, enter(scope), (inner) => {
        const result = leaf?.result ?? decision.fallback;
        if (result.kind === "split") return this.meet(termOf(result.by, inner), ANY_KEY, inner);
        return decision.mode === "collect" || this.meet(follow(termOf(result, inner), term.steps), demand, inner);
      }),
    );
  }

  #meetAt(place: Place, demand: Demand, scope: Scope): boolean {
    const [root, key, ...steps] = place;
    if (root !== "input" || !scope.model.assigned.includes(key)) return this.draft.demand(place, demand);
    const producers = producersOf(scope.model, key);
    return this.draft.some([...producers, undefined], (producer) =>
      producer
        ? this.prove([producer.when], enter(scope), (inner) =>
            this.meet(follow(termOf(producer.value, inner), steps), demand, inner),
          )
        : this.draft.demand(place, demand) && producers.every(({ when }) => this.block([when], enter(scope))),
    );
  }

  /** Gives the wanted result to a condition that binds no name. */
  #force(test: Test, wanted: boolean, scope: Scope): boolean {
    const make = (holds: boolean, body: Test, inner = scope): boolean =>
      holds ? this.prove([body], inner) : this.block([body], inner);
    switch (test.kind) {
      case "constant":
        return test.holds === wanted;
      case "not":
      case "exists":
        return make(wanted === (test.kind === "exists"), test.body);
      case "any":
        return test.parts.every((part) => make(false, part));
      case "ref":
        // Named conditions have no cycles, so only a long chain of them counts against the depth.
        return make(wanted, scope.model.conditions[test.name], {
          ...scope,
          slots: [termOf(test.params, scope)],
          depth: scope.depth + 0.25,
        });
      case "every":
        if (!wanted) return this.#addMember(test, scope, (inner) => make(false, test.must, inner));
        if (!this.draft.choose(2)) this.draft.attempt(() => this.#addMember(test, scope, done));
        return this.#eachMember(test, scope, (inner) => make(true, test.must, inner) || this.block(test.where, inner));
      case "rollout": {
        // A share that is worked out in the call is taken to be half.
        const percent = (fixedValue(test.percent, scope.model) ?? 50) as number;
        const accepts = (key: unknown): boolean => inRollout(key, test.salt, percent, test.scheme) === wanted;
        const possible = wanted ? percent > 0 : true;
        return (
          possible && this.meet(termOf(test.by, scope), { accepts, offers: [], hashed: wanted || percent < 100 }, scope)
        );
      }
      case "formula":
        return wanted || this.draft.choose(2) > 0;
      case "logic": {
        const similar = testOfLogic(test.logic);
        return similar ? make(wanted, similar) : wanted || this.draft.choose(2) > 0;
      }
      case "compare": {
        const demand = demandOf(test, wanted, scope, this.draft, this.now);
        return !demand || this.meet(termOf(test.left, scope), demand, scope);
      }
      case "sequence": {
        const [own, other] = [test.left, test.right].map((side) => {
          const term = termOf(side, scope);
          return term && "place" in term ? term.place : [];
        });
        if (!own.length || `${own.slice(0, -1)}` !== `${other.slice(0, -1)}`) return true;
        const gap = Number(own.at(-1)) - Number(other.at(-1));
        return (test.op === "after" ? gap > 0 : gap !== 0) === wanted;
      }
      default:
        return true;
    }
  }

  #listOf({ source }: Pattern, scope: Scope): Term {
    if (typeof source !== "string") return termOf(source, scope);
    const { derived, open, machine } = scope.model.collections[source] ?? {};
    return machine || (derived && !open) ? undefined : { place: ["input", source] };
  }

  #addMember(pattern: Pattern, scope: Scope, next: Next): boolean {
    const list = this.#listOf(pattern, scope);
    const take = (member: Term): boolean => this.prove(pattern.where, bind(scope, member), next);
    if (list && "value" in list)
      return Array.isArray(list.value) && this.draft.some(list.value, (value) => take({ value }));
    const producers = typeof pattern.source === "string" ? producersOf(scope.model, pattern.source) : [];
    const ways = producers.map(
      ({ when, value }) =>
        () =>
          this.prove([when], enter(scope), (inner) => take(termOf(value, inner))),
    );
    if (list && "place" in list) {
      const again = this.draft.members(list.place).slice(0, MAX_MEMBERS_REUSED);
      ways.push(
        () => take({ place: this.draft.addMember(list.place) }),
        ...again.map((place) => () => take({ place })),
      );
    }
    return this.draft.some(ways, (way) => way());
  }

  #eachMember(pattern: Pattern, scope: Scope, next: Next): boolean {
    const list = this.#listOf(pattern, scope);
    const take = (member: Term): boolean => next(bind(scope, member));
    if (list && "value" in list) return !Array.isArray(list.value) || list.value.every((value) => take({ value }));
    const stated = list && "place" in list ? this.draft.members(list.place) : [];
    const producers = typeof pattern.source === "string" ? producersOf(scope.model, pattern.source) : [];
    return (
      stated.every((place) => take({ place })) &&
      producers.every(({ when, value }) => this.block([when], enter(scope), (inner) => take(termOf(value, inner))))
    );
  }

  /** Adds matches to an aggregate: to a count until what follows is met, and to any other fold just one. */
  #fill(test: Aggregate, scope: Scope, next: Next): boolean {
    const matches: Scope[] = [];
    const add = (): boolean => this.prove([test.over], scope, (inner) => matches.push(inner) > 0);
    const finish = (): boolean => this.draft.attempt(() => next(this.#folded(test, scope, matches)));
    if (test.fold !== "count") return add() && finish();
    while (!finish()) if (matches.length >= MAX_COUNT || !add()) return false;
    return true;
  }

  /** The sum, average or extreme of one match is its own value. */
  #folded({ fold, of, pick, groups }: Aggregate, scope: Scope, matches: Scope[]): Scope {
    const [first] = matches;
    const single = ["sum", "avg", "min", "max"].includes(fold);
    const empty = { value: fold === "sum" ? 0 : null };
    const result =
      fold === "count" ? { value: matches.length } : single ? (first ? termOf(pick ?? of, first) : empty) : undefined;
    return bind(scope, ...groups.map((group) => first && termOf(group, first)), result);
  }
}

export const ANY_KEY: Demand = { accepts: isRolloutKey, offers: [], hashed: true };
