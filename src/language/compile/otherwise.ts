import { parseFormula } from "../formula/parse.js";
import { type Expression, literal } from "../model/model.js";
import { checkTerm } from "./formulas.js";
import type { Scope } from "./scope.js";

/** The end of the formula that starts here. It may have `}}` in it, in an object or a string. */
function endOf(text: string, start: number): number {
  const first = text.indexOf("}}", start);
  for (let end = first, tries = 0; end >= 0 && tries < 20; end = text.indexOf("}}", end + 1), tries++) {
    try {
      parseFormula(text.slice(start, end));
      return end;
    } catch {}
  }
  return first;
}

/** Checks the text for a person whose condition has failed. No answer depends on what it reads. */
export function checkOtherwise(text: string, at: string, scope: Scope): Expression {
  const { uses } = scope.owner;
  const used = uses.length;
  const items: Expression[] = [];
  let done = 0;
  for (let open = text.indexOf("{{"); open >= 0; open = text.indexOf("{{", done)) {
    const start = open + 2;
    const end = endOf(text, start);
    if (end < 0) {
      scope.checker.report("bad-formula", at, "This {{ is never closed.", "Close it with }}.", open);
      break;
    }
    const term = checkTerm(text.slice(start, end), at, scope, { start });
    items.push(literal(text.slice(done, open)), { kind: "calculated", term });
    done = end + 2;
  }
  uses.length = used;
  return { kind: "template", items: [...items, literal(text.slice(done))] };
}
