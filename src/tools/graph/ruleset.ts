import type { Ruleset } from "../../engine/api.js";
import type { Program } from "../../engine/evaluate/program.js";
import { internalsOf } from "../../engine/internals.js";
import { needsOf } from "../../engine/plan/needs.js";
import type { ReteMatcher } from "../../engine/rete/matcher.js";
import type { Branch, DecisionModel, MachineModel, RuleModel } from "../../language/model/model.js";
import { DECISION, partsOf } from "../../language/model/reads.js";
import { obtain } from "../../language/values/maps.js";
import { describe, formulaText, valueText } from "../describe/describe.js";
import { decisionsReadBy, isRead, walk } from "../describe/walk.js";
import { batchText, effectTexts, resultText } from "../describe/wording.js";
import { type Box, Drawing, type Style } from "./drawing.js";
import { drawMachine } from "./machine.js";
import { drawNetwork } from "./network.js";

const DECIDED: Style = { shape: "hexagon", fill: "#d8c7ff" };
const RULE: Style = { shape: "rounded", fill: "#ddf4ff" };
const DISABLED: Style = { shape: "rounded", fill: "#ffffff" };
const FORMULA: Style = { shape: "box", fill: "#fbefff" };
const DATA: Style = { shape: "cylinder", fill: "#eaeef2" };

/** The decisions to draw: all, or one with those that it reads. */
function decisionsFor(program: Program, only: string | undefined): DecisionModel[] {
  if (only === undefined) return Object.values(program.model.decisions);
  const found = new Set([program.modelOf(only)]);
  for (const decision of found) for (const read of decisionsReadBy(partsOf(decision), program)) found.add(read);
  return [...found];
}

/** Draws decisions, rules and machines, and the part of the network that feeds them. */
export function drawRuleset(ruleset: Ruleset, only?: string): Drawing {
  const { program } = internalsOf(ruleset);
  const { model, reads } = program;
  const matcher = program.matcher as ReteMatcher;
  const { registry, ends } = matcher.built();
  const decisions = decisionsFor(program, only);
  const rules = only === undefined ? model.rules : needsOf(model, reads)(only).rules;
  const written = new Set(rules.flatMap(({ writes }) => writes));
  const running = new Set(rules.map(({ machine }) => machine));

  const drawing = new Drawing();
  const sources = new Map<string, Box>();
  const data = (key: string): Box => obtain(sources, key, () => drawing.box(DATA, key));
  const fed: [end: number, rule: Box][] = [];

  const formulas = new Map<string, Box>();

  function formula(name: string): Box {
    return obtain(formulas, name, () => {
      const box = drawing.box(FORMULA, name, formulaText(model.formulas[name]));
      connect(box, undefined, model.formulas[name]);
      return box;
    });
  }

  function connect(box: Box, owner: object | undefined, part: unknown): void {
    const end = owner && ends.get(owner);
    if (end) fed.push([end.id, box]);
    const named = new Set<string>();
    // What a part reads through a named formula is drawn at that formula.
    const own = new Set<string>();
    const conditions = new Set<unknown>([part]);
    for (const each of conditions) {
      walk(each, (node) => {
        if (node.kind === "ref" || node.kind === "condition") conditions.add(model.conditions[node.name]);
        else if (node.kind === "invoke") named.add(node.name);
        else if (isRead(node) && node.root === "$formula") named.add(node.steps[0]);
        else if (isRead(node)) for (const key of reads(node).keys) own.add(key);
      });
    }
    for (const name of named) drawing.arrow(formula(name), box, { dashed: true });
    for (const key of own) {
      const source = key.startsWith(DECISION) ? sources.get(key) : written.has(key) && data(key);
      if (source) drawing.arrow(source, box, { dashed: true });
    }
  }

  function drawBranches(branches: Branch[], parent: Box, decision: string): void {
    for (const [index, branch] of branches.entries()) {
      const { id, enabled, when, children, result } = branch;
      // The network shows the rest of a rule that has patterns.
      const direct = describe(matcher.routes(decision).get(branch)?.guard ?? when);
      const texts = [`rule ${id}${enabled ? "" : " (disabled)"}`, direct === "always" ? "" : `when ${direct}`];
      const box = drawing.box(enabled ? RULE : DISABLED, ...texts, children ? "" : `→ ${resultText(branch)}`);
      drawing.arrow(box, parent, { label: branches.length > 1 ? [`${index + 1}`] : undefined });
      connect(box, branch, [when, result]);
      drawBranches(children ?? [], box, decision);
    }
  }

  function drawRule(rule: RuleModel): void {
    const box = drawing.box(
      rule.enabled ? RULE : DISABLED,
      `rule ${rule.id}${rule.enabled ? "" : " (disabled)"}`,
      batchText(rule),
      ...effectTexts(rule),
    );
    connect(box, rule.actions ? rule : rule.derives[0], rule);
    for (const key of rule.writes) drawing.arrow(box, data(key), { dashed: true });
  }

  function connectMachine(machine: MachineModel): void {
    const { name, events, writes } = machine;
    const frame = drawMachine(machine, drawing);
    const { keys, matched } = reads(machine.states);
    drawing.arrow(data(events), frame);
    for (const key of new Set([...matched, ...[...keys].filter((each) => written.has(each))]))
      drawing.arrow(data(key), frame, { dashed: true });
    // The instances are worth a box only where something reads them.
    for (const key of writes)
      if (key !== events && (key !== name || sources.has(key))) drawing.arrow(frame, data(key), { dashed: true });
  }

  const boxes = decisions.map(({ name, mode, enabled, fallback }) => {
    const summary = mode === "first" ? `default ${valueText(fallback)}` : mode;
    return obtain(sources, DECISION + name, () =>
      drawing.box(DECIDED, name, enabled ? summary : `disabled: ${valueText(fallback)}`),
    );
  });
  for (const [index, { name, branches, fallback, offset, limit }] of decisions.entries()) {
    connect(boxes[index], undefined, [fallback, offset, limit]);
    drawBranches(branches, boxes[index], name);
  }
  for (const rule of rules) if (rule.machine === undefined) drawRule(rule);
  const nodes = drawNetwork(
    registry,
    fed.map(([end]) => end),
    drawing,
    data,
  );
  for (const [end, rule] of fed) {
    const last = nodes.get(end);
    if (last) drawing.arrow(last, rule);
  }
  for (const machine of model.machines) if (running.has(machine.name)) connectMachine(machine);
  return drawing;
}
