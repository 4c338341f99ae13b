import {
  type Branch,
  type CollectionModel,
  type MachineModel,
  type Model,
  ownRules,
  type RuleModel,
  type StateModel,
  type Table,
  type TableModel,
  type Test,
  table,
} from "../../language/model/model.js";
import { folded } from "../../language/table/columns.js";
import { isPrimitive } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { under } from "../../language/values/pointer.js";
import { describe, formulaText } from "../describe/describe.js";
import { type Edit, longestRise, type Pair, pairRules } from "../describe/pairing.js";
import { meaningOf, type PartId, type PartKind, settingsMeaning } from "../describe/parts.js";
import { everyBranch, everyPart, walk } from "../describe/walk.js";
import { type ChangedPart, changedParts } from "./constants.js";
import { branchText, collectionText, contrast, machineText, ruleText, settingsText, stateText } from "./text.js";

export interface Change {
  kind: PartKind;
  name: string;
  /** The rule of a decision. Absent for the decision as a whole, and for its own settings. */
  rule?: string;
  /** The path of a machine's state. Absent for the machine as a whole. */
  state?: string;
  change: Edit;
  before?: string;
  after?: string;
  /** What differs in a large constant. */
  parts?: ChangedPart[];
  /** What is written differently in a row of a table. */
  cells?: { column: string; before: string; after: string }[];
}

export const partOf = ({ kind, name }: Change): PartId => `${kind}:${name}`;

/** Verdicts are for inputs as they are given, so they say nothing of what validation would fill in. */
export const changesDefault = ({ kind, name }: Change): boolean => kind === "setting" && name.startsWith("/input");

type RuleChange = Pick<Change, "change" | "before" | "after" | "cells"> & { id: string };

function changedCells({ before, after }: Pair<Branch>, was?: TableModel, is?: TableModel): Pick<Change, "cells"> {
  if (!was || !is) return {};
  const cells = [...new Set([...is.inputs, ...is.outputs])]
    .map((index) => ({
      column: is.headers[index],
      before: before?.cells?.[was.headers.map(folded).indexOf(folded(is.headers[index]))] ?? "",
      after: after?.cells?.[index] ?? "",
    }))
    .filter((cell) => cell.before !== cell.after);
  return cells.length ? { cells } : {};
}

function ruleChanges<Rule extends Branch | RuleModel>(
  pairs: Pair<Rule>[],
  text: (rule: Rule) => string,
  detail?: (pair: Pair<Rule>) => Pick<Change, "cells">,
): RuleChange[] {
  return pairs.flatMap(({ before, after, change }): RuleChange[] => {
    const { id } = (after ?? before) as Rule;
    if (change === "renamed") return [{ id, change, before: before?.id, after: id }];
    if (change === "moved") return [{ id, change }];
    if (change && before && after)
      return [{ id, change, ...contrast(before, after, text), ...detail?.({ before, after }) }];
    return change ? [{ id, change, before: before && text(before), after: after && text(after) }] : [];
  });
}

function tableChanges<T>(
  kind: PartKind,
  [before, after]: Table<T>[],
  meaning: (part: T) => string,
  text: (part: T) => string,
): Change[] {
  return [...new Set([...Object.keys(after), ...Object.keys(before)])].flatMap((name): Change[] => {
    if (!(name in before)) return [{ kind, name, change: "added", after: text(after[name]) }];
    if (!(name in after)) return [{ kind, name, change: "removed", before: text(before[name]) }];
    if (meaning(before[name]) === meaning(after[name])) return [];
    return [{ kind, name, change: "changed", ...contrast(before[name], after[name], text) }];
  });
}

function tableOf<T>(entries: [string, T][]): Table<T> {
  return table(Object.fromEntries(entries));
}

function machineChanges(before: MachineModel[], after: MachineModel[]): Change[] {
  const [was, is] = [before, after].map((machines) => tableOf(machines.map((machine) => [machine.name, machine])));
  const settings = ({ events, key, initial }: MachineModel): string => meaningOf([events, key, initial]);
  const statesOf = ({ states }: MachineModel): Table<StateModel> => tableOf(states.map((state) => [state.path, state]));
  const kept = after.filter(({ name }) => name in was);
  // Machines run in the order written.
  const inOrder = longestRise(kept.map(({ name }) => before.indexOf(was[name])));
  return [
    ...tableChanges("machine", [was, is], settings, machineText),
    ...kept.flatMap(({ name }): Change[] => [
      ...(inOrder.has(before.indexOf(was[name])) ? [] : [{ kind: "machine", name, change: "moved" } as const]),
      ...tableChanges("machine", [statesOf(was[name]), statesOf(is[name])], meaningOf, stateText).map((change) => ({
        ...change,
        name,
        state: change.name,
      })),
    ]),
  ];
}

function defaultsIn(schema: unknown, at = "/input", isNames = false): [string, string][] {
  return Object.entries(isPrimitive(schema) ? {} : (schema as object)).flatMap(([key, part]): [string, string][] =>
    key === "default" && !isNames
      ? [[`${at}/default`, canonical(part)]]
      : defaultsIn(part, under(at, key), !isNames && key === "properties"),
  );
}

/** What was edited. Descriptions, labels, tests and the spelling of the files do not count. */
export function changesBetween(before: Model, after: Model): Change[] {
  const branchesOf = (model: Model, name: string): Branch[] => everyBranch(model.decisions[name]?.branches ?? []);
  const declared = ({ collections }: Model): Table<CollectionModel> =>
    tableOf(
      Object.entries(collections)
        .filter(([, options]) => !options.machine && collectionText(options))
        .map(([name, options]) => [name, { ...options, derived: undefined }]),
    );
  // `$condition` tells a formula that is false from one that is missing, and a test does not.
  const readWhole = new Set<Test>();
  for (const model of [before, after]) {
    walk(everyPart(model), (part) => {
      if (part.kind === "condition") readWhole.add(before.conditions[part.name]).add(after.conditions[part.name]);
    });
  }
  const conditionMeaning = (test: Test): string =>
    meaningOf(test.kind === "formula" && readWhole.has(test) ? test.term : test);
  const inDecisions = Object.keys({ ...after.decisions, ...before.decisions }).flatMap((name) =>
    ruleChanges(pairRules(branchesOf(before, name), branchesOf(after, name)), branchText, (pair) =>
      changedCells(pair, before.decisions[name].table, after.decisions[name].table),
    ).map(({ id, ...change }): Change => ({ kind: "decision", name, rule: id, ...change })),
  );
  return [
    ...tableChanges(
      "setting",
      [before, after].map(({ zone = "UTC", input }) => tableOf([["timeZone", zone], ...defaultsIn(input)])),
      String,
      String,
    ),
    ...tableChanges("constant", [before.constants, after.constants], canonical, canonical).map((change) => ({
      ...change,
      parts: changedParts(change.name, before.constants[change.name], after.constants[change.name]),
    })),
    ...tableChanges("formula", [before.formulas, after.formulas], meaningOf, formulaText),
    ...tableChanges("condition", [before.conditions, after.conditions], conditionMeaning, describe),
    ...tableChanges("collection", [declared(before), declared(after)], meaningOf, collectionText),
    ...ruleChanges(pairRules(ownRules(before), ownRules(after)), ruleText).map(
      ({ id, ...change }): Change => ({ kind: "rule", name: id, ...change }),
    ),
    ...machineChanges(before.machines, after.machines),
    ...tableChanges("decision", [before.decisions, after.decisions], settingsMeaning, settingsText),
    ...inDecisions,
  ];
}
