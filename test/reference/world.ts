import { matches } from "./conditions.js";
import { resolve } from "./decisions.js";
import { calculate, namedFormula } from "./formulas.js";
import { layersOf } from "./outline.js";
import { createScope, fill, lazyObject } from "./scope.js";
import { compare, equal, isMissing, LimitError, own, property, toJson } from "./values.js";

/** All that can be read at one moment. Derived facts start from nothing in each world. */
export function createWorld({ document, options, shape }, state) {
  const derived = new Map();
  let stepsLeft = options.limits?.matches ?? Number.POSITIVE_INFINITY;

  /** Runs the rules of one cycle until they add nothing. What they read outside it is completed when it is read. */
  function derive(collection) {
    const cycle = shape.cycles.get(collection) ?? [];
    for (const name of [collection, ...cycle.map(({ into }) => into)]) derived.set(name, []);
    for (const layer of layersOf(cycle)) saturate(layer);
  }

  function saturate(derivations) {
    for (let grew = true; grew; ) {
      grew = false;
      for (const { id, when, into, value } of derivations) {
        for (const fact of matches(when, createScope(world, id)).map((match) => fill(value, match))) {
          if (isMissing(fact) || world.facts(into).some((known) => equal(known, fact))) continue;
          derived.set(into, [...derived.get(into), fact].sort(compare));
          grew = true;
        }
      }
    }
  }

  const world = {
    document,
    options,
    now: state.now,
    spend() {
      if (stepsLeft-- <= 0) throw new LimitError("Too many matches.");
    },
    members(collection) {
      if (!derived.has(collection)) derive(collection);
      const stated = state.entries.filter((entry) => entry.collection === collection);
      return [
        ...stated.map((entry) => ({ value: entry.fact, entry })),
        ...derived.get(collection).map((value) => ({ value, derivedIn: [collection] })),
      ];
    },
    facts: (collection) => world.members(collection).map(({ value }) => value),
    scopeOf: (owner) => createScope(world, owner),
    /** `$condition.NAME`. */
    condition(name) {
      const written = document.conditions[name];
      const formula = typeof written === "string" ? written : !written.let && written.formula;
      if (!formula) return matches(written, createScope(world, name)).length > 0;
      const result = calculate(formula, createScope(world, name));
      return result === null ? null : result === true;
    },
    root(key) {
      if (own(document.formulas, key) !== undefined) return toJson(namedFormula(world, key));
      if (key === "$const") return document.constants;
      if (key === "$now") return new Date(state.now).toISOString();
      if (key === "$nowMs") return state.now;
      if (key === "$previous") return state.previous;
      if (key === "$decision") return lazyObject((name) => resolve(world, name).value);
      if (!shape.collections.has(key)) return property(state.context, key);
      const facts = world.facts(key);
      return facts.length > 0 || state.given.includes(key) ? facts : undefined;
    },
  };
  return world;
}
