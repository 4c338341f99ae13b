// What JSON or JsonLogic reads in another way than its author meant.
import type { RulesetDocument } from "../../language/model/document.js";
import type { Model } from "../../language/model/model.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { isObject } from "../../language/values/json.js";
import { under } from "../../language/values/pointer.js";
import { crowdedOperation } from "../describe/logic.js";
import { everyPart, walk } from "../describe/walk.js";
import { warning } from "./warning.js";
import { entriesOf } from "./written.js";

const NOTES = new Set(["meta", "input", "tests"]);

/** A round number from 1e21 on is written with an exponent, and is meant as a bound. */
function isInexact(value: unknown): value is number {
  return typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER && !/^-?[\d.]{1,7}e/.test(`${value}`);
}

function inexact(number: number, at: string): Diagnostic {
  const message = `This number is too large to be exact. It is read as ${number}, and so are its neighbours.`;
  return warning("inexact-number", at, message, "Write an id in quotes, in the rules and in the input.");
}

export function lintLiterals(document: RulesetDocument, model: Model): Diagnostic[] {
  const found: Diagnostic[] = [];
  function visit(part: unknown, at: string, place: "rules" | "logic" | "data"): void {
    if (isInexact(part)) found.push(inexact(part, at));
    const crowded = place === "logic" && crowdedOperation(part);
    if (crowded) found.push(warning("crowded-logic", at, crowded.message, crowded.help));
    const members = entriesOf(part);
    const isData = place === "logic" && isObject(part) && members.length > 1;
    for (const [key, member] of members) {
      if (place !== "rules") visit(member, under(at, key), isData ? "data" : place);
      else if (key === "$literal" || (!at && key === "constants")) visit(member, under(at, key), "data");
      else if (key !== "meta" && (at || !NOTES.has(key)))
        visit(member, under(at, key), /^\$?logic$/.test(key) ? "logic" : place);
    }
  }
  visit(document, "", "rules");
  walk(everyPart(model), (part) => {
    if (part.kind !== "call") return;
    for (const term of part.args.flatMap((arg) => (arg.kind === "array" ? arg.args : arg))) {
      const numbers = term.kind === "literal" && !/e/i.test(term.text ?? "") ? [term.literal].flat() : [];
      for (const number of numbers.filter(isInexact))
        found.push({ ...inexact(number, part.at), offset: part.position });
    }
  });
  return found;
}
