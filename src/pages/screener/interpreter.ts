// The script of a screener whose rules take no actions. The interpreter answers, and no engine is in the page.
import type { Backend, Matcher } from "../../engine/evaluate/program.js";
import { Program } from "../../engine/evaluate/program.js";
import type { Validate } from "../../engine/input-schema/admit.js";
import { settingsOf } from "../../language/model/settings.js";
import { show } from "./app.js";

export function start(validate: Validate): void {
  // The interpreter asks a program for its model and its caches, and never for compiled code.
  show((model) => new Program(model, settingsOf(), {} as Backend, () => ({}) as Matcher), validate);
}
