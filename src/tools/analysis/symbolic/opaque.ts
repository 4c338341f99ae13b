import type { Program } from "../../../engine/evaluate/program.js";
import { signature } from "../../../engine/plan/signature.js";
import { lazy, obtain } from "../../../language/values/maps.js";
import { dependenciesIn, idOfRule, type PartId } from "../../describe/parts.js";
import type { World } from "./world.js";

/**
 * Makes the function that names a part which is not looked into. The name covers all that the part depends on, so two
 * versions of a ruleset give it one name only if it means the same in both.
 */
export function opaqueNamer({ model }: Program, world: World): (part: unknown) => string {
  const dependencies = lazy(() => dependenciesIn(model));
  const names = new Map<PartId, string>();

  function nameOf(id: PartId, body: unknown): string {
    const setting =
      id === "setting:timeZone"
        ? model.zone
        : id.startsWith("collection:") && model.collections[id.slice("collection:".length)];
    // The rules of a machine do not have its states.
    const machine = model.machines.find(({ name }) => id === `machine:${name}`);
    return obtain(names, id, () =>
      world.idOf(id + (body === undefined ? JSON.stringify(setting) : signature([body, machine]))),
    );
  }

  /** What no rule says by itself: the order in which they fire, and the names that are the keys of a `$batch`. */
  function firingOf(found: Map<PartId, unknown>): string {
    const acting = model.rules.filter((rule) => rule.actions && found.has(idOfRule(rule)));
    return JSON.stringify(acting.map(({ id, batch, names }) => [id, batch && names]));
  }

  return (part) => {
    const spelt = signature(part);
    const found = dependencies()(part);
    world.budget.spend(20 + spelt.length / 10 + 20 * found.size);
    return world.idOf(spelt + [...found].map(([id, body]) => nameOf(id, body)) + firingOf(found));
  };
}
