import assert from "node:assert/strict";
import { compile } from "../../../src/index.js";
import { documents, NOW, OPTIONS } from "../fixtures.js";
import { mutateJson, placesIn, renameWord } from "../mutate.js";
import { attempt } from "../outcomes.js";

const MINUTE = 60_000;
const YEAR = 365 * 24 * 60 * MINUTE;

/** What the fixtures lack: `$previous`, batches, lives that the clock starts, and matches on members of an array. */
const MORE = {
  collections: { pings: { ttl: "PT1H", key: "id" } },
  rules: [
    { id: "member", when: { match: "user.tags", as: "tag" }, then: [{ emit: "tag", data: "{{ tag }}" }] },
    { id: "was", when: { let: "old", value: "{{ $previous.user }}" }, then: [{ assign: "was", value: "{{ old }}" }] },
    {
      id: "pairs",
      when: [
        { match: "pings", as: "ping" },
        { match: "pongs", as: "pong", optional: true },
      ],
      batch: { min: 2 },
      then: [{ insert: "later", fact: "{{ $batch.length }}", after: "PT2H", timer: "count" }],
    },
  ],
  tests: [{ name: "pings", input: { user: { tags: ["a", "a", 1] }, pings: [{ id: 1 }, { id: 2 }, 3] }, expect: {} }],
};

const rulesets = [...documents, MORE]
  .filter(({ rules, machines, tests }) => (rules || machines) && tests)
  .map((document) => ({ document, rules: compile(document, OPTIONS) }));

/** Each test's session before it fires, part of the way through, and as time goes by. */
const samples = rulesets.flatMap(({ document, rules }, index) =>
  document.tests.flatMap(({ input }) => {
    const session = rules.session(input, { now: NOW });
    const steps = [{ now: NOW, max: 0 }, { now: NOW, max: 2 }, { now: NOW + MINUTE }, { now: NOW + YEAR, max: 0 }];
    const after = (step) => session.fire(step) && session.snapshot();
    return [session.snapshot(), ...steps.map(after)].map((snapshot) => ({ index, snapshot }));
  }),
);
const donors = samples.flatMap(({ snapshot }) => placesIn(snapshot)).filter((_, index) => index % 7 === 0);

const asSet = (list) => list.map((member) => JSON.stringify(member)).sort();

function checkKept(given, kept) {
  const brief = ({ name, data = null, rule }) => ({ name, data, rule });
  assert.equal(kept.clock, given.clock);
  assert.deepEqual(kept.events, given.events.map(brief));
  assert.deepEqual(
    kept.facts.filter(([id]) => id < given.nextId),
    given.facts,
  );
  for (const [key, value] of Object.entries(given.context)) {
    if (Object.hasOwn(kept.context, key)) assert.deepEqual(kept.context[key], value);
    // Rules that match on a key take its list as facts.
    else assert.ok(value === null || (Array.isArray(value) && kept.given.includes(key)), "context");
  }
  assert.deepEqual(asSet(kept.timers), asSet(given.timers), "timers");
  for (const name of given.given) assert.ok(kept.given.includes(name), "given");
}

/** Inserts, fires and reads. Gives all that a caller could see. */
function drive(session, document) {
  const { clock, facts } = session.snapshot();
  const id = attempt(() => session.insert("fresh", 1));
  assert.ok(!facts.some(([taken]) => taken === id), "a new fact has a new id");
  return [0, 20 * MINUTE, YEAR].map((wait) => ({
    outcome: attempt(() => session.fire({ now: clock + wait })),
    decisions: Object.keys(document.decisions ?? {}).map((name) => attempt(() => session.decide(name))),
    facts: facts.map(([, collection]) => attempt(() => session.facts(collection))),
    nextDue: session.nextDue,
  }));
}

export const snapshots = {
  quick: 500,
  generate(random) {
    const { index, snapshot } = random.pick(samples);
    return {
      // Now and then, into other rules.
      index: random.chance(10) ? random.below(rulesets.length) : index,
      snapshot: random.chance(10) ? renameWord(random, snapshot) : mutateJson(random, snapshot, donors),
    };
  },
  check({ index, snapshot }) {
    const { document, rules } = rulesets[index];
    const session = attempt(() => rules.restore(snapshot));
    if (!session) return;
    const saved = session.snapshot();
    checkKept(snapshot, saved);
    const twin = rules.restore(JSON.parse(JSON.stringify(saved)));
    assert.deepEqual(twin.snapshot(), saved);
    assert.deepEqual(drive(twin, document), drive(session, document));
    const last = session.snapshot();
    checkKept(last, rules.restore(last).snapshot());
  },
};
