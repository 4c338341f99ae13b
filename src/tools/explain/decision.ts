import type { Ruleset } from "../../engine/api.js";
import { reading } from "../../engine/evaluate/arguments.js";
import { clockOf } from "../../engine/evaluate/frame.js";
import { internalsOf } from "../../engine/internals.js";
import { needsOf } from "../../engine/plan/needs.js";
import { Engine } from "../../engine/session/engine.js";
import { ruleBaseMaker } from "../../engine/session/rule-base.js";
import { Run } from "../../engine/session/run.js";
import type { Session } from "../../engine/session/types.js";
import { inexact } from "../../language/model/functions/values.js";
import { type Branch, ownRules, type RuleModel, type Test } from "../../language/model/model.js";
import type { CallOptions } from "../../language/model/options.js";
import { isCallFailure } from "../../language/model/settings.js";
import { RuleloomError } from "../../language/values/errors.js";
import { copy } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { countWhile } from "../../language/values/sorted.js";
import { observing } from "../describe/observer.js";
import { isCalculated, keyTestOf, walk } from "../describe/walk.js";
import type { Answers } from "./answers.js";
import { judge, judgeDecision } from "./assess.js";
import { finishedWalker, type Judgement } from "./interpreter.js";
import { pathsOf } from "./open.js";
import { Probe } from "./probe.js";
import { Reasons } from "./reasons.js";
import { anyOf, type Row, START, slotsOf } from "./rows.js";
import { type Subject, subjectOf } from "./subject.js";
import { selectRows } from "./table.js";
import type { Explanation, Trace, TriedRule, Working } from "./types.js";
import type { Walker } from "./walker.js";
import { Workings } from "./working.js";

/** The steps that one explanation may take, and those that each rule gets even when these are spent. */
const MAX_STEPS = 2_000_000;
const MIN_STEPS_OF_A_RULE = 2000;

type Traced = Pick<Explanation, "tried" | "unmet" | "missing">;

/** A split's need of a key, or a formula's of a result, is shown as one more condition. */
function conditionOf(branch: Branch, matched: boolean): Test {
  const { when, at } = branch;
  const key = branch.needsValue && matched ? undefined : keyTestOf(branch);
  if (!key) return when;
  return when.kind === "constant" && when.holds ? key : { kind: "all", parts: [when, key], at };
}

function obstacles({ test, asked, holds, children }: Probe, trace: Trace): string[] {
  if (!asked || holds) return [];
  const opens = trace.label === undefined && (test.kind === "all" || test.kind === "ref");
  const inner = opens ? trace.children.flatMap((child, index) => obstacles(children[index], child)) : [];
  return inner.length ? inner : [trace.label ?? trace.text];
}

/** Copies values for the caller, each once. One that is cyclic or too deep is shown as null. */
function detacher({ context }: Answers): (value: unknown) => unknown {
  const copies = new Map<unknown, unknown>();
  return (value) => {
    try {
      return obtain(copies, value, () => copy(inexact(context, value)));
    } catch {
      return null;
    }
  };
}

/** `wins` says whether a rule gave a value. Without it, any rule that has a match counts as matched. */
function traceRules(
  branches: Branch[],
  walker: Walker,
  stopsAtFirst: boolean,
  wins?: (branch: Branch) => boolean,
): Traced {
  const { values } = walker;
  const { model, reads } = values.program;
  const detach = detacher(values.answers);
  const workings = new Workings(values, detach);
  const tried: TriedRule[] = [];
  const unmet = new Set<string>();
  let stepsLeft = MAX_STEPS;

  function workingOf({ result }: Branch, row: Row | undefined): Working[] {
    if (!row || !result || result.kind === "split") return [];
    let calculates = false;
    walk(result, (part) => {
      calculates ||= isCalculated(part);
    });
    values.calculations = [];
    if (calculates) values.value(result, slotsOf(row));
    return workings.of(values.calculations);
  }

  /** `start` is null under a rule whose trace was cut short. */
  function visit(siblings: Branch[], start: Row[] | null, patternsAbove: boolean): void {
    for (const branch of siblings.filter((each) => each.enabled)) {
      const probe = new Probe(conditionOf(branch, !!wins?.(branch)), model);
      const patterns = patternsAbove || reads(branch.when).patterns;
      let rows: Row[] | null = null;
      let incomplete = start ? undefined : "The trace of the rule that it is nested in stops early.";
      walker.allowance = patterns ? Math.max(stepsLeft, MIN_STEPS_OF_A_RULE) : MAX_STEPS;
      try {
        rows = start && walker.walk(probe, start, "thorough");
      } catch (error) {
        // The engine stopped at its answer, and the walk went further.
        incomplete = error instanceof Error ? error.message : "A condition failed with an error.";
      }
      if (patterns) stepsLeft = walker.allowance;
      const trace = probe.trace(patterns, detach, workings.of);
      const matched = wins ? wins(branch) : !!rows?.length;
      const working = matched ? workingOf(branch, rows?.[0]) : [];
      tried.push({
        rule: branch.id,
        matched,
        trace,
        ...(working.length > 0 && { working }),
        ...(incomplete && { incomplete }),
      });
      if (!matched) for (const text of obstacles(probe, trace)) unmet.add(text);
      if (branch.children && rows?.length !== 0) visit(branch.children, rows, patterns);
      if (matched && stopsAtFirst) return;
    }
  }

  visit(branches, [START], false);
  return { tried, unmet: [...unmet], missing: [...values.missing] };
}

