import { RuleloomError } from "../../language/values/errors.js";
import { toDot } from "./dot.js";
import type { Drawing } from "./drawing.js";

/** The time that a layout takes grows much faster than the drawing, and nobody could read a larger one. */
const MAX_PARTS = 2000;

export async function toSvg(drawing: Drawing): Promise<string> {
  const parts = drawing.boxes.length + drawing.arrows.length;
  if (parts > MAX_PARTS) {
    const advice = "Draw a part of it with --decision, or use --format dot.";
    throw new RuleloomError(`The graph has ${parts} nodes and arrows, and an SVG can have ${MAX_PARTS}. ${advice}`);
  }
  const { instance } = await import("@viz-js/viz");
  const svg = (await instance()).renderString(toDot(drawing), { format: "svg" });
  // Screen readers announce a title only if it is the first child.
  return svg.slice(svg.indexOf("<svg")).replace(">", ">\n<title>A diagram of a ruleset</title>");
}
