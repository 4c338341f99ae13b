import type { Drawing, Shape } from "./drawing.js";

const SHAPES: Record<Shape, string> = {
  box: "shape=box",
  rounded: 'shape=box, style="filled,rounded"',
  cylinder: "shape=cylinder",
  hexagon: "shape=hexagon",
};

/** Graphviz reads entities in labels, as well as backslashes. */
function quoted(lines: string[]): string {
  return `"${lines.map((line) => line.replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")).join("\\n")}"`;
}

export function toDot({ boxes, arrows }: Drawing): string {
  const statements = [
    "graph [nodesep=0.3, ranksep=0.35, pad=0.2]",
    'node [fontname="Helvetica", fontsize=11, style=filled, color="#57606a", margin="0.2,0.08"]',
    'edge [fontname="Helvetica", fontsize=10, color="#57606a", arrowsize=0.7]',
    ...boxes.map(
      ({ id, lines, style }) => `${id} [label=${quoted(lines)}, ${SHAPES[style.shape]}, fillcolor="${style.fill}"]`,
    ),
    ...arrows.map(({ from, to, label, dashed }) => {
      const attributes = [label && `label=${quoted([` ${label}`])}`, dashed && "style=dashed"].filter(Boolean);
      return `${from.id} -> ${to.id}${attributes.length ? ` [${attributes.join(", ")}]` : ""}`;
    }),
  ];
  return `${["digraph ruleloom {", ...statements].join("\n  ")}\n}\n`;
}
