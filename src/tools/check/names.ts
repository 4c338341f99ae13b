import type { Program } from "../../engine/evaluate/program.js";
import { conjuncts } from "../../language/model/conjuncts.js";
import type { Expression, Path, Root, Test, Variable } from "../../language/model/model.js";
import { literal, type Model, ownRules } from "../../language/model/model.js";
import { DECISION, partsOf } from "../../language/model/reads.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { obtain } from "../../language/values/maps.js";
import { under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import { movesOf } from "../describe/machines.js";
import { everyBranch, everyPart, isRead, readsAnything, walk } from "../describe/walk.js";
import { warning } from "./warning.js";

interface Usage {
  /** The first steps taken from the root. */
  read: Set<string>;
  /** Those of `read` that are never tested for presence and have no fallback. */
  needed: string[];
  /** The root is read whole, or a computed path could read anything in it. */
  whole: boolean;
}

function usageOf(root: Root, parts: unknown): Usage {
  const read = new Set<string>();
  const optional = new Set<string>();
  let whole = false;
  const mayBeAbsent = (path: Path | Variable): void => {
    if (path.root === root) optional.add(path.steps[0]);
  };
  walk(parts, (part) => {
    if (part.kind === "lookup") {
      whole ||= readsAnything(part);
      part.known?.forEach(mayBeAbsent);
    } else if (part.kind === "compare" && !part.right && !part.custom) mayBeAbsent(part.left);
    else if (isRead(part) && part.root === root) {
      if (part.steps.length) read.add(part.steps[0]);
      else whole = true;
      if (part.kind === "variable" && part.fallback) mayBeAbsent(part);
    }
  });
  return { read, needed: [...read].filter((name) => !optional.has(name)), whole };
}

function unused(what: string, name: string, at: string): Diagnostic {
  return warning("unused", at, `The ${what} ${quote(name)} is never used.`, "Remove it, or use it where it was meant.");
}

function keysOf(params: Expression): string[] {
  return params.kind === "record" ? params.keys : params.kind === "literal" ? Object.keys(params.literal ?? {}) : [];
}

function* mismatchedParams({ name, params, at }: Test & { kind: "ref" }, usage: Usage): Iterable<Diagnostic> {
  const given = keysOf(params);
  for (const key of usage.whole ? [] : given) {
    if (usage.read.has(key)) continue;
    const message = `The condition ${quote(name)} never reads the parameter ${quote(key)}.`;
    yield warning("unused-param", under(`${at}/params`, key), message, "Remove it, or correct its name.");
  }
  for (const key of usage.needed) {
    if (given.includes(key)) continue;
    const message = `The condition ${quote(name)} reads the parameter ${quote(key)}, which is not given.`;
    yield warning("missing-param", at, message, 'Add it to "params". Without it, it reads as missing.');
  }
}

/** Only a `let` at the top of a condition: in a union or an aggregate, a name can count without being read. */
function* unusedLets(when: Test, readers: unknown): Iterable<Diagnostic> {
  const lets = conjuncts(when).filter((test) => test.kind === "let");
  if (!lets.length) return;
  const read = new Set<Root | null>();
  let computed = false;
  walk(readers, (part) => {
    if (isRead(part)) read.add(part.root);
    else if (readsAnything(part)) computed = true;
  });
  for (const { slot, as, at } of computed ? [] : lets) if (!read.has(slot)) yield unused("name", as, at);
}

/** `read` is undefined where a computed path could read any formula. */
function* unusedFormulas({ formulas }: Model, read: Set<string> | undefined): Iterable<Diagnostic> {
  for (const { name, at, term, params } of Object.values(formulas)) {
    if (read && !read.has(name)) yield unused("formula", name, at);
    const locals = new Set<number>();
    walk(term, (part) => part.kind === "local" && locals.add(part.index));
    for (const [index, param] of params.entries())
      if (!locals.has(index)) yield unused("parameter", param, `${at}/params/${index}`);
  }
}

/** Names that nothing reads, and parameters that do not fit their condition. Disabled rules count as readers. */
export function* lintNames({ model, reads }: Program): Iterable<Diagnostic> {
  const { constants, conditions, machines } = model;
  const rules = ownRules(model);
  const decisions = Object.values(model.decisions);
  const everything = everyPart(model);
  if (Object.keys(constants).length) {
    const { read, whole } = usageOf("$const", everything);
    for (const name in constants)
      if (!whole && !read.has(name)) yield unused("constant", name, under("/constants", name));
  }

  const refs: (Test & { kind: "ref" })[] = [];
  if (Object.keys(conditions).length) walk(everything, (part) => part.kind === "ref" && refs.push(part));
  const read = new Set<string>();
  walk(everything, (part) => {
    if (part.kind === "condition")
      refs.push({ kind: "ref", name: part.name, params: literal({}), at: conditions[part.name].at });
    else if (part.kind === "invoke") read.add(part.name);
    else if (isRead(part) && part.root === "$formula") read.add(part.steps[0]);
  });
  yield* unusedFormulas(model, reads(everything).dynamic ? undefined : read);
  const used = new Map<string, Usage>();
  for (const ref of refs)
    yield* mismatchedParams(
      ref,
      obtain(used, ref.name, () => usageOf(0, conditions[ref.name])),
    );
  for (const [name, body] of Object.entries(conditions)) {
    if (!used.has(name)) yield unused("condition", name, body.at);
    yield* unusedLets(body, body);
  }

  for (const decision of decisions) {
    for (const branch of everyBranch(decision.branches)) yield* unusedLets(branch.when, branch);
    if (!decision.params) continue;
    const { read, whole } = usageOf("$params", partsOf(decision));
    const { keys, dynamic } = reads(partsOf(decision));
    // A query hands its parameters on to the queries that it reads.
    if (whole || dynamic || [...keys].some((key) => key.startsWith(DECISION))) continue;
    for (const [index, name] of decision.params.entries()) {
      if (!read.has(name)) yield unused("parameter", name, `${decision.at}/params/${index}`);
    }
  }
  // In an action rule, a name that is never read still makes the rule fire again when its value changes.
  for (const rule of rules) if (!rule.actions) yield* unusedLets(rule.when, rule);
  for (const { when, actions } of machines.flatMap(movesOf)) yield* unusedLets(when, [when, actions]);
}
