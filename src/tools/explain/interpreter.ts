import { clockOf, type Frame } from "../../engine/evaluate/frame.js";
import type { Program } from "../../engine/evaluate/program.js";
import type { WorkingMemory } from "../../engine/rete/working-memory.js";
import { contextOf, DEFAULT_STEPS } from "../../language/model/functions/context.js";
import { literal } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import { Answers, type Invalid } from "./answers.js";
import { Open, type Verdict } from "./open.js";
import { valueOfDecision } from "./outcomes.js";
import { PartialWorld, type RunResult } from "./partial-world.js";
import { anyOf, START } from "./rows.js";
import { FROM_INPUT, Values } from "./values.js";
import { Walker } from "./walker.js";
import { finishedWorld, type World } from "./world.js";

function walkerOf(
  program: Program,
  answers: Answers,
  world: World,
  params: unknown,
  decision: (name: string) => unknown,
  keepsGrounds = false,
): Walker {
  const hasMatch = (name: string): Verdict =>
    anyOf(walker.matches({ kind: "ref", name, params: literal({}), at: "" }, [START]));
  const values = new Values(program, answers, { key: (name) => world.key(name), decision, hasMatch }, params);
  const walker = new Walker(world, values, keepsGrounds);
  return walker;
}

export function answersOf(program: Program, frame: Frame, partial: boolean, invalid?: Map<string, Invalid>): Answers {
  // The interpreter goes where the engine does not, so a low limit must not stop it.
  const context = contextOf(Math.max(program.settings.limits.steps, DEFAULT_STEPS), program.zone);
  context.now = clockOf(frame);
  return new Answers(program.model, context, frame.input, partial, invalid);
}

/** The interpreter on what `decide` saw, in which an absent key is missing. Other decisions are left to the engine. */
export function finishedWalker(
  program: Program,
  frame: Frame,
  workingMemory?: WorkingMemory,
  keepsGrounds?: boolean,
): Walker {
  const world = finishedWorld(program, frame.input, workingMemory);
  return walkerOf(
    program,
    answersOf(program, frame, false),
    world,
    frame.params,
    (name) => program.valueOfDecision(name, frame),
    keepsGrounds,
  );
}

/** The values of a partial input, with all that is open taken for missing. It needs no engine. */
export function valuesAsTheyStand({ program, answers, sources }: Values, frame: Frame): Values {
  const key = (name: string): unknown => {
    const found = sources.key(name);
    return found === FROM_INPUT ? found : answers.asItStands(found);
  };
  const decision = (name: string): unknown => answers.asItStands(sources.decision(name));
  const hasMatch = (name: string): boolean => sources.hasMatch(name) === true;
  return new Values(program, answersOf(program, frame, false), { key, decision, hasMatch }, frame.params);
}

/** The interpreter on an input in which an absent key has not been answered yet. */
export function partialWalker(
  program: Program,
  frame: Frame,
  invalid: Map<string, Invalid>,
  run: (answers: Answers) => RunResult | undefined,
): Walker {
  const answers = answersOf(program, frame, true, invalid);
  const known = [new Map<string, unknown>(), new Map<string, unknown>()];

  function decision(name: string): unknown {
    const model = program.model.decisions[name];
    if (!model) return null;
    const { values } = walker;
    // Parameters pass only from query to query.
    const params = (model.params && values.params) ?? null;
    return obtain(known[+!params], name, () => values.apart(() => valueOfDecision(model, walker), params));
  }

  const walker: Walker = walkerOf(
    program,
    answers,
    new PartialWorld(program, answers, () => walker, run(answers)),
    frame.params,
    decision,
  );
  return walker;
}

const MAX_PASSES = 20;

export interface Judgement {
  /** Undefined where the value is settled. */
  open?: Open;
  invalid: Invalid[];
  /** These two are absent where the interpreter gave way. */
  walker?: Walker;
  value?: unknown;
}

/**
 * Works something out on a partial input. A value that is found to be invalid is unanswered for all that read it, so
 * it starts again after each such find. Undefined if that does not end.
 */
export function interpret(
  program: Program,
  frame: Frame,
  invalid: Map<string, Invalid>,
  run: (answers: Answers) => RunResult | undefined,
  evaluate: (walker: Walker) => unknown,
  allowance: number,
): Judgement | undefined {
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const known = invalid.size;
    const walker = partialWalker(program, frame, invalid, run);
    walker.allowance = allowance;
    const value = walker.values.answers.settle(evaluate(walker));
    if (invalid.size === known)
      return { open: value instanceof Open ? value : undefined, invalid: [...invalid.values()], walker, value };
  }
}
