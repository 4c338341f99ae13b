import { visit } from "jsonc-parser";
import type { Model } from "../../language/model/model.js";
import { lazy } from "../../language/values/maps.js";
import { shorten } from "../../language/values/suggest.js";
import { expectationsOf } from "../../tools/describe/expectations.js";
import { pathOf } from "../../tools/describe/text.js";
import { TYPE } from "../../tools/describe/type-bits.js";
import { everyPart, readsAnything, walk } from "../../tools/describe/walk.js";
import { unlessTooDeep } from "./json.js";

/** Says why the JSON text of an input cannot be trusted, if it cannot. */
export type TextCheck = (json: string) => string | undefined;

/** Whether the rules read the value at a path, by itself or as a part of something. */
function readBy(model: Model): (path: (string | number)[]) => boolean {
  let readsAll = false;
  walk(everyPart(model), (part) => {
    readsAll ||= readsAnything(part);
  });
  // A list that is only searched is not read whole: what is read of its members has paths of its own.
  const reads = expectationsOf(model).filter(({ types }) => types !== TYPE.array);
  const leadsTo = (steps: readonly string[], path: (string | number)[]): boolean =>
    steps.every((key, at) => key === `${path[at]}` || (key === "0" && typeof path[at] === "number"));
  return (path) => readsAll || reads.some(({ steps }) => leadsTo(steps, path));
}

/** JSON.parse changes the last digits of a long integer, which makes one id into another. */
export function longIntegerCheck(model: Model | undefined): TextCheck {
  const isRead = lazy(() => (model ? readBy(model) : () => true));
  return (json) => {
    if (!/[\s:,[-]\d{16}/.test(json)) return undefined;
    let fault: string | undefined;
    unlessTooDeep(() =>
      visit(json, {
        onLiteralValue(value, offset, length, _line, _column, pathTo) {
          const digits = json.slice(offset, offset + length);
          if (fault || !/^-?\d+$/.test(digits) || Number.isSafeInteger(value) || !isRead()(pathTo())) return;
          fault = `${shorten(digits)} at ${pathOf(pathTo())} is too large to be an exact number. Write an id in quotes.`;
        },
      }),
    );
    return fault;
  };
}
