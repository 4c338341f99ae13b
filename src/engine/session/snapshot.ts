import { ownRules } from "../../language/model/model.js";
import { InputError } from "../../language/values/errors.js";
import { copy, type Fields, isArray, isObject, type Json } from "../../language/values/json.js";
import { MAX_TIME } from "../../language/values/zone.js";
import { reading } from "../evaluate/arguments.js";
import { Fact } from "../rete/facts.js";
import type { Engine } from "./engine.js";
import { RESERVED } from "./fact-store.js";
import { type Place, reviveStandIn } from "./stored.js";
import { earliestFirst } from "./timeline.js";
import type { RuleEvent, Snapshot } from "./types.js";

/** A stated fact is its id. Anything else is its value, and its index if it is a member of an array. */
type SavedBinding = number | [value: Json, index?: number];

/** The format. It has version 2 only where it has `standIns`. Derived facts and partial matches are left out, since they follow from the rest. */
interface Saved {
  version: 1 | 2;
  clock: number;
  nextId: number;
  context: Fields;
  /** Collections that read as empty, and not as missing, while they have no facts. */
  given: string[];
  facts: [id: number, collection: string, value: Json][];
  fired: [rule: string, names: string[], matches: SavedBinding[][]][];
  /** When a `fire` first saw each fact that expires. */
  seen: [id: number, clock: number][];
  /** In the order in which they fall due. */
  timers: [due: number, collection: string, fact: Json, name: Json][];
  /** Events of a run that ended in an error. */
  events: RuleEvent[];
  /** The places in it where a value is written as the parts of a stand-in, innermost first. */
  standIns?: Place[];
}

export function saveBinding({ collection, ordinal, value }: Fact): SavedBinding {
  return collection !== null ? ordinal : ordinal < 0 ? [copy(value)] : [copy(value), ordinal];
}

export function snapshotOf(engine: Engine): Snapshot {
  const { input, collections, facts, nextId, copier } = engine.store;
  const standIns: Place[] = [];
  const save = (value: unknown, ...place: Place): Json => copier.save(value, place, standIns);
  const { expiries, timers } = engine.timeline();
  const fired = engine.refractionSet();
  const saved: Saved = {
    version: 1,
    clock: engine.clock,
    nextId,
    context: Object.fromEntries(
      Object.keys(input).flatMap((key) => (collections.has(key) ? [] : [[key, save(input[key], "context", key)]])),
    ),
    given: [...collections].flatMap(([name, { given }]) => (given ? name : [])),
    facts: [...facts.values()].map(({ ordinal, collection, value }, index) => [
      ordinal,
      collection as string,
      save(value, "facts", index, 2),
    ]),
    // The rules of a machine remember no matches, and may share an id with one of these.
    fired: ownRules(engine.program.model).flatMap(({ id, names, enabled }): Saved["fired"] => {
      const matches = fired.get(id);
      return enabled && matches?.length ? [[id, [...names], matches.map((bindings) => bindings.map(saveBinding))]] : [];
    }),
    seen: [...expiries]
      .flatMap(([id, { seen }]): Saved["seen"] => (seen === undefined ? [] : [[id, seen]]))
      .sort((a, b) => a[0] - b[0]),
    timers: [...timers.items]
      .sort(earliestFirst)
      .map(({ due, collection, fact, name }, index) => [due, collection, save(fact, "timers", index, 2), copy(name)]),
    events: engine.events.map((event) => ({ ...event, data: copy(event.data) })),
  };
  return (standIns.length ? { ...saved, version: 2, standIns } : saved) as Snapshot;
}

function expect(holds: unknown, part: string): void {
  if (!holds) throw new InputError(`The snapshot is damaged: ${part} is missing or malformed.`);
}

const isText = (value: unknown): boolean => typeof value === "string";
const isTuple = (value: unknown, length: number): boolean => isArray(value) && value.length === length;

/** The members of a list in a snapshot. Each must pass a test, which is made once those before it have been used. */
function* each<T>(list: T[], part: string, isSound: (member: T) => unknown): Generator<T> {
  expect(isArray(list), part);
  for (const [index, member] of list.entries()) {
    expect(isSound(member), `${part}[${index}]`);
    yield member;
  }
}

