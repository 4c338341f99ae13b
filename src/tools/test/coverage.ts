import type { Ruleset } from "../../engine/api.js";
import type { Program } from "../../engine/evaluate/program.js";
import { internalsOf } from "../../engine/internals.js";
import { createRuleset } from "../../engine/ruleset.js";
import { LiveSession } from "../../engine/session/session.js";
import type { Resolution, RuleEvent, Session } from "../../engine/session/types.js";
import type { EmbeddedTest, Expectation } from "../../language/model/document.js";
import { literal, type MachineModel, ownRules, type RuleModel } from "../../language/model/model.js";
import type { CallOptions } from "../../language/model/options.js";
import { DECISION } from "../../language/model/reads.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { movesOf } from "../describe/machines.js";
import { observing } from "../describe/observer.js";
import { orError } from "../describe/or-error.js";
import { leavesOf } from "../describe/walk.js";
import { dependenciesOf } from "../explain/observed.js";
import { askingFor } from "./formulas.js";
import { expectationsOf, play, startOf } from "./steps.js";

export interface RulePlace {
  /** Absent for a top-level rule. */
  decision?: string;
  /** Present for a transition, whose `rule` says where it goes from and to. */
  machine?: string;
  rule: string;
  pointer: string;
}

function transitionsOf(machine: MachineModel): RulePlace[] {
  return movesOf(machine).map(({ from, to, wait, at }) => ({
    machine: machine.name,
    rule: `${from.path}${to === undefined ? "" : ` → ${to}`}${wait === undefined ? "" : " (time-out)"}`,
    pointer: at,
  }));
}

/** The same rules, each of which also emits its pointer. A firing alone does not say which transition was taken. */
function traced({ model, settings, backend }: Program): Ruleset {
  const rules = model.rules.map((rule): RuleModel => {
    const { actions, at } = rule;
    return { ...rule, actions: actions && [...actions, { kind: "emit", name: at, value: literal(null) }] };
  });
  return createRuleset({ ...model, rules }, settings, backend);
}

/** Notes which rules and transitions the tests of a ruleset match. One that ends in an error covers what it reached. */
export class Coverage {
  readonly #program: Program;
  readonly #traced = lazy(() => traced(this.#program));
  /** The ids of the rules that matched, by decision. Under undefined, the pointers of top-level rules and transitions. */
  readonly #matched = new Map<string | undefined, Set<string>>();

  constructor(readonly rules: Ruleset) {
    this.#program = internalsOf(rules).program;
  }

  /** A test counts for the decisions that it names, those that they or its formulas read, and the top-level rules behind it. */
  add(test: EmbeddedTest, call: CallOptions): void {
    const checked = expectationsOf(test).flatMap((expect) => this.#behind(expect).rules);
    const noteDecisions = (expect: Expectation, resolve: (name: string) => Resolution): void => {
      for (const name of this.#behind(expect).decisions) {
        orError(() => {
          for (const id of resolve(name).rules) this.#of(name).add(id);
        });
      }
    };
    if ("steps" in test) {
      this.#runRules(test.input, startOf(test, call.now), checked, (session, settled) =>
        play(test, session, (expect) => {
          settled();
          noteDecisions(expect, (name) => session.resolve(name, { params: call.params }));
        }),
      );
      return;
    }
    noteDecisions(test.expect, (name) => this.rules.resolve(name, test.input, call));
    if (!checked.length) return;
    this.#runRules(test.input, call.now, checked, (session, settled) => {
      session.fire({ now: call.now });
      settled();
    });
  }

  #behind(expect: Expectation): { decisions: Set<string>; rules: RuleModel[] } {
    const { model } = this.#program;
    const named = Object.keys(expect.decisions ?? {}).filter((name) => name in model.decisions);
    const needs = named.map((name) => dependenciesOf(this.#program, name));
    for (const name of Object.keys(expect.formulas ?? {})) {
      orError(() => {
        const { rules, decision } = askingFor(this.rules, name);
        const { roots, ...rest } = dependenciesOf(internalsOf(rules).program, decision);
        needs.push({ ...rest, roots: new Set([...(roots ?? [])].filter((root) => root !== DECISION + decision)) });
      });
    }
    const roots = needs.flatMap(({ roots }) => [...(roots ?? [])]).filter((root) => root.startsWith(DECISION));
    return {
      decisions: new Set([...named, ...roots.map((root) => root.slice(DECISION.length))]),
      rules: expect.events || expect.facts ? model.rules : needs.flatMap(({ rules }) => rules),
    };
  }

  result(): { total: number; unmatched: RulePlace[] } {
    const { model } = this.#program;
    const { decisions, machines } = model;
    const all: RulePlace[] = [
      ...Object.values(decisions).flatMap(({ name, enabled, branches }) =>
        leavesOf(enabled ? branches : [])
          .filter(([, way]) => way.every((each) => each.enabled))
          .map(([{ id, at }]) => ({ decision: name, rule: id, pointer: at })),
      ),
      ...ownRules(model)
        .filter(({ enabled }) => enabled)
        .map(({ id, at }) => ({ rule: id, pointer: at })),
      ...machines.flatMap(transitionsOf),
    ];
    const isMatched = ({ decision, rule, pointer }: RulePlace): boolean =>
      this.#of(decision).has(decision === undefined ? pointer : rule);
    return { total: all.length, unmatched: all.filter((place) => !isMatched(place)) };
  }

  #of(decision: string | undefined): Set<string> {
    return obtain(this.#matched, decision, () => new Set());
  }

  /** `run` fires the session, and calls `settled` after each time. */
  #runRules(
    input: object | undefined,
    now: CallOptions["now"],
    checked: RuleModel[],
    run: (session: Session, settled: () => void) => void,
  ): void {
    orError(() => {
      const session = this.#traced().session(input, { now });
      run(session, this.#observe(session, checked));
    });
  }

  /** Notes the rules that fire in a session. Gives the function that notes those that derive. */
  #observe(session: Session, checked: RuleModel[]): () => void {
    const engine = LiveSession.engineOf(session as LiveSession);
    const matched = this.#of(undefined);
    const pointers = new Set(checked.map(({ at }) => at));
    const derivations = new Map(
      checked.flatMap(({ id, at, actions }) => (actions || matched.has(at) ? [] : [[id, at]])),
    );
    let waiting = engine.ruleBase().derivations.filter(({ rule }) => derivations.has(rule));
    // Asked before each firing too, since an action can take away what a derivation matched.
    const noteDerivations = (): void => {
      waiting = waiting.filter(({ rule, node }) => {
        const holds = engine.store.workingMemory.betaMemoryOf(node).visited.first;
        if (holds) matched.add(derivations.get(rule) as string);
        return !holds;
      });
    };
    const emit = ({ name }: RuleEvent): void => {
      if (pointers.has(name)) matched.add(name);
    };
    engine.store.observer = observing({ emit, fire: noteDerivations });
    return noteDerivations;
  }
}
