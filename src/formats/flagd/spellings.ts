// How JavaScript turns values into text, which other engines rely on and importers must say in JsonLogic.
import type { Json } from "../../language/values/json.js";

/** JsonLogic that gives "null" for null, which `cat` would make empty. */
export const nullAsText = (logic: Json): Json => ({ if: [{ "===": [logic, null] }, "null", logic] });

/** The boolean or the number, if any, that is printed as a text. */
export const twinsOf = (text: string): (boolean | number)[] =>
  [true, false, Number(text)].filter((twin) => Number.isFinite(+twin) && String(twin) === text);
