import type { Program } from "../../engine/evaluate/program.js";
import { stepsText } from "../../language/formula/print.js";
import type { Comparison, Model, Path, Pattern, Test, Variable } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { quote } from "../../language/values/suggest.js";
import { shapeAt } from "../describe/shapes.js";
import { everyPart, isRead, resultsOf, walk } from "../describe/walk.js";
import { warning } from "./warning.js";

const QUOTED_STEP = /\["(?:[^"\\]|\\.)*"\]/g;
/** Keys often have `-` and `/` in them, so those count only between spaces, or as a division by a number. */
const FOREIGN_SYNTAX = /[?*]|[\w\s]\+[\w\s]|\s[-/%]\s|\/\d+$/;

function foreignSyntax({ text, at }: Path): Diagnostic | undefined {
  const sign = FOREIGN_SYNTAX.exec(text.replace(QUOTED_STEP, "."))?.[0].match(/[^\w\s]/)?.[0];
  if (!sign) return undefined;
  const cure =
    sign === "?"
      ? "Leave it out, since a step into a missing value is just missing."
      : 'Go over a list with "match", and compute with a formula.';
  const message = `In the path ${quote(text)}, ${quote(sign)} is just a character of a key.`;
  return warning("path-syntax", at, message, `${cure} Write a key that has one as ["a${sign}b"].`);
}

function fieldOfCollection({ root, steps, text, at }: Path | Variable, model: Model): Diagnostic | undefined {
  const [name, field] = root === "$previous" ? steps : [root, steps[0]];
  if (typeof name !== "string" || !model.collections[name] || /^(\d+|length)$/.test(field ?? "0")) return undefined;
  const message = `${quote(name)} is a collection, which is a list, so ${quote(text)} is always missing.`;
  return warning("field-of-collection", at, message, 'Name a member with "match" and "as", and read from that name.');
}

function fieldOfClock({ root, steps, text, at }: Path | Variable): Diagnostic | undefined {
  if ((root !== "$now" && root !== "$nowMs") || !steps.length || (root === "$now" && steps[0] === "length"))
    return undefined;
  const message = `${root} is ${root === "$now" ? "text" : "a number"}, so ${quote(text)} is always missing.`;
  return warning(
    "field-of-clock",
    at,
    message,
    "Use a function in a formula, such as year($now), weekday($now) or timeOfDay($now).",
  );
}

function ownNameInWith({ source, as, where, at }: Test & Pattern, { input }: Model): Diagnostic[] {
  const list = typeof source === "string" ? [source] : [source.root, ...source.steps];
  return where.flatMap((test) => {
    if (as === undefined || test.kind !== "compare" || !test.at.startsWith(`${at}/with/${as}.`)) return [];
    const { steps, text } = test.left;
    const shape =
      typeof list[0] === "string" ? shapeAt(input ?? {}, [...(list as string[]), "0", ...steps]) : undefined;
    // Where the schema knows, it has the last word.
    if (shape?.listed || shape?.gap) return [];
    const message = `Keys of "with" are relative to the member, so this reads ${quote(text)}.`;
    const help = `Write ${quote(text.slice(2 * as.length + 2))}. If the member has a field ${quote(as)}, choose another "as".`;
    return warning("own-name-in-with", test.at, message, help);
  });
}

function blindWhere({ slot, as, where, at }: Test & Pattern, { reads }: Program): Diagnostic | undefined {
  const test = where.at(-1);
  if (test?.at !== `${at}/where`) return undefined;
  const { bound, dynamic, patterns } = reads(test);
  const readsName = bound.some(({ root, text }) => (root as number) <= slot && !text.startsWith("$params"));
  if (readsName || dynamic || patterns) return undefined;
  let field: string | undefined;
  walk(test, (part) => {
    if (!isRead(part) || typeof part.root !== "string" || part.root.startsWith("$")) return;
    // An author who names the member and reads `user.plan` most likely means the input.
    if (as === undefined || !part.steps.length) field ??= part.text;
  });
  if (field === undefined) return undefined;
  const message = `This "where" reads nothing of the member: ${quote(field)} is read from the input.`;
  const cure =
    as === undefined ? 'Name the member with "as" and start the path there' : `Write ${quote(`${as}.${field}`)}`;
  return warning("blind-where", test.at, message, `${cure}, or move the test out of the pattern.`);
}

/** Makes the function that finds a `fact` which tests a named condition or a decision for a value that it gives. */
function namesakeFinder({ model, reads }: Program): (test: Comparison) => Diagnostic | undefined {
  const assigned = new Set(model.assigned);
  const answers = new Map<string, Set<Key>>();

  /** Empty if it reads the key of its own name, which shows that the input has one. */
  function answersOf(name: string): Set<Key> {
    const [condition, decision] = [model.conditions[name], model.decisions[name]];
    if (reads([condition, decision?.branches, decision?.fallback]).keys.has(name)) return new Set();
    const results = decision ? [...resultsOf(decision.branches), decision.fallback] : [];
    const values = results.flatMap((result) => (result.kind === "literal" ? [result.literal] : []));
    return new Set([...values, ...(condition ? [true, false] : [])].map(keyOf));
  }

  return ({ op, left: { root: name, steps, at, position }, right }) => {
    if (typeof name !== "string" || steps.length || !(name in model.conditions || name in model.decisions)) return;
    if (assigned.has(name) || name in model.collections) return;
    const { listed, gap } = shapeAt(model.input ?? {}, [name]);
    const value = op === "eq" || op === "ne" ? fixedValue(right, model) : undefined;
    const known = obtain(answers, name, () => answersOf(name));
    if (listed || !known.size || !(gap || (value !== undefined && known.has(keyOf(value))))) return;
    const [what, cure] =
      name in model.conditions
        ? [
            "named condition",
            position === undefined ? `Write {"ref": ${quote(name)}}` : `Write $condition${stepsText([name])}`,
          ]
        : ["decision", `In a decision, write ${quote(`$decision.${name}`)}`];
    const message = `This reads the key ${quote(name)} of the input, not the ${what} of that name.`;
    return warning("namesake", at, message, `${cure}, or list the key in "input".`);
  };
}

/** Paths that read something other than they seem to. */
export function lintPaths(program: Program): Diagnostic[] {
  const { model } = program;
  const namesake = namesakeFinder(program);
  const found: (Diagnostic | Diagnostic[] | undefined)[] = [];
  walk(everyPart(model), (part) => {
    if (isRead(part))
      found.push(
        (part.kind === "path" && foreignSyntax(part)) || (fieldOfCollection(part, model) ?? fieldOfClock(part)),
      );
    else if (part.kind === "compare") found.push(namesake(part));
    else if (part.kind === "formula")
      walk(part.lowered, (test) => test.kind === "compare" && found.push(namesake(test)));
    else if (part.kind === "match" || part.kind === "every")
      found.push(ownNameInWith(part, model), blindWhere(part, program));
  });
  return found.flatMap((each) => each ?? []);
}
