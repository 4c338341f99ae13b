import type { Arrow, Box, Drawing, Group, Shape } from "./drawing.js";

const SHAPES: Record<Shape, string> = {
  box: "shape=box",
  rounded: 'shape=box, style="filled,rounded"',
  cylinder: "shape=cylinder",
  hexagon: "shape=hexagon",
  dot: "shape=point, width=0.14",
};

/** Graphviz reads entities in labels, as well as backslashes. */
function quoted(lines: string[]): string {
  return `"${lines.map((line) => line.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")).join("\\n")}"`;
}

const FRAME = 'fontname="Helvetica", fontsize=11, labeljust=r, style=rounded, color="#8c959f", margin=14';

/** An edge joins nodes, so one to or from a group aims at its dot and is cut off at its frame. */
const nodeOf = (end: Box | Group): string => ("start" in end ? end.start : end).id;

function edgeOf({ from, to, label, dashed }: Arrow): string {
  const attributes = [
    label && `label=${quoted(label.map((line) => ` ${line}`))}`,
    dashed && "style=dashed",
    "start" in from && `ltail=cluster_${from.id}`,
    "start" in to && `lhead=cluster_${to.id}`,
  ].filter(Boolean);
  return `${nodeOf(from)} -> ${nodeOf(to)}${attributes.length ? ` [${attributes.join(", ")}]` : ""}`;
}

export function toDot(drawing: Drawing): string {
  const statements = [
    "graph [compound=true, nodesep=0.3, ranksep=0.35, pad=0.2]",
    'node [fontname="Helvetica", fontsize=11, style=filled, color="#57606a", margin="0.2,0.08"]',
    'edge [fontname="Helvetica", fontsize=10, color="#57606a", arrowsize=0.7]',
    ...drawing.nested(
      ({ id, lines, style }) => `${id} [label=${quoted(lines)}, ${SHAPES[style.shape]}, fillcolor="${style.fill}"]`,
      (group) => ({
        open: `subgraph cluster_${group.id} {`,
        last: [`graph [label=${quoted([group.title])}, ${FRAME}]`],
        close: "}",
      }),
    ),
    ...drawing.arrows.map(edgeOf),
  ];
  return `${["digraph ruleloom {", ...statements].join("\n  ")}\n}\n`;
}