/** Where the interpreter gave way, what failed can be told from what is unanswered only if nothing is. */
function reasonsOf(
  { open, walker }: Judgement,
  finished: Walker,
  gather: (reasons: Reasons) => void,
): Pick<Explanation, "reasons" | "needs"> {
  const reasons = new Reasons(walker ?? finished, finished.values);
  reasons.walker.allowance = MAX_STEPS;
  try {
    if (walker || !open) finished.values.quietly(() => gather(reasons));
  } catch (error) {
    // It goes on past a failure, where the engine stopped.
    if (!(error instanceof RuleloomError || isCallFailure(error))) throw error;
  }
  return { reasons: reasons.list, needs: pathsOf(open) };
}

function explainDecision(subject: Subject, name: string, rules: unknown): Explanation {
  const { program, session } = subject;
  const resolution = subject.resolve(name);
  const decision = program.modelOf(name);
  const start = subject.start();
  // Only the rules that the decision needs are run, since others may fail or call user code.
  const engine = session ?? internalsOf(rules).engineFor(name, start);
  const walker = finishedWalker(program, engine?.frame(start.params) ?? start, engine?.store.workingMemory);
  const winners = new Set(resolution.rules);
  const wins = ({ id, enabled, children }: Branch): boolean =>
    enabled && (children ? children.some(wins) : winners.has(id));
  const isFirst = decision.mode === "first";
  const branches = decision.enabled ? decision.branches : [];
  const rows = decision.table && selectRows(branches, decision.table, walker, wins);
  return {
    decision: name,
    ...resolution,
    ...traceRules(rows?.traced ?? branches, walker, isFirst, wins),
    ...(rows && { nearest: rows.nearest }),
    ...reasonsOf(judgeDecision(subject, name), walker, (reasons) =>
      reasons.ofDecision(decision, (branch) => isFirst && wins(branch)),
    ),
  };
}

/** An action may take away the match that it fired for, so the run stops just before the rule first fires. */
function runUpTo({ id }: RuleModel, { program, start }: Subject): Engine {
  const ruleBase = ruleBaseMaker(program)(program.model.rules);
  const run = (most: number, fire?: (rule: string) => void): Engine => {
    const frame = start();
    const engine = new Engine(program, () => ruleBase, clockOf(frame));
    engine.store.observer = fire ? observing({ fire }) : null;
    engine.load(frame.input);
    engine.fire(new Run(engine.clock, most));
    return engine;
  };
  const fired: string[] = [];
  const whole = run(Infinity, (rule) => fired.push(rule));
  if (!fired.includes(id)) return whole;
  // A batch is heard of once for each of its matches, so the firings are counted by trying.
  const firesWithin = (most: number): boolean => {
    let found = false;
    run(most, (rule) => {
      found ||= rule === id;
    });
    return found;
  };
  return run(countWhile([...fired.keys()].slice(0, fired.indexOf(id)), (count) => !firesWithin(count + 1)));
}

function explainRule(subject: Subject, rule: RuleModel): Explanation {
  const { program, session } = subject;
  const { id, at, when, enabled } = rule;
  const engine = session ?? reading("The input", () => runUpTo(rule, subject));
  const walker = finishedWalker(program, engine.frame(), engine.store.workingMemory);
  const traced = traceRules([{ id, at, when, enabled }], walker, true);
  const value = traced.tried.some(({ matched }) => matched);
  const plan = needsOf(program.model, program.reads)(when);
  const judgement = judge(subject, plan, undefined, (partial) => enabled && anyOf(partial.matches(when, [START])));
  const gather = (reasons: Reasons): void => {
    if (enabled && !value && !reasons.walker.matches(when, [START]).length) reasons.ofFailure(when, [START]);
  };
  const reason = enabled ? (value ? "match" : "default") : "disabled";
  return { decision: id, value, rules: value ? [id] : [], reason, ...traced, ...reasonsOf(judgement, walker, gather) };
}

/** Any `string` but no literal, so that the misspelt name of a decision does not pass for the id of a rule. */
type RuleId<Id extends string> = Id & (string extends Id ? unknown : never);

/**
 * What `resolve` gives, with why: the rules that were tried, what each of their conditions saw, and what to tell the
 * person. For the id of a top-level rule, the value says whether it has a match.
 */
export function explain<Input, Decisions, Name extends keyof Decisions & string>(
  rules: Ruleset<Input, Decisions>,
  name: Name,
  input: Input,
  call?: CallOptions,
): Explanation<Decisions[Name]>;
export function explain<Input, Decisions, Id extends string>(
  rules: Ruleset<Input, Decisions>,
  rule: RuleId<Id>,
  input: Input,
  call?: CallOptions,
): Explanation;
export function explain<Decisions, Name extends keyof Decisions & string>(
  session: Session<Decisions>,
  name: Name,
  call?: Pick<CallOptions, "params">,
): Explanation<Decisions[Name]>;
export function explain<Decisions, Id extends string>(session: Session<Decisions>, rule: RuleId<Id>): Explanation;
export function explain(source: unknown, name: string, input?: unknown, call?: CallOptions): Explanation {
  const subject = subjectOf(source, input, call, false);
  const { model } = subject.program;
  const rule =
    typeof name === "string" && name in model.decisions ? undefined : ownRules(model).find(({ id }) => id === name);
  return rule ? explainRule(subject, rule) : explainDecision(subject, name, source);
}
