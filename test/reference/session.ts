import { namedValues, planner } from "./actions.js";
import { matches } from "./conditions.js";
import { resolve } from "./decisions.js";
import { nextStep } from "./machines.js";
import { createScope, identity } from "./scope.js";
import { statedFacts } from "./stated.js";
import { dueBy, endOf } from "./time.js";
import { InputError, isMissing, KeyError, LimitError, own, property, toJson } from "./values.js";
import { createWorld } from "./world.js";

const clock = (now) => new Date(now ?? Date.now()).getTime();

export function startSession(ruleset, input = {}, { now } = {}) {
  const state = {
    now: clock(now),
    context: {},
    given: [],
    entries: [],
    lastId: 0,
    fired: {},
    timers: [],
    waits: [],
    events: [],
  };
  const session = openSession(ruleset, state);
  for (const [key, value] of Object.entries(input)) {
    if (!ruleset.shape.collections.has(key)) session.set(key, value);
    else if (Array.isArray(value)) {
      state.given.push(key);
      const facts = value.filter((fact) => !isMissing(fact));
      session.insertAll(key, facts);
    } else if (!isMissing(value)) throw new InputError(`The collection "${key}" must be an array.`);
  }
  return session;
}

/** `state` is plain JSON, and so is its own snapshot. */
export function openSession(ruleset, state) {
  const { document, options, shape } = ruleset;
  const stated = statedFacts(document, state);
  const plan = planner(document, state, stated);
  let latest = { contents: "", world: null };

  /** A fresh world whenever anything in it differs. */
  function world() {
    const contents = JSON.stringify([state.now, state.context, state.entries, state.previous]);
    if (contents !== latest.contents) latest = { contents, world: createWorld(ruleset, state) };
    return latest.world;
  }

  const firedBy = (rule) => property(state.fired, rule.id) ?? [];

  function remember(rule, identities) {
    state.fired = { ...state.fired, [rule.id]: identities };
  }

  /** The rule's matches, having forgotten the fired ones that no longer hold. */
  function lookAt(rule, moment) {
    const found = matches(rule.when, createScope(moment, rule.id));
    const holding = found.map(identity);
    const stillFired = firedBy(rule).filter((match) => holding.includes(match));
    remember(rule, stillFired);
    return { holding, unfired: found.filter((_, index) => !stillFired.includes(holding[index])) };
  }

  /** The rule's next firing, or null if it cannot fire. */
  function firingOf(rule, moment) {
    const { holding, unfired } = lookAt(rule, moment);
    const { min = 1, max } = rule.batch ?? { max: 1 };
    if (unfired.length < min) return null;
    const found = (rule.order === "newest" ? unfired.toReversed() : unfired).slice(0, max);
    const markFired = () => remember(rule, [...firedBy(rule), ...found.map(identity)]);
    return {
      matches: found.map(namedValues),
      passOver: markFired,
      fire(run) {
        const apply = plan(rule.id, rule.then, found, run, rule.batch);
        markFired();
        apply();
        if (!rule.noLoop) return;
        const created = lookAt(rule, world()).holding.filter((other) => !holding.includes(other));
        remember(rule, [...firedBy(rule), ...created]);
      },
    };
  }

  function nextFiring() {
    const moment = world();
    for (const rule of shape.agenda) {
      const firing = rule.machine
        ? nextStep(rule.id, rule.machine, { state, world: moment, stated, plan })
        : firingOf(rule, moment);
      if (firing) return { rule: rule.id, ...firing };
    }
    return null;
  }

  function seeFacts() {
    for (const entry of state.entries) entry.seen ??= state.now;
  }

  function moveClock(now) {
    state.now = Math.max(state.now, clock(now));
    for (const { collection, fact } of dueBy(state.now, state.timers)) stated.insert(collection, fact);
    state.timers = state.timers.filter(({ due }) => due > state.now);
    seeFacts();
    state.entries = state.entries.filter((entry) => endOf(entry, document) > state.now);
  }

  function expectWritable(collection) {
    if (
      own(document.machines, collection) ||
      (shape.derived.has(collection) && !document.collections?.[collection]?.open)
    ) {
      throw new InputError(`Facts cannot be stated in "${collection}".`);
    }
  }

  const session = {
    insert(collection, fact) {
      expectWritable(collection);
      return stated.insert(collection, fact);
    },
    insertAll: (collection, facts) => facts.map((fact) => session.insert(collection, fact)),
    update(id, fields) {
      expectWritable(stated.withId(id)?.collection);
      return stated.update(id, fields);
    },
    retract: stated.retract,
    set(key, value) {
      if (shape.collections.has(key)) throw new InputError(`"${key}" is a collection.`);
      state.context = { ...state.context, [key]: value };
    },
    fire({ now, max = Number.POSITIVE_INFINITY, onError } = {}) {
      moveClock(now);
      // The events of a run that fails are left for the next.
      const run = { events: state.events, fired: 0, halted: false };
      for (let tried = 1; !run.halted && run.fired < max; tried++) {
        const firing = nextFiring();
        if (!firing) break;
        if (tried > (options.limits?.firings ?? 1_000_000)) throw new LimitError("Too many firings.");
        try {
          firing.fire(run);
          run.fired++;
        } catch (error) {
          if (!onError || !(error instanceof KeyError)) throw error;
          firing.passOver();
          for (const match of firing.matches) onError(error, toJson({ rule: firing.rule, match }));
        }
        seeFacts();
      }
      const left = world();
      state.previous = toJson(Object.fromEntries(shape.previous.map((key) => [key, left.root(key)])));
      state.events = [];
      return run;
    },
    get nextDue() {
      const waits = state.waits.filter(({ due }) => due > state.now);
      const dues = [...state.timers, ...waits].map(({ due }) => due);
      const next = Math.min(...dues, ...state.entries.map((entry) => endOf(entry, document)));
      return Number.isFinite(next) ? next : null;
    },
    resolve: (name, { params } = {}) => resolve(world(), name, params),
    decide: (name, call) => session.resolve(name, call).value,
    query: (condition, { params } = {}) =>
      toJson(matches(condition, createScope(world(), "query", params)).map(namedValues)),
    /** The rules of the document alone, without machines. */
    inspect() {
      const matchesOf = (rule) => matches(rule.when, createScope(world(), rule.id));
      const waiting = (rule) => {
        const unfired = matchesOf(rule).filter((match) => !firedBy(rule).includes(identity(match)));
        const found = unfired.length < (rule.batch?.min ?? 1) ? [] : unfired;
        const inOrder = rule.order === "newest" ? found.toReversed() : found;
        return inOrder.map((match) => ({ rule: rule.id, match: namedValues(match) }));
      };
      const enabled = (document.rules ?? []).filter((rule) => rule.enabled !== false);
      return toJson({
        collections: Object.fromEntries([...shape.collections].map((name) => [name, session.facts(name)])),
        agenda: shape.agenda.filter(({ machine }) => !machine).flatMap(waiting),
        rules: Object.fromEntries(enabled.map((rule) => [rule.id, matchesOf(rule).map(namedValues)])),
      });
    },
    facts: (collection) => toJson(world().facts(collection)),
    entries: (collection) => toJson(stated.of(collection).map(({ id, fact }) => ({ id, fact }))),
    snapshot: () => toJson(state),
  };
  return session;
}
