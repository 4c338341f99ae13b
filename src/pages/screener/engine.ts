// The script of a screener whose rules take actions, or have keys or windows, which only the engine can run.
import { closures } from "../../engine/evaluate/index.js";
import { Program } from "../../engine/evaluate/program.js";
import type { Validate } from "../../engine/input-schema/admit.js";
import { ReteMatcher } from "../../engine/rete/matcher.js";
import { settingsOf } from "../../language/model/settings.js";
import { dependenciesOf, runFor } from "../../tools/explain/observed.js";
import { show } from "./app.js";

export function start(validate: Validate): void {
  show(
    (model) => new Program(model, settingsOf(), closures, (owner) => new ReteMatcher(owner)),
    validate,
    (program, decision, answers) => runFor(program, dependenciesOf(program, decision), answers),
  );
}
