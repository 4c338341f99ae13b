import type { Model } from "../../language/model/model.js";
import type { Both, Output } from "../analysis/answers.js";
import { dependenciesIn, type PartId } from "../describe/parts.js";
import { type Change, partOf } from "./changes.js";

/** An output that an edit can reach. */
export interface Subject extends Output {
  status: "added" | "removed" | "changed" | "affected";
  /** The other edited parts that it depends on. */
  through: PartId[];
}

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
