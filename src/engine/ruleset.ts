import type { Model, RuleModel } from "../language/model/model.js";
import type { CallOptions } from "../language/model/options.js";
import type { Settings } from "../language/model/settings.js";
import { InputError } from "../language/values/errors.js";
import { lazy, obtain } from "../language/values/maps.js";
import type { Evaluation, Plan, Ruleset } from "./api.js";
import { answer, resolution } from "./evaluate/answers.js";
import { expectObject, reading, startCall } from "./evaluate/arguments.js";
import { clockOf, type Frame } from "./evaluate/frame.js";
import { type Backend, type Decide, Program } from "./evaluate/program.js";
import { INTERNALS, type Internals, internalsOf } from "./internals.js";
import { hasManagedKeys, keysUsedBy, type Needs, needsOf, needsSession } from "./plan/needs.js";
import { ReteMatcher } from "./rete/matcher.js";
import { Engine } from "./session/engine.js";
import { type RuleBase, ruleBaseMaker } from "./session/rule-base.js";
import { LiveSession } from "./session/session.js";
import { restoreInto } from "./session/snapshot.js";
import { shown } from "./session/stored.js";

function planOf({ model, matcher }: Program): Plan {
  const rete = matcher as ReteMatcher;
  const routes = Object.keys(model.decisions).map((name) => [name, rete.routes(name).size ? "rete" : "direct"]);
  return Object.freeze({
    decisions: Object.freeze(Object.fromEntries(routes)),
    nodes: Object.freeze(rete.built().registry.count()),
  });
}

/** Joins the engines into the object that callers use. */
export function createRuleset(model: Model, settings: Settings, backend: Backend): Ruleset {
  const program = new Program(model, settings, backend, (owner) => new ReteMatcher(owner));
  const plan = lazy(() => planOf(program));
  const ruleBaseOf = ruleBaseMaker(program);
  const allRules = lazy(() => ruleBaseOf(model.rules));
  const allKeys = lazy(() => keysUsedBy(model, program.reads));
  const findNeeds = needsOf(model, program.reads);
  const knownNeeds = new Map<string, Needs>();
  const needs = (name: string): Needs => obtain(knownNeeds, name, () => findNeeds(name));
  const written = [...new Set(model.rules.flatMap(({ writes }) => writes))];
  const stateful = needsSession(model);

  const { admit } = settings;
  const begin: (input: unknown, call?: CallOptions) => Frame =
    model.calculates || model.zone ? (input, call) => startCall(input, call, program.context()) : startCall;
  const start: typeof begin = admit ? (input, call) => begin(admit(expectObject(input, "The input")), call) : begin;

  /** Runs rules on the input of a call. The facts are not copied, since nothing outlives the call. */
  function runRules(frame: Frame, ruleBase: () => RuleBase, keys: Set<string> | null): Engine {
    const engine = new Engine(program, ruleBase, clockOf(frame));
    engine.load(frame.input, keys ?? undefined);
    engine.fire();
    return engine;
  }

  const needsEngine = (name: string): boolean => stateful && needs(name).session;
  const ruleBases = new Map<string, RuleBase>();

  function engineFor(name: string, frame: Frame): Engine | undefined {
    if (!needsEngine(name)) return undefined;
    const { rules, keys } = needs(name);
    return runRules(frame, () => obtain(ruleBases, name, () => ruleBaseOf(rules)), keys);
  }

  /** Rules that only derive are run by the loops that read their facts. */
  const canDerive = (rules: RuleModel[]): boolean => (program.matcher as ReteMatcher).single().planner.canDerive(rules);
  const runsEngine = (name: string): boolean =>
    needsEngine(name) && (needs(name).isManaged || !canDerive(needs(name).rules));
  const evaluatesInEngine = lazy(() => stateful && (hasManagedKeys(model) || !allKeys() || !canDerive(model.rules)));

  function deciderOf(name: string): Decide {
    const decide = program.decision(name);
    if (!runsEngine(name)) return decide;
    return (frame, trail) => decide((engineFor(name, frame) as Engine).frame(frame.params), trail);
  }

  const deciders = new Map<string, Decide>();
  // Apart from `decider`, whose every call would otherwise allocate what the inner function captures.
  const findDecider = (name: string): Decide => obtain(deciders, name, () => deciderOf(name));
  const decider = (name: string): Decide => deciders.get(name) ?? findDecider(name);

  function evaluation(given: Frame): Evaluation {
    const engine = evaluatesInEngine() ? runRules(given, allRules, allKeys() || null) : undefined;
    const frame = engine?.frame() ?? given;
    const decisions = Object.values(model.decisions)
      .filter(({ params }) => !params)
      .map(({ name }) => [name, answer(name, () => program.valueOfDecision(name, frame), frame)]);
    const facts = written.map((key) => [
      key,
      key in model.collections
        ? (engine?.store.values(key) ?? program.matcher.derived(key, frame, true)).map(shown)
        : shown(frame.input[key]),
    ]);
    return {
      decisions: Object.fromEntries(decisions),
      events: engine?.events ?? [],
      facts: Object.fromEntries(facts),
    };
  }

  function restore(snapshot: unknown): Engine {
    const engine = new Engine(program, allRules, 0);
    restoreInto(engine, snapshot);
    return engine;
  }

  const ruleset: Ruleset = {
    decide: (name, input, call) => answer(name, decider(name), start(input, call)),
    resolve: (name, input, call) => resolution(name, decider(name), start(input, call)),
    evaluate: (input, call) => reading("The input", () => evaluation(start(input, call)), input),
    session(input, call) {
      const frame = begin(input ?? {}, call);
      if ("nextId" in frame.input && "fired" in frame.input) throw new InputError("This is a snapshot: use restore.");
      const engine = new Engine(program, allRules, clockOf(frame));
      // The rest of a session's input may come later.
      reading("The input", () =>
        engine.load(
          admit?.(frame.input, (_, isNested) => !isNested) ?? frame.input,
          undefined,
          engine.store.copier.keep,
        ),
      );
      return new LiveSession(engine, internalsOf);
    },
    restore: (snapshot) => new LiveSession(restore(snapshot), internalsOf),
    get plan() {
      return plan();
    },
  };
  return Object.freeze(
    Object.defineProperty(ruleset, INTERNALS, {
      value: {
        program,
        decider,
        engineFor,
        runsEngine,
        restore,
        variants: new Map(),
      } satisfies Internals,
    }),
  );
}
