import type { Json } from "../../../language/values/json.js";
import { filterLogic } from "./filter.js";

const STEP = /\.([^.[\]'"]+)|\[(\d+)\]|\['([^'"[\]]+)'\]|\["([^'"[\]]+)"\]/y;
/** jsonpath-plus reads these as syntax, even in quotes. */
const NOT_A_KEY = /^[*$]$|^[@`(]|^\?\(|^-?\d*:-?\d*:?\d*$|[,;^~]|#\d|%@|@\w+\(\)/;

/** The plain steps with which a JSONPath begins, and the rest of it. */
function splitPath(path: string): { steps: string[]; rest: string } {
  let rest = /^\$(?:$|[.[])/.test(path) ? path.slice(1) : `.${path}`;
  const steps: string[] = [];
  for (;;) {
    STEP.lastIndex = 0;
    const [whole, ...groups] = STEP.exec(rest) ?? [];
    const key = groups.find((group) => group !== undefined);
    if (!whole || key === undefined || NOT_A_KEY.test(key)) return { steps, rest };
    steps.push(key);
    rest = rest.slice(whole.length);
  }
}

/** A part of a JSONPath that picks several members, and the plain steps that follow it. */
export interface Selector {
  /** The bounds of a slice. Without them it takes the members of a list, or the values of an object. */
  slice?: [from: number, to?: number];
  /** JsonLogic that a member must pass. */
  filter?: Json;
  steps: string[];
}

const SELECTOR = /^(?:\.?\[\*\]|\.\*|\.?\[\?\((.*?)\)\]|\[(-?\d*):(-?\d*)\])(?=$|[.[])/;

/** Reads a JSONPath as jsonpath-plus does. `rest` is where it stops, at what cannot be converted. */
export function parseJsonPath(path: string): { steps: string[]; selectors: Selector[]; rest: string } {
  const selectors: Selector[] = [];
  let { steps, rest } = splitPath(path);
  for (let found = SELECTOR.exec(rest); found; found = SELECTOR.exec(rest)) {
    const [whole, test, from, to] = found;
    const after = splitPath(`$${rest.slice(whole.length)}`);
    const filter = test === undefined ? undefined : filterLogic(test);
    // JsonLogic has no way to spell a key with a dot.
    if ((test !== undefined && filter === undefined) || after.steps.some((key) => key.includes("."))) break;
    // An end of 0 counts as no end.
    selectors.push({ slice: from === undefined ? undefined : [+from, +to || undefined], filter, steps: after.steps });
    rest = after.rest;
  }
  return { steps, selectors, rest };
}
