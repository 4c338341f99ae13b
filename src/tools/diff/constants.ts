import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { pathOf } from "../describe/text.js";

/** A place in a constant, with what each version has there. */
export interface ChangedPart {
  path: string;
  before?: string;
  after?: string;
}

/** A constant that is no longer than this is shown whole. */
const SHORT = 60;

function* partsIn(before: unknown, after: unknown, steps: (string | number)[]): Iterable<ChangedPart> {
  const [was, is] = [before, after].map((value) => (value === undefined ? value : canonical(value)));
  if (was === is) return;
  if (isObject(before) && isObject(after)) {
    const own = (object: Fields, key: string): unknown => (Object.hasOwn(object, key) ? object[key] : undefined);
    for (const key of Object.keys({ ...before, ...after }))
      yield* partsIn(own(before, key), own(after, key), [...steps, key]);
  } else if (isArray(before) && isArray(after)) {
    if (before.length === after.length) {
      for (const index of before.keys()) yield* partsIn(before[index], after[index], [...steps, index]);
      return;
    }
    // One member more or less moves all after it, so members are told apart by what they are.
    const [old, fresh] = [before, after].map((list) => new Set(list.map((member) => canonical(member))));
    const lone = [
      ...before.flatMap((member, index) =>
        fresh.has(canonical(member)) ? [] : [...partsIn(member, undefined, [...steps, index])],
      ),
      ...after.flatMap((member, index) =>
        old.has(canonical(member)) ? [] : [...partsIn(undefined, member, [...steps, index])],
      ),
    ];
    yield* lone.length ? lone : [{ path: pathOf(steps), before: was, after: is }];
  } else yield { path: pathOf(steps), before: was, after: is };
}

/** Where two versions of a large constant differ. */
export function changedParts(name: string, before: unknown, after: unknown): ChangedPart[] | undefined {
  const isLarge = [before, after].every((value) => typeof value === "object" && canonical(value).length > SHORT);
  return isLarge ? [...partsIn(before, after, [name])] : undefined;
}
