import type { Ruleset } from "../api.js";
import type { Program } from "../direct/program.js";
import { movesOf, ownRules } from "../explain/machines.js";
import type { RulesetTest } from "../language/document.js";
import type { Branch, MachineModel } from "../language/model.js";
import type { CallOptions } from "../language/options.js";
import { DECISION } from "../language/reads.js";
import { type Needs, needsOf } from "../plan/needs.js";
import { insidesOf } from "../ruleset.js";
import { LiveSession } from "../session/session.js";
import { RuleloomError } from "../values/errors.js";
import { obtain } from "../values/maps.js";

export interface RulePlace {
  /** Absent for a top-level rule. */
  decision?: string;
  /** Present for a transition, whose `rule` says where it goes from and to. */
  machine?: string;
  rule: string;
  pointer: string;
}

/** The enabled rules that give values. One that only holds others is covered through them. */
function leavesOf(branches: Branch[]): Branch[] {
  return branches.flatMap((branch) => (!branch.enabled ? [] : branch.children ? leavesOf(branch.children) : branch));
}

function transitionsOf(machine: MachineModel): RulePlace[] {
  return movesOf(machine).map(({ from, to, wait, at }) => ({
    machine: machine.name,
    rule: `${from.path}${to === undefined ? "" : ` → ${to}`}${wait === undefined ? "" : " (time-out)"}`,
    pointer: at,
  }));
}

/** Notes which rules and transitions the tests of a ruleset match. */
export class Coverage {
  readonly #program: Program;
  readonly #findNeeds: (decision: string) => Needs;
  readonly #needs = new Map<string, Needs>();
  /** The ids of the rules that matched, by decision. Top-level rules, lowered ones too, are under undefined. */
  readonly #matched = new Map<string | undefined, Set<string>>();

  constructor(readonly rules: Ruleset) {
    this.#program = insidesOf(rules).program;
    this.#findNeeds = needsOf(this.#program.model, this.#program.reads);
  }

  /** A test counts for the decisions that it names, those that they read, and the top-level rules behind it. */
  add({ input, expect }: RulesetTest, call: CallOptions): void {
    const { model } = this.#program;
    const named = Object.keys(expect.decisions ?? {}).filter((name) => name in model.decisions);
    const needs = named.map((name) => obtain(this.#needs, name, () => this.#findNeeds(name)));
    const roots = needs.flatMap(({ roots }) => [...(roots ?? [])]).filter((root) => root.startsWith(DECISION));
    for (const name of new Set([...named, ...roots.map((root) => root.slice(DECISION.length))])) {
      this.#attempt(() => {
        for (const id of this.rules.resolve(name, input, call).rules) this.#of(name).add(id);
      });
    }
    const checked = expect.events || expect.facts ? model.rules : needs.flatMap(({ rules }) => rules);
    if (checked.length) this.#attempt(() => this.#runRules(input, call, new Set(checked.map(({ id }) => id))));
  }

  result(): { total: number; unmatched: RulePlace[] } {
    const { model } = this.#program;
    const { decisions, rules, machines } = model;
    const all: RulePlace[] = [
      ...Object.values(decisions).flatMap(({ name, enabled, branches }) =>
        leavesOf(enabled ? branches : []).map(({ id, at }) => ({ decision: name, rule: id, pointer: at })),
      ),
      ...ownRules(model)
        .filter(({ enabled }) => enabled)
        .map(({ id, at }) => ({ rule: id, pointer: at })),
      ...machines.flatMap(transitionsOf),
    ];
    // A transition is lowered to a rule for each state inside its own, and they all keep its pointer.
    const fired = new Set(rules.filter(({ id }) => this.#of(undefined).has(id)).map(({ at }) => at));
    const isMatched = ({ decision, rule, pointer }: RulePlace): boolean =>
      decision === undefined ? fired.has(pointer) : this.#of(decision).has(rule);
    return { total: all.length, unmatched: all.filter((place) => !isMatched(place)) };
  }

  #of(decision: string | undefined): Set<string> {
    return obtain(this.#matched, decision, () => new Set());
  }

  /** A test that fails with an error is reported as a test, and covers what it reached. */
  #attempt(run: () => void): void {
    try {
      run();
    } catch (error) {
      if (!(error instanceof RuleloomError)) throw error;
    }
  }

  #runRules(input: object, { now }: CallOptions, checked: Set<string>): void {
    const session = this.rules.session(input, { now });
    const engine = LiveSession.engineOf(session as LiveSession);
    const matched = this.#of(undefined);
    let waiting = engine.rulebook().derivers.filter(({ rule }) => checked.has(rule) && !matched.has(rule));
    // Asked before each firing too, since an action can take away what a derivation matched.
    const noteDerivations = (): void => {
      for (const { rule, node } of waiting) if (engine.store.workspace.memory(node).settled.first) matched.add(rule);
      waiting = waiting.filter(({ rule }) => !matched.has(rule));
    };
    const ignore = (): void => {};
    const fire = (): void => {
      // An observer is told only the name of a machine, and not which of its rules fired.
      const { rule } = engine.store.workspace;
      if (checked.has(rule)) matched.add(rule);
      noteDerivations();
    };
    engine.observer = { change: ignore, emit: ignore, fire };
    session.fire({ now });
    noteDerivations();
  }
}