function restoreFacts(engine: Engine, { facts, given, seen, nextId }: Saved): void {
  const { store } = engine;
  let lastId = 0;
  const isFact = (fact: Saved["facts"][number]): boolean =>
    isTuple(fact, 3) && Number.isInteger(fact[0]) && fact[0] > lastId && fact[0] < nextId && isText(fact[1]);
  for (const [id, collection, saved] of each(facts, "facts", isFact)) {
    const value = store.copier.keep(saved);
    expect(value !== null, `fact ${id}`);
    store.expectWritable(collection, true);
    lastId = store.insert(collection, value, id);
  }
  for (const name of each(given, "given", isText)) {
    // An input may give a derived collection as an empty list.
    if (!store.program.model.collections[name]?.derived) store.expectWritable(name, true);
    store.collection(name).given = true;
  }
  const isStart = (start: Saved["seen"][number]): boolean =>
    isTuple(start, 2) && store.facts.has(start[0]) && Number.isFinite(start[1]);
  for (const [id, clock] of each(seen, "seen", isStart)) engine.timeline().schedule(store.facts.get(id) as Fact, clock);
}

function restoreTimers(engine: Engine, { timers }: Saved): void {
  const timeline = engine.timeline();
  const isTimer = (timer: Saved["timers"][number]): boolean =>
    isTuple(timer, 4) && Number.isFinite(timer[0]) && isText(timer[1]);
  for (const [due, collection, fact, name] of each(timers, "timers", isTimer)) {
    engine.store.expectWritable(collection, true);
    engine.store.collection(collection);
    timeline.start(due, collection, engine.store.copier.keep(fact), copy(name));
  }
  // One with no fact, or with the name of another, would be lost.
  expect(timeline.timers.items.length === timers.length, "a timer");
}

function restoreFired(engine: Engine, { fired }: Saved): void {
  const { store, savedRefraction } = engine;
  const namesByRule = new Map(ownRules(engine.program.model).map(({ id, names }) => [id, names]));
  const isRule = (rule: Saved["fired"][number]): boolean =>
    isTuple(rule, 3) && isText(rule[0]) && !savedRefraction.has(rule[0]) && isArray(rule[1]) && rule[1].every(isText);
  const isBinding = (binding: SavedBinding): boolean =>
    isTuple(binding, 1) ||
    (isArray(binding) ? isTuple(binding, 2) && Number.isInteger(binding[1]) : store.facts.has(binding));
  const restore = (binding: SavedBinding = [null]): Fact =>
    isArray(binding) ? new Fact(copy(binding[0]), binding[1]) : (store.facts.get(binding) as Fact);
  for (const [id, names, matches] of each(fired, "fired", isRule)) {
    // A rule may have been edited. Its names are followed if they were only reordered, and else its places.
    const byName = (namesByRule.get(id) ?? []).map((name) => names.indexOf(name));
    const places = byName.includes(-1) ? [...byName.keys()] : byName;
    const sound = each(matches, `fired of ${id}`, (match) => isTuple(match, names.length) && match.every(isBinding));
    savedRefraction.set(
      id,
      Array.from(sound, (match) => places.map((place) => restore(match[place]))),
    );
  }
}

/** It comes after the collections, since a list here becomes facts with new ids if these rules match on it. */
function restoreContext(engine: Engine, { context }: Saved): void {
  const { store } = engine;
  expect(isObject(context), "context");
  const { $previous, ...rest } = context;
  for (const key of Object.keys(rest)) expect(!store.collections.has(key) && !RESERVED.includes(key), `context.${key}`);
  engine.load(rest, undefined, store.copier.keep);
  if ($previous === undefined) return;
  expect(isObject($previous), "$previous");
  store.set("$previous", store.copier.keep($previous));
}

function withStandIns(given: Saved): Saved {
  const saved = copy(given) as unknown as Saved;
  Array.from(each(saved.standIns as Place[], "standIns", (place) => isArray(place) && reviveStandIn(saved, place)));
  return saved;
}

/** Fills a new engine from a snapshot, which may come from another ruleset. */
export function restoreInto(engine: Engine, snapshot: unknown): void {
  let saved = snapshot as Saved;
  if (isText(saved)) throw new InputError("A snapshot is an object: parse the JSON text first.");
  reading("The snapshot", () => {
    expect(isObject(saved) && Number.isInteger(saved.version) && saved.version > 0, "version");
    const { version, clock, nextId, events } = saved;
    if (version > 2)
      throw new InputError(`The snapshot has format version ${version}, and this release reads up to 2.`);
    if (version === 2) saved = withStandIns(saved);
    expect(typeof clock === "number" && Math.abs(clock) <= MAX_TIME, "clock");
    // Past 2^53, adding one would give the same id again.
    expect(Number.isInteger(nextId) && nextId > 0 && nextId < 2 ** 52, "nextId");
    engine.clock = clock;
    engine.store.nextId = nextId;
    for (const restore of [restoreFacts, restoreTimers, restoreFired, restoreContext]) restore(engine, saved);
    for (const { name, data, rule } of each(events, "events", (event) => isText(event?.name) && isText(event.rule))) {
      engine.events.push({ name, data: copy(data), rule });
    }
  });
}
