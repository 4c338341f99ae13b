import type { Program } from "../../engine/evaluate/program.js";
import type { Model, Path, RuleModel } from "../../language/model/model.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { Field } from "../describe/field.js";
import { keyFilledBy } from "../describe/filled.js";
import { InputWalker } from "../describe/input-walker.js";
import { shapeAt } from "../describe/shapes.js";
import type { Origin } from "../describe/type-inference.js";
import type { Place } from "./open.js";

/** Which keys of an object in the input count as questions, where the object is taken as a whole. */
export interface Wanted {
  /** Those that the rules read there, or that the schema lists. */
  at(place: Place): Iterable<string>;
  /** Those that the rules read in facts which other rules made, and so may read in any object that is copied. */
  loose: Set<string>;
}

const known = /* @__PURE__ */ new WeakMap<Model, Wanted>();

function findWanted(model: Model): Wanted {
  const byPlace = new Map<string, Set<string>>();
  const loose = new Set<string>();
  const keyOfPlace = (place: Place): string => canonical(place.map((step) => (/^\d+$/.test(`${step}`) ? 0 : step)));

  class Reads extends InputWalker {
    protected override onRead(origin: Origin, read: { text: string }): void {
      for (const [index, key] of origin?.entries() ?? []) {
        obtain(byPlace, keyOfPlace((origin as string[]).slice(0, index)), () => new Set()).add(key);
      }
      if (!origin) for (const key of (read as Path).steps ?? []) loose.add(key);
    }

    protected override onList(origin: Origin, list: { text: string }): Origin {
      this.onRead(origin, list);
      return origin?.concat("0");
    }
  }
  new Reads(model).walkModel();

  const isKey = (key: string): boolean => key !== "length" && !/^\d+$/.test(key);
  for (const key of loose) if (!isKey(key)) loose.delete(key);
  const schema = new Field(model.input);
  const at = (place: Place): string[] =>
    [...(byPlace.get(keyOfPlace(place)) ?? []), ...schema.at(place).keys].filter(isKey);
  return { at, loose };
}

export function wantedIn(model: Model): Wanted {
  const wanted = known.get(model) ?? findWanted(model);
  known.set(model, wanted);
  return wanted;
}

/**
 * Whether a key of the input is one that rules fill for themselves, so that its absence is no question. That is so
 * unless the schema lists it, or a rule that fills it builds on what it held.
 */
export function isOwnKey(key: string, { model, reads }: Program): boolean {
  const { derived, open, machine } = model.collections[key] ?? {};
  if (machine || derived) return !open;
  const fills = ({ actions = [] }: RuleModel): boolean => actions.some((action) => keyFilledBy(action) === key);
  const fillers = model.rules.filter(fills);
  if (!fillers.length || shapeAt(model.input ?? {}, [key]).listed) return false;
  return !fillers.some(
    (rule) =>
      reads(rule).keys.has(key) ||
      (reads(rule).matched.has(key) &&
        ![...reads(rule).negates].some(([{ source }, negates]) => negates && source === key)),
  );
}
