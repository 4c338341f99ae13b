import type { Ruleset } from "../../engine/api.js";
import type { Model } from "../../language/model/model.js";
import { RuleloomError } from "../../language/values/errors.js";
import type { Fields } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { type Change, partOf } from "./changes.js";
import { dependenciesIn, type PartId } from "./parts.js";

export interface Both<T> {
  before: T;
  after: T;
}

/** All that an answer depends on, besides the rules. */
export interface Case {
  input: Fields;
  params?: Fields;
  now?: number;
}

/** Something that callers see: a decision, the events, or the facts that rules write. */
export interface Subject {
  kind: "decision" | "events" | "facts";
  name: string;
  status: "added" | "removed" | "changed" | "affected";
  /** The other edited parts that it depends on. */
  through: PartId[];
}

export type Answer = { value: unknown } | { error: string };

/** What the changes can reach, in either version. */
export function subjectsOf({ before, after }: Both<Model>, changes: Change[]): Subject[] {
  const edited = new Set(changes.map(partOf));
  const finders = [before, after].map((model) => ({ model, find: dependenciesIn(model) }));
  const editsBehind = (part: (model: Model) => unknown): PartId[] => [
    ...new Set(finders.flatMap(({ model, find }) => [...find(part(model)).keys()].filter((id) => edited.has(id)))),
  ];
  const subjects: Subject[] = [];
  for (const name of Object.keys({ ...after.decisions, ...before.decisions })) {
    const self: PartId = `decision:${name}`;
    const through = editsBehind(({ decisions }) => decisions[name]).filter((id) => id !== self);
    const inBoth = edited.has(self) ? "changed" : "affected";
    const status = name in before.decisions ? (name in after.decisions ? inBoth : "removed") : "added";
    if (status !== "affected" || through.length) subjects.push({ kind: "decision", name, status, through });
  }
  const rules = [...before.rules, ...after.rules];
  const written = new Set(rules.flatMap(({ writes }) => writes.map((key) => `collection:${key}`)));
  const editedRules = [...edited].filter((id) => /^(rule|machine):/.test(id) || written.has(id));
  const through = [...new Set([...editedRules, ...editsBehind((model) => model.rules)])];
  if (!through.length) return subjects;
  if (rules.some(({ actions }) => actions?.some(({ kind }) => kind === "emit"))) {
    subjects.push({ kind: "events", name: "events", status: "affected", through });
  }
  if (rules.some(({ writes }) => writes.length)) {
    subjects.push({ kind: "facts", name: "facts", status: "affected", through });
  }
  return subjects;
}

/** Only what both versions have can be compared. */
export function isComparable({ status }: Subject): boolean {
  return status === "changed" || status === "affected";
}

function answerOf(rules: Ruleset, { kind, name }: Subject, { input, ...call }: Case): Answer {
  try {
    return { value: kind === "decision" ? rules.decide(name, input, call) : rules.evaluate(input, call)[kind] };
  } catch (error) {
    if (error instanceof RuleloomError) return { error: error.message };
    throw error;
  }
}

export function answersOf({ before, after }: Both<Ruleset>, subject: Subject, given: Case): Both<Answer> {
  return { before: answerOf(before, subject, given), after: answerOf(after, subject, given) };
}

/** Two failures are the same answer, however they are worded. */
export function differ({ before, after }: Both<Answer>): boolean {
  return ("value" in before || "value" in after) && canonical(before) !== canonical(after);
}
