import { appendTo } from "../../language/values/maps.js";
import type { Drawing, Shape } from "./drawing.js";

const BRACKETS: Record<Shape, [string, string]> = {
  box: ["[", "]"],
  rounded: ["(", ")"],
  cylinder: ["[(", ")]"],
  hexagon: ["{{", "}}"],
  dot: ["((", "))"],
};

/** Mermaid reads HTML, Markdown, icons, formulas and directives even in quotes, so only harmless signs stay as they are. */
function quoted(lines: string[]): string {
  const escaped = lines.map((line) =>
    // The name of an icon is found even when it is escaped, so an invisible joiner breaks it up.
    line
      .replaceAll(":fa-", ":\u2060fa-")
      .replace(/[^\p{L}\p{N} .,=!?/@'(){}…→×-]/gu, (sign) => `#${sign.codePointAt(0)};`),
  );
  return `"${escaped.join("<br>")}"`;
}

export function toMermaid(drawing: Drawing): string {
  const { boxes, groups, arrows } = drawing;
  const fills = new Map<string, string[]>();
  for (const { id, style } of boxes) appendTo(fills, style.fill, id);
  const statements = [
    ...drawing.nested(
      ({ id, lines, style }) => id + BRACKETS[style.shape].join(quoted(lines)),
      ({ id, title }) => ({ open: `subgraph ${id} [${quoted([title])}]`, last: ["direction TB"], close: "end" }),
    ),
    ...groups.map(({ id }) => `style ${id} fill:none,stroke:#8c959f`),
    ...arrows.map(
      ({ from, to, label, dashed }) =>
        `${from.id} ${dashed ? "-.->" : "-->"}${label ? `|${quoted(label)}|` : ""} ${to.id}`,
    ),
    ...[...fills].flatMap(([fill, ids], index) => [
      `classDef s${index} fill:${fill},stroke:#57606a,color:#1f2328`,
      `class ${ids.join(",")} s${index}`,
    ]),
  ];
  return `${["flowchart TD", ...statements].join("\n  ")}\n`;
}
