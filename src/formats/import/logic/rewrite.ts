import { iterators } from "../../../language/model/logic.js";
import { isArray, isObject, type Json } from "../../../language/values/json.js";
import { under } from "../../../language/values/pointer.js";
import { argumentPointer, type Call, callOf } from "./calls.js";

/** Where an operation stands. `onItem` says that its data is an iterator's item, and not the input. */
export interface Site {
  at: string;
  onItem: boolean;
}

/**
 * Rebuilds JsonLogic from the inside out, with what `replace` gives in the place of each operation,
 * and what `replaceData` gives in the place of each object that is not one.
 */
export function rewrite(
  root: Json,
  rootSite: Site,
  replace: (logic: Json, call: Call, site: Site) => Json,
  replaceData: (data: Json, site: Site) => Json,
): Json {
  function visit(logic: Json, site: Site): Json {
    const { at, onItem } = site;
    if (isArray(logic)) return logic.map((item, index) => visit(item, { at: under(at, index), onItem }));
    const call = callOf(logic);
    if (!call) return isObject(logic) ? replaceData(logic, site) : logic;
    const args = call.args.map((arg, index) => {
      const perItem = index === 1 && iterators.includes(call.name);
      return visit(arg, { at: argumentPointer(call, at, index), onItem: onItem || perItem });
    });
    const rebuilt = { [call.name]: call.bare ? args[0] : args };
    return replace(rebuilt, callOf(rebuilt) as Call, site);
  }
  return visit(root, rootSite);
}
