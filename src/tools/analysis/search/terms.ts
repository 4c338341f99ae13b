import type { Expression, Model, Path, Variable } from "../../../language/model/model.js";
import { pathReader } from "../../../language/values/path.js";
import type { Place } from "./draft.js";

/** What an expression stands for while the input is not settled. Undefined is what the search cannot follow. */
export type Term =
  | { value: unknown }
  | { place: Place }
  | { fields: Map<string, Term> }
  | { decision: string; steps: string[] }
  | undefined;

export interface Scope {
  model: Model;
  slots: Term[];
  /** How many named conditions, decisions and rules deep the search is. */
  depth: number;
}

export function bind(scope: Scope, ...terms: Term[]): Scope {
  return { ...scope, slots: [...scope.slots, ...terms] };
}

export function enter({ model, depth }: Scope, ...slots: Term[]): Scope {
  return { model, slots, depth: depth + 1 };
}

export function follow(term: Term, steps: string[]): Term {
  if (!term || !steps.length) return term;
  if ("value" in term) return { value: pathReader(steps)(term.value) ?? null };
  if ("place" in term) return { place: [...term.place, ...steps] };
  if ("decision" in term) return { ...term, steps: [...term.steps, ...steps] };
  return term.fields.has(steps[0]) ? follow(term.fields.get(steps[0]), steps.slice(1)) : { value: null };
}

function termOfPath({ root, steps }: Path | Variable, { model, slots }: Scope): Term {
  if (root === null) return undefined;
  if (typeof root === "number") return follow(slots[root], steps);
  if (root === "$const") return follow({ value: model.constants }, steps);
  if (root === "$decision") return { decision: steps[0], steps: steps.slice(1) };
  if (root === "$params") return { place: ["params", ...steps] };
  if (root === "$now" || root === "$nowMs") return { place: ["now"] };
  return root.startsWith("$") ? undefined : { place: ["input", root, ...steps] };
}

export function termOf(expression: Expression | undefined, scope: Scope): Term {
  switch (expression?.kind) {
    case "literal":
      return { value: expression.literal };
    case "path":
    case "variable":
      return termOfPath(expression, scope);
    case "computed":
      return termOf(expression.logic, scope);
    case "record":
      return { fields: new Map(expression.keys.map((key, index) => [key, termOf(expression.items[index], scope)])) };
    case "list": {
      const values = expression.items
        .map((item) => termOf(item, scope))
        .map((term) => (term && "value" in term ? term.value : null));
      return { value: values };
    }
    default:
      return undefined;
  }
}
