import { computedRoot } from "../../engine/evaluate/logic.js";
import {
  controls,
  follow,
  followItem,
  iterate,
  iterators,
  lookUp,
  operations,
  truthy,
} from "../../language/model/logic.js";
import type { Expression, Literal, Operation, Root, Variable } from "../../language/model/model.js";
import { readings } from "../../language/values/intake.js";
import { type Fields, isPrimitive } from "../../language/values/json.js";
import type { Surroundings } from "./calculator.js";
import { bare, Given, type Needs, Open } from "./open.js";

/** What JsonLogic reads beyond its own parts. */
interface Reader extends Pick<Surroundings, "answers" | "program" | "noteRead" | "custom"> {
  /** Where a path starts, and the steps that are left to take from there. */
  start(root: Root, steps: string[], slots: readonly unknown[]): [start: unknown, steps: string[]];
}

/** JsonLogic coerces whatever it is given, so nothing is known of its result once it has read an open value. */
class Unanswered {
  constructor(readonly needs: Needs) {}
}

function known(value: unknown): unknown {
  if (value instanceof Open) throw new Unanswered(value.needs);
  return value;
}

export function evaluateLogic(logic: Expression, slots: readonly unknown[], reader: Reader): unknown {
  const { answers, program } = reader;

  /** Undefined where the value is absent. */
  function read(root: Root | null, steps: string[], item: unknown, reading?: Variable["reading"]): unknown {
    const [start, rest] = root === null ? [item, steps] : reader.start(root, steps, slots);
    const take = readings[reading ?? "plain"];
    const end = answers.partial && answers.follow(start, rest, "held");
    const settled = known(answers.settle(end, "present"));
    // An instance is read below, in the way that its operation wants.
    if (settled && (!reading || (typeof settled !== "string" && isPrimitive(bare(end))))) return settled;
    const from = answers.placesOf(start).length && !(start instanceof Given) ? start : answers.asItStands(start);
    const found = root === null ? followItem(from, rest, take) : follow(from, rest);
    return found === undefined || root === null ? found : take(found);
  }

  function readComputed(path: string[], scope: string[] | null, item: unknown): unknown {
    if (!scope) return read(null, path, item);
    const [first, ...steps] = path;
    if (first && scope.includes(first)) return read(scope.indexOf(first), steps, item);
    if (path.length) return read(...computedRoot(path, program.model), item);
    const bound = scope.flatMap((name, slot) => (name ? [[name, known(answers.settle(slots[slot]))]] : []));
    return { ...(known(answers.settle(answers.input)) as Fields), ...Object.fromEntries(bound) };
  }

  function operate({ name, args, custom }: Operation, item: unknown): unknown {
    const at = (index: number, data = item): unknown => (index < args.length ? evaluate(args[index], data) : undefined);
    const all = (): unknown[] => args.map((_, index) => at(index));
    if (custom) return known(reader.custom(all(), (settled) => program.settings[custom][name](...settled)));
    if (iterators.includes(name)) {
      const list = at(0);
      return iterate(
        name,
        list,
        (member) => (args[1] ? evaluate(args[1], member) : undefined),
        name === "reduce" && args[2] ? at(2) : null,
      );
    }
    if (!controls.includes(name)) return (operations[name] as (...values: unknown[]) => unknown)(...all());
    let value: unknown;
    if (name === "and" || name === "or") {
      for (let index = 0; index < args.length && (!index || truthy(value) !== (name === "or")); index++)
        value = at(index);
      return value;
    }
    let index = 0;
    for (; index + 1 < args.length; index += 2) if (truthy(at(index))) return at(index + 1);
    return index < args.length ? at(index) : null;
  }

  function evaluate(part: Expression, item: unknown): unknown {
    if (part.kind === "operation") return operate(part, item);
    if (part.kind === "list") return part.items.map((each) => evaluate(each, item));
    if (part.kind === "lookup") {
      const args = part.args.map((each) => evaluate(each, item));
      return lookUp(part.name, args, (path) => readComputed(path, part.scope, item));
    }
    if (part.kind !== "variable") return (part as Literal).literal;
    const found = read(part.root, part.steps, item, part.reading);
    const value = found === undefined ? ((part.fallback && evaluate(part.fallback, item)) ?? null) : found;
    if (part.root !== null) reader.noteRead(part.text, value, part.root);
    return value;
  }

  try {
    return evaluate(logic, null);
  } catch (error) {
    if (error instanceof Unanswered) return new Open(error.needs);
    throw error;
  }
}
