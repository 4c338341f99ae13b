import type { Ruleset } from "../../engine/api.js";
import { answer } from "../../engine/evaluate/answers.js";
import { reading } from "../../engine/evaluate/arguments.js";
import { type Needs as Dependencies, isManaged, needsOf } from "../../engine/plan/needs.js";
import type { Session } from "../../engine/session/types.js";
import type { Model } from "../../language/model/model.js";
import type { CallOptions } from "../../language/model/options.js";
import { isCallFailure } from "../../language/model/settings.js";
import { RuleloomError } from "../../language/values/errors.js";
import { copy, keysOf } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { sorted } from "../../language/values/order.js";
import type { Answers, Invalid } from "./answers.js";
import { partialWalker } from "./interpreter.js";
import { observed, runObserved } from "./observed.js";
import { type Needs, Open, questionsOf } from "./open.js";
import type { RunResult } from "./partial-world.js";
import { type Subject, subjectOf } from "./subject.js";
import type { Walker } from "./walker.js";
import { finishedWorld } from "./world.js";

/** What an input that may lack answers says about a decision. */
export type Assessment<Value = unknown> = {
  /** The unanswered paths that may still change the value, in the order in which the rules read them. */
  needs: string[];
  /** The values whose types do not fit what reads them. They count as unanswered. */
  invalid: Invalid[];
} & ({ known: true; value: Value; possible?: undefined } | { known: false; value?: undefined; possible?: Value[] });

/** Past this many steps the interpreter gives way to the engine, which is quicker and less sharp. */
const MAX_STEPS = 400_000;
const MAX_PASSES = 20;

export interface Judgement {
  /** Undefined where the value is settled. */
  open?: Open;
  invalid: Invalid[];
  /** Absent where the interpreter gave way. */
  walker?: Walker;
}

/** The keys that only a run can tell the contents of. In a session the rules have run already. */
function runFor(
  { program, session }: Subject,
  { rules, roots }: Dependencies,
  answers: Answers,
): RunResult | undefined {
  const { model, reads } = program;
  const managed = [...(roots ?? Object.keys(model.collections))].filter((root) => isManaged(root, model));
  const { keys, matched } = reads(rules);
  const managesAny = managed.length || [...keys, ...matched].some((root) => isManaged(root, model));
  if (session || !(managesAny || rules.some(({ actions }) => actions))) return undefined;
  const written = new Set([...managed, ...rules.flatMap(({ writes }) => writes)]);
  const { engine, needs } = runObserved(
    program,
    answers,
    rules,
    new Set([...keys, ...matched, ...written, ...model.previous]),
    true,
  );
  const { input, workingMemory } = engine.store;
  return {
    keys: written,
    needs: needs.length ? [...needs] : undefined,
    world: finishedWorld(program, input, workingMemory),
    input,
  };
}

/** Has the engine work the decision out, and calls it open if that reads anything unanswered. */
function byObservation(
  { program, frame, session, decideOn }: Subject,
  { rules, keys }: Dependencies,
  name: string | undefined,
  answers: Answers,
): Open | undefined {
  if (decideOn && name !== undefined) {
    const needs: Needs[] = [];
    decideOn(name, observed(program, answers, needs));
    return needs.length ? new Open(needs) : undefined;
  }
  const run = session ? rules.filter(({ actions }) => !actions) : rules;
  const { engine, needs } = runObserved(program, answers, run, keys ?? keysOf(frame.input), !session);
  if (name !== undefined) answer(name, program.decision(name), engine.frame(frame.params));
  return needs.length ? new Open(needs) : undefined;
}

/** Works something out on a partial input. A value that is found to be invalid is unanswered for all that read it. */
export function judge(
  subject: Subject,
  plan: Dependencies,
  name: string | undefined,
  evaluate: (walker: Walker) => unknown,
): Judgement {
  const { program, frame } = subject;
  const invalid = new Map<string, Invalid>();
  try {
    for (let pass = 0; pass < MAX_PASSES; pass++) {
      const known = invalid.size;
      const walker = partialWalker(program, frame, invalid, (answers) => runFor(subject, plan, answers));
      walker.allowance = MAX_STEPS;
      const value = walker.values.answers.settle(evaluate(walker));
      if (invalid.size === known)
        return { open: value instanceof Open ? value : undefined, invalid: [...invalid.values()], walker };
    }
  } catch (error) {
    // The interpreter goes where the engine did not, and may meet a limit or a fault there.
    if (!(error instanceof RuleloomError || isCallFailure(error) || error instanceof RangeError)) throw error;
  }
  const { answers } = partialWalker(program, frame, invalid, () => undefined).values;
  const open = byObservation(subject, plan, name, answers);
  return { open, invalid: [...invalid.values()] };
}

const plans = /* @__PURE__ */ new WeakMap<Model, Map<string, Dependencies>>();

export function judgeDecision(subject: Subject, name: string): Judgement {
  const { model, reads } = subject.program;
  const known = plans.get(model) ?? new Map();
  plans.set(model, known);
  const plan = obtain(known, name, () => needsOf(model, reads)(name));
  return judge(subject, plan, name, (walker) => walker.values.sources.decision(name));
}

export const pathsOf = (open: Open | undefined): string[] =>
  open ? questionsOf(open.needs).map(({ path }) => path) : [];

/**
 * What is known of a decision when an absent key has not been answered yet, and null is the answer "none". A value
 * that it calls known is what `decide` gives however the rest is filled in.
 */
export function assess<Input, Decisions, Name extends keyof Decisions & string>(
  rules: Ruleset<Input, Decisions>,
  name: Name,
  input: object,
  call?: CallOptions,
): Assessment<Decisions[Name]>;
export function assess<Decisions, Name extends keyof Decisions & string>(
  session: Session<Decisions>,
  name: Name,
  call?: Pick<CallOptions, "params">,
): Assessment<Decisions[Name]>;
export function assess(source: unknown, name: string, input?: object, call?: CallOptions): Assessment {
  const subject = subjectOf(source, input, call, true);
  const { value } = subject.resolve(name);
  const { open, invalid } = reading("The input", () => judgeDecision(subject, name));
  if (!open) return { known: true, value, needs: [], invalid };
  const possible = open.traits.possible && sorted(open.traits.possible.map((each) => copy(each)));
  return { known: false, ...(possible && { possible }), needs: pathsOf(open), invalid };
}
