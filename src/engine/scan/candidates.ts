import { held } from "../../language/values/intake.js";
import { isArray } from "../../language/values/json.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { pathReader } from "../../language/values/path.js";
import { type Frame, factsOf } from "../evaluate/frame.js";
import { compileKey } from "../evaluate/join-keys.js";
import type { Program } from "../evaluate/program.js";
import { allOf } from "../plan/planner.js";
import type { PatternPlan } from "../plan/steps.js";
import type { Pass, Places } from "./pass.js";

type Values = readonly unknown[];
type Candidates = (frame: Frame, pass: Pass) => Values;

interface Hashed {
  list: Values;
  index: Map<Key | undefined, unknown[]> | null;
}

const NONE: Values = [];

function cached(place: number, find: Candidates): Candidates {
  return (frame, pass) => {
    pass.cache[place] ??= find(frame, pass);
    return pass.cache[place] as Values;
  };
}

/** Picks the values that have a key. The first search of a list reads it through, and the second hashes it. */
function having(
  place: number,
  from: Candidates,
  own: (value: unknown, frame: Frame) => Key | undefined,
  wanted: (frame: Frame) => Key | undefined,
): Candidates {
  return (frame, pass) => {
    const list = from(frame, pass);
    const key = wanted(frame);
    const hashed = pass.cache[place] as Hashed | undefined;
    if (key === undefined) return NONE;
    if (hashed?.list !== list) {
      pass.cache[place] = { list, index: null } satisfies Hashed;
      return list.filter((value) => own(value, frame) === key);
    }
    if (!hashed.index) {
      hashed.index = new Map();
      for (const value of list) {
        const found = own(value, frame);
        const bucket = hashed.index.get(found);
        if (bucket) bucket.push(value);
        else hashed.index.set(found, [value]);
      }
    }
    return hashed.index.get(key) ?? NONE;
  };
}

function sourceOf({ source }: PatternPlan, places: Places, program: Program): Candidates {
  if (typeof source === "string") {
    const read = pathReader([source]);
    return cached(places(source), (frame) => factsOf(read(frame.input), source) ?? NONE);
  }
  const read = program.expression(source);
  return (frame) => {
    const list = read(frame);
    return isArray(list) ? list : NONE;
  };
}

/** The alpha network of a scan: the values that pass a pattern's constants, filters and keys, in order. */
export function compileCandidates(pattern: PatternPlan, places: Places, program: Program): Candidates {
  const { source, slot, constants, filters, keys } = pattern;
  let find = sourceOf(pattern, places, program);
  let place = places(source);
  for (const { steps, constant } of constants) {
    const read = pathReader(steps);
    const key = keyOf(constant);
    const matching = having(
      places([place, steps]),
      find,
      (value) => keyOf(read(value)),
      () => key,
    );
    place = places({ place, steps, constant });
    find = cached(place, matching);
  }
  const on =
    <T>(evaluate: (frame: Frame) => T) =>
    (value: unknown, frame: Frame): T => {
      frame.slots[slot] = held(value);
      return evaluate(frame);
    };
  if (filters.length) {
    const passes = on(program.test(allOf(filters)));
    const from = find;
    place = places({ place, filters }, slot);
    find = cached(place, (frame, pass) => from(frame, pass).filter((value) => passes(value, frame)));
  }
  if (!keys.length) return find;
  const index = places({ place, keys: keys.map(({ other: _, ...key }) => key) }, slot);
  return having(index, find, on(compileKey(keys, "own", program)), compileKey(keys, "other", program));
}
