import { obtain } from "../../language/values/maps.js";
import { type Claim, consistent } from "./claims.js";

export type Proposition = Claim | { kind: "all" | "any"; parts: Proposition[] };

/** The search gives up after this many steps, so that no condition can make it slow or deep. */
const MAX_STEPS = 600;

/** A list that the branches of the search share. */
type Choices = { options: Proposition[]; rest: Choices } | undefined;

/** Looks for a way to make a proposition true. Only "no" is a proof. */
export function satisfiable(proposition: Proposition): "no" | "perhaps" | "gave up" {
  const bySubject = new Map<string, Claim[]>();
  const trail: Claim[][] = [];
  let steps = 0;

  /** Takes on all that a part requires, and adds what it leaves open to the choices. False on a contradiction. */
  function assume(part: Proposition, open: Proposition[][]): boolean {
    if (++steps > MAX_STEPS) return true;
    if (part.kind === "claim") {
      const claims = obtain(bySubject, part.atom.subject, () => []);
      claims.push(part);
      trail.push(claims);
      return consistent(claims);
    }
    if (part.kind === "all" || part.parts.length === 1) return part.parts.every((each) => assume(each, open));
    open.push(part.parts);
    return part.parts.length > 0;
  }

  function search(part: Proposition, later: Choices): boolean {
    const mark = trail.length;
    const open: Proposition[][] = [];
    if (assume(part, open)) {
      if (steps > MAX_STEPS) return true;
      const next = open.reduceRight<Choices>((rest, options) => ({ options, rest }), later);
      if (!next || next.options.some((option) => search(option, next.rest))) return true;
    }
    while (trail.length > mark) trail.pop()?.pop();
    return false;
  }

  if (!search(proposition, undefined)) return "no";
  return steps > MAX_STEPS ? "gave up" : "perhaps";
}

export function impossible(...parts: Proposition[]): boolean {
  return satisfiable({ kind: "all", parts }) === "no";
}
