import type { Context } from "../../language/model/functions/context.js";
import { inexact } from "../../language/model/functions/values.js";
import type { Path, Root } from "../../language/model/model.js";
import { held, plain } from "../../language/values/intake.js";
import { isOrdinary, pathReader } from "../../language/values/path.js";
import { clockOf, type Evaluate, factsOf, memoOf, storeOf } from "./frame.js";
import { recall } from "./memo.js";
import type { Program } from "./program.js";
import { readAt } from "./sites.js";

/** Where a path starts, and the steps that are left to take from there. */
export function compileRoot(root: Root, steps: string[], program: Program): [start: Evaluate | null, steps: string[]] {
  const { constants, collections } = program.model;
  if (typeof root === "number") return [(frame) => frame.slots[root], steps];
  if (root === "$const") return [() => constants, steps];
  if (root === "$params") return [(frame) => frame.params, steps];
  if (root === "$nowMs") return [clockOf, steps];
  if (root === "$now") return [(frame) => new Date(clockOf(frame)).toJSON(), steps];
  if (root === "$decision") return [(frame) => program.valueOfDecision(steps[0], frame), steps.slice(1)];
  if (root === "$formula") {
    const result = program.formulas.result(steps[0]);
    return [(frame) => inexact(frame.context as Context, result(frame)), steps.slice(1)];
  }
  if (root === "$input") return [(frame) => frame.input, steps];
  // Null stands for the input itself, which is the common case.
  if (!(root in collections)) return [null, [root, ...steps]];
  const read = pathReader([root]);
  const key = program.factsKey(root);
  const facts: Evaluate = (frame) => {
    const value = read(frame.input);
    if (collections[root].derived && !storeOf(frame)) {
      const derived = program.matcher.derived(root, frame, steps[0] !== "length");
      return derived.length || value !== null ? derived : undefined;
    }
    return value === null ? undefined : recall(memoOf(frame), key, () => factsOf(value, root));
  };
  if (steps[0] !== "length") return [facts, steps];
  const length: Evaluate = (frame) =>
    storeOf(frame)?.collections.get(root)?.size || (facts(frame) as unknown[] | undefined)?.length;
  return [length, steps.slice(1)];
}

export function compilePath(path: Path, program: Program): Evaluate {
  const { root, steps, reading } = path;
  // Only the part of a formula's result that is read needs its fractions rounded.
  if (root === "$formula") return program.expression({ kind: "calculated", term: path });
  const [start, rest] = compileRoot(root, steps, program);
  if (reading && typeof root === "number" && rest.length === 1 && isOrdinary(rest[0])) {
    const site = program.site(rest[0]);
    return (frame) => held(readAt(frame.slots[root], site));
  }
  // The commonest paths are read in one call.
  if (!reading && rest.length < 3 && rest.every(isOrdinary)) {
    const [first, second] = rest.map(program.site);
    if (typeof root === "number" && first && !second) return (frame) => plain(readAt(frame.slots[root], first));
    if (!start && !second) return (frame) => plain(readAt(frame.input, first));
    if (!start) return (frame) => plain(readAt(readAt(frame.input, first), second));
  }
  const read = pathReader(rest, reading && held);
  if (typeof root === "number") return (frame) => read(frame.slots[root]);
  return start ? (frame) => read(start(frame)) : (frame) => read(frame.input);
}
