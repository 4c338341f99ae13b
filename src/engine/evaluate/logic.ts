import {
  follow,
  followItem,
  followProperties,
  iterate,
  iterators,
  lookUp,
  operations,
  truthy,
} from "../../language/model/logic.js";
import type { Lookup, Model, Operation, Root, Variable } from "../../language/model/model.js";
import { plain, readings } from "../../language/values/intake.js";
import { put } from "../../language/values/json.js";
import type { Evaluate, Frame } from "./frame.js";
import { compileRoot } from "./paths.js";
import type { Program } from "./program.js";

const itemReader = ({ settings }: Program): typeof followItem => (settings.bare ? followProperties : followItem);

/** Reads a `var` path, and gives undefined if it is absent. */
function compileRead(root: Variable["root"], steps: string[], program: Program, take = plain): Evaluate {
  if (root === null) {
    const read = itemReader(program);
    return (frame) => read(frame.item, steps, take);
  }
  const [start, rest] = compileRoot(root, steps, program);
  return (frame) => {
    const value = follow(start ? start(frame) : frame.input, rest);
    return value === undefined ? value : take(value);
  };
}

export function compileVariable({ root, steps, fallback, reading }: Variable, program: Program): Evaluate {
  const read = compileRead(root, steps, program, readings[reading ?? "plain"]);
  const otherwise = fallback && program.expression(fallback);
  return (frame) => {
    const value = read(frame);
    return value === undefined ? (otherwise?.(frame) ?? null) : value;
  };
}

/** Resolves a path that JsonLogic has worked out, and that starts at no bound name. */
export function computedRoot(path: string[], { formulas }: Model): [root: Root, steps: string[]] {
  const [first, ...steps] = path;
  if (formulas[first]?.params.length === 0) return ["$formula", path];
  // To JsonLogic, these two are keys of the input like any other.
  return first === "$formula" || first === "$input" ? ["$input", path] : [first, steps];
}

export function compileLookup({ name, args, scope }: Lookup, program: Program): Evaluate {
  const values = args.map((arg) => program.expression(arg));
  const read = (frame: Frame, path: string[]): unknown => {
    if (!scope) return itemReader(program)(frame.item, path);
    const [first, ...steps] = path;
    const slot = first ? scope.indexOf(first) : -1;
    if (slot >= 0) return compileRead(slot, steps, program)(frame);
    if (path.length) return compileRead(...computedRoot(path, program.model), program)(frame);
    const whole = { ...frame.input };
    for (const [index, bound] of scope.entries()) if (bound) put(whole, bound, frame.slots[index]);
    return whole;
  };
  return (frame) =>
    lookUp(
      name,
      values.map((value) => value(frame)),
      (path) => read(frame, path),
    );
}

function compileIterator(name: string, [source, body, initial]: Evaluate[]): Evaluate {
  return (frame) => {
    const list = source?.(frame);
    const start = name === "reduce" && initial ? initial(frame) : null;
    const outer = frame.item;
    const on = (item: unknown): unknown => {
      frame.item = item;
      const result = body?.(frame);
      frame.item = outer;
      return result;
    };
    return iterate(name, list, on, start);
  };
}

function compileChoice(args: Evaluate[]): Evaluate {
  return (frame) => {
    let index = 0;
    for (; index + 1 < args.length; index += 2) if (truthy(args[index](frame))) return args[index + 1](frame);
    return index < args.length ? args[index](frame) : null;
  };
}

function compileJunction(args: Evaluate[], stopAt: boolean): Evaluate {
  return (frame) => {
    let value: unknown;
    for (const arg of args) {
      value = arg(frame);
      if (truthy(value) === stopAt) break;
    }
    return value;
  };
}

export function compileOperation({ name, args, custom }: Operation, program: Program): Evaluate {
  const values = args.map((arg) => program.expression(arg));
  if (!custom) {
    if (name === "if" || name === "?:") return compileChoice(values);
    if (name === "and" || name === "or") return compileJunction(values, name === "or");
    if (iterators.includes(name)) return compileIterator(name, values);
  }
  const run = (custom ? program.settings[custom] : operations)[name] as (...args: unknown[]) => unknown;
  const [first, second] = values;

  if (values.length === 2) return (frame) => run(first(frame), second(frame));
  return (frame) => run(...values.map((value) => value(frame)));
}
