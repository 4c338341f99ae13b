import type { Plan, Ruleset } from "./api.js";
import { answer, resolution } from "./direct/answers.js";
import { startCall } from "./direct/frame.js";
import { type Backend, Program } from "./direct/program.js";
import type { Model } from "./language/model.js";
import type { Settings } from "./language/settings.js";
import { ReteMatcher } from "./rete/matcher.js";
import { lazy } from "./values/maps.js";

export function createRuleset(model: Model, settings: Settings, backend: Backend): Ruleset {
  const program = new Program(model, settings, backend, (owner) => new ReteMatcher(owner));
  const matcher = program.matcher as ReteMatcher;
  const names = Object.keys(model.decisions);
  const plan = lazy((): Plan => {
    const routes = names.map((name) => [name, matcher.routes(name).size ? "rete" : "direct"]);
    return Object.freeze({
      decisions: Object.freeze(Object.fromEntries(routes)),
      nodes: Object.freeze(matcher.built().layout.count()),
    });
  });
  return Object.freeze<Ruleset>({
    decide: (name, input, call) => answer(name, program.decision(name), startCall(input, call)),
    resolve: (name, input, call) => resolution(name, program.decision(name), startCall(input, call)),
    evaluate(input, call) {
      const frame = startCall(input, call);
      const decisions = names
        .filter((name) => !model.decisions[name].params)
        .map((name) => [name, answer(name, () => program.valueOfDecision(name, frame), frame)]);
      return { decisions: Object.fromEntries(decisions), events: [], facts: {} };
    },
    get plan() {
      return plan();
    },
  });
}
