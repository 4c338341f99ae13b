import type { GroupPlan, PatternStep } from "../../engine/plan/steps.js";
import type { NodeRegistry, Role } from "../../engine/rete/node-registry.js";
import { constantText, describe, sourceText, valueText } from "../describe/describe.js";
import type { Box, Drawing, Style } from "./drawing.js";

const ALPHA: Style = { shape: "rounded", fill: "#dafbe1" };
const BETA: Style = { shape: "box", fill: "#fff8c5" };
const GROUP: Style = { shape: "box", fill: "#ffe7d1" };

function patternTexts({ kind, pattern: { source, keys, tests } }: PatternStep): string[] {
  const verb = { join: keys.length ? "join" : "each of", exists: "some in", not: "none in" }[kind];
  return [
    `${verb} ${sourceText(source)}`,
    ...keys.map(({ own, other }) => `on ${valueText(own)} = ${valueText(other)}`),
    ...tests.map((test) => `where ${describe(test)}`),
  ];
}

function groupTexts({ fold, aggregate }: GroupPlan): string[] {
  if (!aggregate) return [fold];
  const { names, of, groups } = aggregate;
  return [
    `${names.at(-1)} = ${aggregate.fold}${of ? ` of ${valueText(of)}` : ""}`,
    ...groups.map((group) => `by ${valueText(group)}`),
  ];
}

/** Undefined for the nodes that only carry matches along. An index shows as the key of its join. */
function lookOf(role: Role): [Style, ...string[]] | undefined {
  switch (role.kind) {
    case "constant":
      return [ALPHA, constantText(role.steps, role.constant)];
    case "test":
      return [ALPHA, ...role.tests.map(describe)];
    case "join":
    case "exists":
    case "not":
      return [BETA, ...patternTexts(role)];
    case "filter":
      return [BETA, ...role.tests.map(describe)];
    case "sequence":
      return [BETA, describe(role)];
    case "let":
      return [BETA, `let ${valueText(role.value)}`];
    case "group":
      return [GROUP, ...groupTexts(role)];
    case "call":
      return [
        BETA,
        role.params ? "named condition" : `with ${role.group.aggregate?.names.join(", ") ?? role.group.fold}`,
      ];
    default:
      return undefined;
  }
}

/** Draws the nodes that lead to some ends, each once. Gives the box that stands for each node, if there is one. */
export function drawNetwork(
  { nodes }: NodeRegistry,
  ends: number[],
  drawing: Drawing,
  collection: (name: string) => Box,
): Map<number, Box> {
  const needed = new Set(ends);
  for (const id of needed) for (const input of nodes[id].inputs) needed.add(input);
  const boxes = new Map<number, Box>();
  // A node is made after its inputs.
  for (const id of [...needed].sort((a, b) => a - b)) {
    const { role, inputs } = nodes[id];
    const sources = inputs.flatMap((input) => boxes.get(input) ?? []);
    const look = lookOf(role);
    const box = look ? drawing.box(...look) : role.kind === "collection" ? collection(role.name) : sources[0];
    if (box) boxes.set(id, box);
    if (look) for (const source of sources) drawing.arrow(source, box);
  }
  return boxes;
}
