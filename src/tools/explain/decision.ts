import type { Ruleset } from "../../engine/api.js";
import { clockOf, type Frame } from "../../engine/evaluate/frame.js";
import { type Internals, internalsOf } from "../../engine/ruleset.js";
import type { Branch, Test } from "../../language/model/model.js";
import type { CallOptions } from "../../language/model/options.js";
import { copy } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { keyTestOf } from "../describe/walk.js";
import { Probe } from "./probe.js";
import type { Row } from "./rows.js";
import type { Explanation, Trace, TriedRule } from "./types.js";
import { Walker } from "./walker.js";
import { World } from "./world.js";

/** The steps that one explanation may take, and those that each rule gets even when these are spent. */
const MAX_STEPS = 2_000_000;
const MIN_STEPS_OF_A_RULE = 2000;

/** What the decision sees. Only the rules that it needs are run, since others may fail or call user code. */
function worldOf({ program, engineFor }: Internals, name: string, start: Frame): World {
  const engine = engineFor(name, start);
  return engine
    ? new World(program, engine.frame(start.params), engine.store.workingMemory)
    : new World(program, start);
}

/** A split's need of a key is shown as one more condition. */
function conditionOf(branch: Branch): Test {
  const { when, at } = branch;
  const key = keyTestOf(branch);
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
function detacher(): (value: unknown) => unknown {
  const copies = new Map<unknown, unknown>();
  return (value) => {
    try {
      return obtain(copies, value, () => copy(value));
    } catch {
      return null;
    }
  };
}

function traceRules(
  name: string,
  winners: Set<string>,
  world: World,
): Pick<Explanation, "tried" | "unmet" | "missing"> {
  const { model, reads } = world.program;
  const { branches, mode, enabled } = model.decisions[name];
  const walker = new Walker(world);
  const detach = detacher();
  const tried: TriedRule[] = [];
  const unmet = new Set<string>();
  let stepsLeft = MAX_STEPS;
  const wins = ({ id, enabled, children }: Branch): boolean =>
    enabled && (children ? children.some(wins) : winners.has(id));

  /** `start` is null under a rule whose trace was cut short. */
  function visit(siblings: Branch[], start: Row[] | null, patternsAbove: boolean): void {
    for (const branch of siblings.filter((each) => each.enabled)) {
      const probe = new Probe(conditionOf(branch), model);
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
      const trace = probe.trace(patterns, detach);
      const matched = wins(branch);
      tried.push({ rule: branch.id, matched, trace, ...(incomplete && { incomplete }) });
      if (!matched) for (const text of obstacles(probe, trace)) unmet.add(text);
      if (branch.children && rows?.length !== 0) visit(branch.children, rows, patterns);
      if (matched && mode === "first") return;
    }
  }

  if (enabled) visit(branches, [{ bound: [], grounds: null }], false);
  return { tried, unmet: [...unmet], missing: [...walker.leaves.missing] };
}

/** What `resolve` gives, with why: the rules that were tried, and what each of their conditions saw. */
export function explain<Input, Decisions, Name extends keyof Decisions & string>(
  rules: Ruleset<Input, Decisions>,
  name: Name,
  input: Input,
  call?: CallOptions,
): Explanation<Decisions[Name]> {
  const internals = internalsOf(rules);
  const start = internals.start(input, call);
  const resolution = rules.resolve(name, input, { ...call, now: clockOf(start) });
  return {
    decision: name,
    ...resolution,
    ...traceRules(name, new Set(resolution.rules), worldOf(internals, name, start)),
  };
}
