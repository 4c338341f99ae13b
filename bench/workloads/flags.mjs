import { document, flagdText, names, users } from "../support/flags.mjs";
import { timeCalls } from "../support/measure.mjs";
import { faster } from "../support/report.mjs";
import { onEachBackend } from "../support/ruleloom.mjs";

export const about = "200 flags for one user, with a call for each: segments, lists, versions and splits.";
export const targets = [
  faster("ruleloom", "flagd-core", 6),
  faster("ruleloom-jit", "flagd-core", 10),
  faster("ruleloom-built", "flagd-core", 10),
];

const timeRuleset = (rules) => timeCalls(users, (user) => names.map((name) => rules.decide(name, user)));

export const contenders = {
  ...onEachBackend(document, timeRuleset),

  async "flagd-core"() {
    const { FlagdCore } = await import("@openfeature/flagd-core");
    const core = new FlagdCore();
    core.setConfigurations(flagdText);
    return timeCalls(users, (user) => names.map((name) => core.resolveStringEvaluation(name, "error", user).value));
  },
};
