import { matches } from "./conditions.js";
import { resolve } from "./decisions.js";
import { createScope, fill, identity } from "./scope.js";
import { equal, InputError, isMissing, LimitError, property, toJson } from "./values.js";
import { createWorld } from "./world.js";

const clock = (now) => new Date(now ?? Date.now()).getTime();

export function startSession(ruleset, input = {}, { now } = {}) {
  const state = { now: clock(now), context: {}, given: [], entries: [], lastId: 0, fired: {} };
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
  let latest = { contents: "", world: null };

  /** A fresh world whenever anything in it differs. */
  function world() {
    const contents = JSON.stringify([state.now, state.context, state.entries]);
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

  function nextFiring() {
    const moment = world();
    for (const rule of shape.agenda) {
      const { holding, unfired } = lookAt(rule, moment);
      if (unfired.length > 0) return { rule, holding, match: unfired.at(rule.order === "newest" ? -1 : 0) };
    }
    return null;
  }

  function perform({ rule, holding, match }, run) {
    remember(rule, [...firedBy(rule), identity(match)]);
    const values = rule.then.map(({ fact, set, value, data }) => toJson(fill(fact ?? set ?? value ?? data, match)));
    for (const [index, action] of rule.then.entries()) {
      const value = values[index];
      if ("insert" in action && value !== null) session.insert(action.insert, value);
      if ("update" in action) session.update(match.bound(action.update).entry?.id, value);
      if ("retract" in action) session.retract(match.bound(action.retract).entry?.id);
      if ("assign" in action) session.set(action.assign, value);
      if ("emit" in action) run.events.push({ name: action.emit, data: value, rule: rule.id });
      if (action.halt) run.halted = true;
    }
    if (!rule.noLoop) return;
    const created = lookAt(rule, world()).holding.filter((other) => !holding.includes(other));
    remember(rule, [...firedBy(rule), ...created]);
  }

  const session = {
    insert(collection, fact) {
      if (shape.derived.has(collection) && !document.collections?.[collection]?.open) {
        throw new InputError(`The collection "${collection}" is derived.`);
      }
      state.entries.push({ id: ++state.lastId, collection, fact: toJson(fact), updates: 0 });
      return state.lastId;
    },
    insertAll: (collection, facts) => facts.map((fact) => session.insert(collection, fact)),
    update(id, fields) {
      const entry = state.entries.find((each) => each.id === id);
      if (!entry) return false;
      const fact = { ...entry.fact, ...toJson(fields) };
      if (!equal(fact, entry.fact)) Object.assign(entry, { fact, updates: entry.updates + 1 });
      return true;
    },
    retract(id) {
      const index = state.entries.findIndex((entry) => entry.id === id);
      if (index >= 0) state.entries.splice(index, 1);
      return index >= 0;
    },
    set(key, value) {
      if (shape.collections.has(key)) throw new InputError(`"${key}" is a collection.`);
      state.context = { ...state.context, [key]: value };
    },
    fire({ now, max = Number.POSITIVE_INFINITY } = {}) {
      state.now = Math.max(state.now, clock(now));
      const run = { events: [], fired: 0, halted: false };
      while (!run.halted && run.fired < max) {
        const firing = nextFiring();
        if (!firing) break;
        if (++run.fired > (options.limits?.firings ?? 1_000_000)) throw new LimitError("Too many firings.");
        perform(firing, run);
      }
      return run;
    },
    resolve: (name, { params } = {}) => resolve(world(), name, params),
    decide: (name, call) => session.resolve(name, call).value,
    facts: (collection) => toJson(world().facts(collection)),
    entries: (collection) =>
      toJson(state.entries.filter((entry) => entry.collection === collection).map(({ id, fact }) => ({ id, fact }))),
    snapshot: () => toJson(state),
  };
  return session;
}
