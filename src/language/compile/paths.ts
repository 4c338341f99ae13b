import type { Path, Root } from "../model/model.js";
import { parsePath } from "../values/path.js";
import { under } from "../values/pointer.js";
import { quote } from "../values/suggest.js";
import { paramsOf } from "./calls.js";
import type { Checker } from "./checker.js";
import type { Scope } from "./scope.js";

const ROOTS = ["$const", "$now", "$nowMs", "$params", "$decision", "$previous"];

/** The steps of a path. A malformed one is reported, and has none. */
function checkSteps(text: string, at: string, checker: Checker): string[] {
  const steps = parsePath(text);
  if (!steps) {
    const help = text.includes("{{") ? "Write it without {{ }}." : 'Write it like items[0].sku or headers["x.y"].';
    checker.report("bad-path", at, `${quote(text)} is not a path.`, help);
  }
  return steps ?? [];
}

/** A path inside a member of a list, where "." is the member itself. */
export function checkMemberSteps(text: string, at: string, checker: Checker): string[] {
  return text === "." ? [] : checkSteps(text, at, checker);
}

/** A named formula is read by its bare name, and hides a key of the input. */
function isFormula(name: string, at: string, { checker, owner }: Scope): boolean {
  const params = paramsOf(name, checker);
  if (params?.length) {
    const help = `Call it in a formula, as in ${name}(${params.join(", ")}).`;
    checker.report("bad-formula", at, `The formula ${quote(name)} has parameters.`, help);
  }
  if (params) owner.uses.push({ target: under("/formulas", name), at });
  return !!params;
}

/** Resolves the first step of a path. `otherRoots` are those that the caller has dealt with, for suggestions. */
export function checkRoot(
  [root, ...steps]: readonly string[],
  at: string,
  scope: Scope,
  otherRoots: string[] = [],
): { root: Root; steps: string[] } {
  const slot = scope.slotOf(root);
  if (slot !== undefined) return { root: slot, steps };
  if (root.startsWith("$")) checkBuiltIn(root, steps[0], at, scope, otherRoots);
  else if (isFormula(root, at, scope)) return { root: "$formula", steps: [root, ...steps] };
  else scope.noteRead(root, at);
  return { root, steps };
}

/** Checks a `$` root, and the name after it where the root has names. */
function checkBuiltIn(root: string, name: string | undefined, at: string, scope: Scope, otherRoots: string[]): void {
  const { checker, owner } = scope;
  if (root === "$batch") checker.report("unknown-name", at, 'Only the actions of a rule with "batch" can read $batch.');
  else if (root === "$") checker.report("unknown-name", at, 'There is no root "$".', 'Leave out "$.".');
  else if (!ROOTS.includes(root))
    checker.unknown("unknown-name", at, "root", root, () => [...ROOTS, ...otherRoots, "$batch"]);
  else if (owner.kind === "rule" && (root === "$params" || root === "$decision")) {
    checker.report("unknown-name", at, `Only decisions can read ${root}.`);
  } else if (root === "$params") {
    // Only a query may read them whole, since `evaluate` gives the other decisions none.
    if (!checker.anyParams && !(name === undefined ? owner.params.size : owner.params.has(name))) {
      const what = name === undefined ? "to read" : quote(name);
      const help =
        owner.kind === "formula" ? 'List it in "params", and read it by its bare name.' : 'List it in "params".';
      checker.report("unknown-name", at, `There is no parameter ${what}.`, help);
    }
  } else if (root !== "$now" && root !== "$nowMs") {
    if (name === undefined) checker.report("bad-path", at, `${root} needs a name, as in ${root}.NAME.`);
    else if (root === "$previous") checker.previous.add(name);
    else if (root === "$const") checker.expectDefined("constants", name, at);
    else if (checker.expectDefined("decisions", name, at)) owner.uses.push({ target: under("/decisions", name), at });
  }
}

export function checkPath(text: string, at: string, scope: Scope): Path {
  const steps = checkSteps(text, at, scope.checker);
  return { kind: "path", ...(steps.length ? checkRoot(steps, at, scope) : { root: "", steps }), text, at };
}
