import type { Model, RuleModel, Test } from "../../language/model/model.js";
import { halts } from "../../language/model/model.js";
import { DECISION, partsOf, type Reader } from "../../language/model/reads.js";
import { appendTo, lazy } from "../../language/values/maps.js";

/** What the value of a decision can depend on. */
export interface Needs {
  /** The roots that it reads, itself or through other decisions. Null if a computed path could read any. */
  roots: Set<string> | null;
  /** Those, and the roots that its rules read or write. */
  keys: Set<string> | null;
  /** The rules that must run first, in the order of the document. */
  rules: RuleModel[];
  /** The input alone does not give the answer: it takes a session and a `fire`. */
  session: boolean;
  /** Keys, expiry, `$previous` or the order of the input come into it, so it takes a session whatever its rules. */
  isManaged: boolean;
}

/** Whether a session changes what is read under a root, even with no rules. */
export function isManaged(root: string, { collections, sequenced }: Model): boolean {
  const collection = collections[root];
  return root === "$previous" || !!(collection && (collection.key || collection.ttl || sequenced));
}

export function hasManagedKeys(model: Model): boolean {
  return model.previous.length > 0 || Object.keys(model.collections).some((name) => isManaged(name, model));
}

/** Whether any answer of a ruleset may take a session. */
export function needsSession(model: Model): boolean {
  return model.rules.length > 0 || hasManagedKeys(model);
}

/** The keys of the input that anything reads or writes. False if a computed path could read any. */
export function keysUsedBy(model: Model, reads: Reader): Set<string> | false {
  const { keys, dynamic } = reads([model.rules, Object.values(model.decisions).map(partsOf)]);
  const written = model.rules.flatMap(({ writes }) => writes);
  return !dynamic && new Set([...Object.keys(model.collections), ...keys, ...written, ...model.previous]);
}

/** Makes the function that finds what a decision needs, given its name, or what a condition does. */
export function needsOf(model: Model, reads: Reader): (subject: string | Test) => Needs {
  const enabled = model.rules.filter((rule) => rule.enabled);
  const places = new Map(enabled.map((rule, place) => [rule, place]));
  const halting = enabled.filter(halts);
  const writers = lazy(() => {
    const byKey = new Map<string, RuleModel[]>();
    for (const rule of enabled) for (const key of rule.writes) appendTo(byKey, key, rule);
    return byKey;
  });

  // A Set's iterator visits what is added on the way, so each of these loops is a search.
  return (subject) => {
    const roots = new Set<string>();
    const parts = new Set<unknown>();
    const addRoot = (root: string): void => {
      if (!roots.has(root) && root.startsWith(DECISION))
        parts.add(partsOf(model.decisions[root.slice(DECISION.length)]));
      roots.add(root);
    };
    if (typeof subject === "string") addRoot(DECISION + subject);
    else parts.add(subject);
    for (const part of parts) {
      const { keys, matched, dynamic } = reads(part);
      if (dynamic) return { roots: null, keys: null, rules: enabled, session: true, isManaged: true };
      [...keys, ...matched].forEach(addRoot);
    }
    const needed = new Set<RuleModel>();
    const reached = new Set(roots);
    const need = (rule: RuleModel): void => {
      if (needed.has(rule)) return;
      needed.add(rule);
      // Each rule of a machine writes its instances, so this brings in all the others.
      if (rule.machine) reached.add(rule.machine);
      const { keys, matched } = reads(rule);
      for (const key of [...keys, ...matched]) reached.add(key);
    };
    let acts = false;
    for (const key of reached) {
      if (key === "$previous") for (const earlier of model.previous) reached.add(earlier);
      for (const rule of writers().get(key) ?? []) {
        need(rule);
        // A halt can stop any action from happening.
        if (rule.actions && !acts) halting.forEach(need);
        acts ||= !!rule.actions;
      }
    }
    return {
      roots,
      keys: new Set([...reached, ...[...needed].flatMap(({ writes }) => writes)]),
      rules: [...needed].sort((a, b) => (places.get(a) as number) - (places.get(b) as number)),
      session: needed.size > 0 || [...roots].some((root) => isManaged(root, model)),
      isManaged: [...reached].some((root) => isManaged(root, model)),
    };
  };
}
