import type { Ruleset } from "../../engine/api.js";
import { answer } from "../../engine/evaluate/answers.js";
import { reading } from "../../engine/evaluate/arguments.js";
import type { Needs as Dependencies } from "../../engine/plan/needs.js";
import type { Session } from "../../engine/session/types.js";
import type { CallOptions } from "../../language/model/options.js";
import { isCallFailure } from "../../language/model/settings.js";
import { RuleloomError } from "../../language/values/errors.js";
import { copy, keysOf } from "../../language/values/json.js";
import { sorted } from "../../language/values/order.js";
import type { Answers, Invalid } from "./answers.js";
import { answersOf, interpret, type Judgement } from "./interpreter.js";
import { dependenciesOf, observed, runFor, runObserved } from "./observed.js";
import { type Needs, Open, pathsOf } from "./open.js";
import type { RunResult } from "./partial-world.js";
import { type Subject, subjectOf } from "./subject.js";
import type { Walker } from "./walker.js";

/** What an input that may lack answers says about a decision. */
export type Assessment<Value = unknown> = {
  /** The unanswered paths that may still change the value, in the order in which the rules read them. */
  needs: string[];
  /** The values whose types do not fit what reads them. They count as unanswered. */
  invalid: Invalid[];
} & ({ known: true; value: Value; possible?: undefined } | { known: false; value?: undefined; possible?: Value[] });

/** Past this many steps the interpreter gives way to the engine, which is quicker and less sharp. */
const MAX_STEPS = 400_000;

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

/** What `decide` gives, if it reads nothing unanswered. Unlike `assess`, it takes values of the wrong type as they are. */
export function decideIfAnswered(rules: Ruleset, name: string, input: object, call: CallOptions): unknown {
  const { program, frame, decideOn } = subjectOf(rules, input, call, true);
  const answers = answersOf(program, frame, true);
  const needs: Needs[] = [];
  const value = decideOn?.(name, observed(program, answers, needs));
  return needs.length ? undefined : value;
}

/** Works something out on a partial input. */
export function judge(
  subject: Subject,
  plan: Dependencies,
  name: string | undefined,
  evaluate: (walker: Walker) => unknown,
): Judgement {
  const { program, frame, session } = subject;
  const invalid = new Map<string, Invalid>();
  try {
    // In a session the rules have run already.
    const run = (answers: Answers): RunResult | undefined => (session ? undefined : runFor(program, plan, answers));
    const judgement = interpret(program, frame, invalid, run, evaluate, MAX_STEPS);
    if (judgement) return judgement;
  } catch (error) {
    // The interpreter goes where the engine did not, and may meet a limit or a fault there.
    if (!(error instanceof RuleloomError || isCallFailure(error) || error instanceof RangeError)) throw error;
  }
  const answers = answersOf(program, frame, true, invalid);
  const open = byObservation(subject, plan, name, answers);
  return { open, invalid: [...invalid.values()] };
}

export function judgeDecision(subject: Subject, name: string): Judgement {
  return judge(subject, dependenciesOf(subject.program, name), name, (walker) => walker.values.sources.decision(name));
}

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
