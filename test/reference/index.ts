// A slow evaluator that follows the language's definition step by step and shares no code with src/.
// It takes valid documents only.
import { outline } from "./outline.js";
import { openSession, startSession } from "./session.js";
import { toJson } from "./values.js";

export { KeyError, LimitError } from "./values.js";

/** `limits.matches` here bounds the conditions tried between one change and the next. */
export function compile(document, options = {}) {
  const ruleset = { document, options, shape: outline(document) };
  const { written, collections } = ruleset.shape;

  function run(input, { now = Date.now() } = {}) {
    const session = startSession(ruleset, input, { now });
    return { session, events: session.fire({ now }).events };
  }

  function evaluate(input, call) {
    const { session, events } = run(input, call);
    const { context } = session.snapshot();
    const names = Object.keys(document.decisions ?? {}).filter((name) => !document.decisions[name].params);
    const left = (key) => (collections.has(key) ? session.facts(key) : (context[key] ?? null));
    return {
      decisions: Object.fromEntries(names.map((name) => [name, session.decide(name, call)])),
      events,
      facts: Object.fromEntries([...written].map((key) => [key, left(key)])),
    };
  }

  const resolve = (name, input, call) => run(input, call).session.resolve(name, call);

  return {
    evaluate,
    resolve,
    decide: (name, input, call) => resolve(name, input, call).value,
    session: (input, call) => startSession(ruleset, input, call),
    restore: (snapshot) => openSession(ruleset, toJson(snapshot)),
  };
}
