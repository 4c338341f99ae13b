import { addresses } from "./addresses.js";
import { compiling } from "./compile.js";
import { drawio } from "./drawio.js";
import { formulas } from "./formulas.js";
import { paths } from "./paths.js";
import { regex } from "./regex.js";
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
  drawio,
  snapshots,
  compile: compiling,
};
