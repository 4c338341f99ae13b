import { addresses } from "./addresses.js";
import { cells } from "./cells.js";
import { compiling } from "./compile.js";
import { dmn, feel } from "./dmn.js";
import { drawio } from "./drawio.js";
import { growthbook, unleash } from "./flags.js";
import { formulas } from "./formulas.js";
import { paths } from "./paths.js";
import { regex } from "./regex.js";
import { sheets } from "./sheets.js";
import { snapshots } from "./snapshots.js";
import { templates } from "./templates.js";
import { times } from "./times.js";
import { versions } from "./versions.js";

/**
 * `generate` makes a case, as JSON, from random choices, and `check` throws if a case shows a fault.
 * `quick` is how many cases `npm test` tries.
 */
export const targets = {
  paths,
  templates,
  formulas,
  regex,
  times,
  versions,
  addresses,
  cells,
  sheets,
  feel,
  dmn,
  growthbook,
  unleash,
  drawio,
  snapshots,
  compile: compiling,
};
