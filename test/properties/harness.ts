import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { extensions } from "../arbitraries/index.js";
import * as reference from "../reference/index.js";
import { runs } from "../support/runs.js";

function freeze(value) {
  if (typeof value === "object" && value !== null) for (const part of Object.values(value)) freeze(part);
  return Object.freeze(value);
}

/** A copy as JSON would carry it, except that an `undefined` shows. */
export const plain = (value) =>
  JSON.parse(JSON.stringify(value, (_, part) => (part === undefined ? "(undefined)" : part)));

/** Checks a property on frozen cases, and prints the smallest one that fails as JSON. */
export function forAll(cases, count, check) {
  const property = fc.property(cases, (each) => void check(freeze(each)));
  const result = fc.check(property, runs(count));
  if (!result.failed) return;
  if (!result.counterexample) throw new Error(fc.defaultReportMessage(result));
  const heading = `Failed on run ${result.numRuns} of seed ${result.seed}, shrunk ${result.numShrinks} times:`;
  const parts = Object.entries(result.counterexample[0]).map(([key, part]) => `"${key}": ${JSON.stringify(part)}`);
  throw new Error(`${heading}\n{${parts.join(",\n")}}`, { cause: result.errorInstance });
}

/** An engine that loops where the reference did not fails at once. */
export const engineOptions = { ...extensions, limits: { firings: 100, facts: 10_000 } };

/** What `use` gets from the reference. A case that loops, is too big for it or fails on a key is skipped. */
export function fromReference(document, use) {
  try {
    return use(reference.compile(document, { ...extensions, limits: { firings: 40, matches: 5000 } }));
  } catch (error) {
    fc.pre(!(error instanceof reference.LimitError || error instanceof reference.KeyError));
    throw error;
  }
}

function apply(session, { op, collection, at, fact, facts, fields, key, value, max, now }, handsOver) {
  if (op === "fire" && handsOver) {
    const failures = [];
    const onError = (_, firing) => {
      failures.push(firing);
      session.insert("c", { k: 1, v: failures.length });
    };
    return { ...session.fire({ max, now, onError }), failures };
  }
  if (op === "fire") return session.fire({ max, now });
  if (op === "update" || op === "retract") {
    const entries = session.entries(collection);
    if (entries.length === 0) return null;
    const { id } = entries[at % entries.length];
    return op === "update" ? session.update(id, fields) : [session.retract(id), session.retract(id)];
  }
  if (op === "insertAll") return session.insertAll(collection, facts).length;
  if (op === "insert") session.insert(collection, fact);
  if (op === "set") session.set(key, value);
  return null;
}

/** An update may try to change a key. The session must refuse it, and go on. */
export function attempt(session, step, handsOver) {
  try {
    return apply(session, step, handsOver);
  } catch (error) {
    if (error.name === "InputError" && /\bkey\b/.test(error.message)) return "a key cannot change";
    throw error;
  }
}

function readAll(session, { collections: listed, machines, decisions }, { params }) {
  const collections = { ...listed, ...machines };
  const byName = (table, read) => Object.fromEntries(Object.keys(table).map((name) => [name, read(name)]));
  return {
    facts: byName(collections, (name) => session.facts(name)),
    stated: byName(collections, (name) => session.entries(name).map(({ fact }) => fact)),
    resolved: byName(decisions, (name) => session.resolve(name, { params })),
    decided: byName(decisions, (name) => session.decide(name, { params })),
  };
}

function askAll(session, { document, query, call: { params } }) {
  const { agenda, ...rest } = session.inspect();
  const ofRules = agenda.filter(({ rule }) => !(rule in (document.machines ?? {})));
  return { found: session.query(query, { params }), agenda: ofRules, ...rest };
}

/**
 * Plays a script and returns all that was seen, step by step. With `seldom` it reads only after the marked steps
 * and the last; with `restoring` it goes on from a snapshot after the steps that are marked for that, and with
 * `using` it changes to the same rules there. With `asking`, a read has a query and `inspect` too. With `handsOver`,
 * firings that fail are stated as facts.
 */
export function play(rules, each, { seldom, restoring, using, asking, handsOver } = {}) {
  const { document, input, call, script } = each;
  let session = rules.session(input, { now: call.now });
  return script.map((step, index) => {
    const outcome = attempt(session, step, handsOver);
    if (using && step.restore) session.use(rules);
    if (restoring && step.restore) session = rules.restore(JSON.parse(JSON.stringify(session.snapshot())));
    const reads = !seldom || step.read || index === script.length - 1;
    const seen = reads && { ...readAll(session, document, call), ...(asking && askAll(session, each)) };
    return plain({ step: index, outcome, nextDue: session.nextDue, ...seen });
  });
}

/** The check that an engine sees what the reference does at each step. A case may give it `reordered` rules. */
export const playsLikeReference = (compile, manner) => (each) => {
  const expected = fromReference(each.document, (rules) =>
    play(rules, each, { ...manner, restoring: false, using: false }),
  );
  const document = { ...each.document, rules: each.reordered ?? each.document.rules };
  const actual = play(compile(document, engineOptions), each, manner);
  for (const [index, seen] of actual.entries()) deepStrictEqual(seen, expected[index]);
};

/** Every answer to every input. One ruleset gives them all, so state that leaks between calls shows. */
export function answers(rules, { document, inputs, call }) {
  const answersTo = (input) => ({
    decisions: Object.keys(document.decisions).map((name) => ({
      name,
      decided: rules.decide(name, input, call),
      resolved: rules.resolve(name, input, call),
    })),
    evaluated: rules.evaluate(input, { now: call.now }),
  });
  return plain(inputs.map(answersTo));
}
