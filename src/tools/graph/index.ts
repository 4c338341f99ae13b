import { toDot } from "./dot.js";
import { toMermaid } from "./mermaid.js";
import { toSvg } from "./svg.js";

export { drawRuleset } from "./ruleset.js";

export const writers = { mermaid: toMermaid, dot: toDot, svg: toSvg };
