import type { RuleModel } from "../language/model.js";
import { Fact } from "../rete/facts.js";
import { InputError } from "../values/errors.js";
import { copy, type Fields, isArray, isObject, type Json } from "../values/json.js";
import type { Engine } from "./engine.js";
import { earliestFirst } from "./timeline.js";
import type { RuleEvent, Snapshot } from "./types.js";

/** A stated fact is its id. Anything else is its value, and its index if it is a member of an array. */
type SavedBinding = number | [value: Json, index?: number];

/** Version 1 of the format. Derived facts and partial matches are left out, since they follow from the rest. */
interface Saved {
  version: 1;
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
}

function saveBinding({ collection, place, value }: Fact): SavedBinding {
  return collection !== null ? place : place < 0 ? [copy(value)] : [copy(value), place];
}

/** The rules of a machine remember no matches, and may share an id with one of these. */
const ownRules = ({ program }: Engine): RuleModel[] => program.model.rules.filter(({ machine }) => !machine);

export function snapshotOf(engine: Engine): Snapshot {
  const { input, shelves, facts, nextId } = engine.store;
  const { expiries, timers } = engine.timeline();
  const fired = engine.fired();
  const saved: Saved = {
    version: 1,
    clock: engine.clock,
    nextId,
    context: Object.fromEntries(
      Object.keys(input).flatMap((key) => (shelves.has(key) ? [] : [[key, copy(input[key])]])),
    ),
    given: [...shelves].flatMap(([name, { given }]) => (given ? name : [])),
    facts: [...facts.values()].map(({ place, collection, value }) => [place, collection as string, copy(value)]),
    fired: ownRules(engine).flatMap(({ id, names }): Saved["fired"] => {
      const matches = fired.get(id);
      return matches?.length ? [[id, [...names], matches.map((bindings) => bindings.map(saveBinding))]] : [];
    }),
    seen: [...expiries]
      .flatMap(([id, { seen }]): Saved["seen"] => (seen === undefined ? [] : [[id, seen]]))
      .sort((a, b) => a[0] - b[0]),
    timers: [...timers.items]
      .sort(earliestFirst)
      .map(({ due, collection, fact, name }) => [due, collection, copy(fact), copy(name)]),
    events: engine.events.map((event) => ({ ...event, data: copy(event.data) })),
  };
  return saved as Snapshot;
}

function expect(holds: unknown, part: string): void {
  if (!holds) throw new InputError(`The snapshot is damaged: ${part} is missing or malformed.`);
}

const isText = (value: unknown): boolean => typeof value === "string";

/** The members of a list in a snapshot, each of which must pass a test. */
function each<T>(list: T[], part: string, isSound: (member: T) => unknown): T[] {
  expect(isArray(list), part);
  for (const [index, member] of list.entries())
    expect(member !== null && member !== undefined && isSound(member), `${part}[${index}]`);
  return list;
}

/** Fills a new engine from a snapshot, which may come from another ruleset. */
export function restoreInto(engine: Engine, snapshot: unknown): void {
  const { store } = engine;
  const saved = snapshot as Saved;
  if (typeof snapshot === "string") throw new InputError("A snapshot is an object: parse the JSON text first.");
  expect(isObject(saved) && Number.isInteger(saved.version) && saved.version > 0, "version");
  if (saved.version > 1)
    throw new InputError(`The snapshot has format version ${saved.version}, and this release reads up to 1.`);
  expect(typeof saved.clock === "number" && Math.abs(saved.clock) <= 8.64e15, "clock");
  expect(Number.isSafeInteger(saved.nextId) && saved.nextId > 0, "nextId");
  expect(isObject(saved.context), "context");
  engine.clock = saved.clock;
  store.nextId = saved.nextId;

  let lastId = 0;
  const isFact = (fact: Saved["facts"][number]): boolean => {
    const follows = Number.isInteger(fact[0]) && fact[0] > lastId && fact[0] < saved.nextId;
    lastId = fact[0];
    return follows && isText(fact[1]) && copy(fact[2]) !== null;
  };
  for (const [id, collection, value] of each(saved.facts, "facts", (fact) => isArray(fact) && isFact(fact))) {
    store.expectWritable(collection, true);
    store.insert(collection, copy(value), id);
  }
  for (const name of each(saved.given, "given", isText)) store.shelf(name).given = true;
  engine.load(saved.context, undefined, copy);
  if (saved.context.$previous) store.set("$previous", copy(saved.context.$previous));

  const ids = new Set(saved.facts.map(([id]) => id));
  for (const [id, clock] of each(
    saved.seen,
    "seen",
    (seen) => isArray(seen) && ids.has(seen[0]) && Number.isFinite(seen[1]),
  )) {
    engine.timeline().schedule(store.facts.get(id) as Fact, clock);
  }
  const isTimer = (timer: Saved["timers"][number]): boolean =>
    isArray(timer) && timer.length === 4 && Number.isFinite(timer[0]) && isText(timer[1]);
  for (const [due, collection, fact, name] of each(saved.timers, "timers", isTimer)) {
    store.expectWritable(collection, true);
    store.shelf(collection);
    engine.timeline().start(due, collection, copy(fact), copy(name));
  }

  const rules = new Map(ownRules(engine).map(({ id, names }) => [id, names]));
  const isBinding = (binding: SavedBinding): boolean =>
    isArray(binding) ? binding.length > 0 && Number.isInteger(binding[1] ?? 0) : ids.has(binding);
  for (const [id, names, matches] of each(
    saved.fired,
    "fired",
    (rule) => isArray(rule) && isText(rule[0]) && isArray(rule[1]),
  )) {
    // A rule may have been edited. Its names are followed if they were only reordered, and else its places.
    const now = rules.get(id) ?? [];
    const places = now.map((name, place) => (now.every((kept) => names.includes(kept)) ? names.indexOf(name) : place));
    const sound = each(
      matches,
      `fired of ${id}`,
      (match) => isArray(match) && match.length === names.length && match.every(isBinding),
    );
    const restore = (binding: SavedBinding = [null]): Fact =>
      isArray(binding) ? new Fact(copy(binding[0]), binding[1] ?? -1) : (store.facts.get(binding) as Fact);
    engine.remembered.set(
      id,
      sound.map((match) => places.map((place) => restore(match[place]))),
    );
  }
  for (const { name, data, rule } of each(
    saved.events,
    "events",
    (event) => isText(event.name) && isText(event.rule),
  )) {
    engine.events.push({ name, data: copy(data), rule });
  }
}
