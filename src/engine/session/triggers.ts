import { canonical, type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { pathReader } from "../../language/values/path.js";
import type { PatternPlan, Step } from "../plan/steps.js";

interface Trigger<T> {
  rules: T[];
  /** By path: the triggers for facts that also have a certain constant there. */
  switches: Map<string, { read(value: unknown): unknown; cases: Map<Key, Trigger<T>> }>;
}

/**
 * Sorts rules by a fact that each cannot match without. A session sets a rule up only when such a fact first comes,
 * so a request with few facts costs the same however many rules there are.
 */
export class Triggers<T> {
  /** The rules that can match with no facts at all. */
  readonly always: T[] = [];
  readonly #byCollection = new Map<string, Trigger<T>>();

  add(rule: T, steps: Step[]): void {
    let needed: PatternPlan | undefined;
    for (const step of steps) {
      if (!("pattern" in step) || step.kind === "not" || typeof step.pattern.source !== "string") continue;
      if (!needed || step.pattern.constants.length > needed.constants.length) needed = step.pattern;
    }
    const make = (): Trigger<T> => ({ rules: [], switches: new Map() });
    let trigger = needed && obtain(this.#byCollection, needed.source as string, make);
    for (const { steps: path, constant } of needed?.constants ?? []) {
      const { switches } = trigger as Trigger<T>;
      const { cases } = obtain(switches, canonical(path), () => ({ read: pathReader(path), cases: new Map() }));
      trigger = obtain(cases, keyOf(constant), make);
    }
    (trigger?.rules ?? this.always).push(rule);
  }

  /** Calls `onTriggered` with each list of rules that a fact could make match. */
  forFact(collection: string, value: unknown, onTriggered: (rules: T[]) => void): void {
    const visit = (trigger: Trigger<T> | undefined): void => {
      if (!trigger) return;
      onTriggered(trigger.rules);
      if (trigger.switches.size)
        for (const { read, cases } of trigger.switches.values()) visit(cases.get(keyOf(read(value))));
    };
    visit(this.#byCollection.get(collection));
  }
}
