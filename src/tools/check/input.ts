import type { Program } from "../../engine/evaluate/program.js";
import type {
  Branch,
  CollectionModel,
  Comparison,
  MachineModel,
  Path,
  Pattern,
  RuleModel,
  Variable,
} from "../../language/model/model.js";
import { ownRules } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { lowerCase } from "../../language/model/operators.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { canonical, type Key, keyOf } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { under } from "../../language/values/pointer.js";
import { nearest, quote } from "../../language/values/suggest.js";
import { movesOf } from "../describe/machines.js";
import { traitsOf } from "../describe/operators.js";
import { pathOf } from "../describe/text.js";
import type { Part } from "../describe/walk.js";
import { TYPE, typeOf, typesFor } from "./claims.js";
import { filledKeys } from "./filled.js";
import { type Shape, shapeAt } from "./shapes.js";
import { MAX_SUGGESTIONS, shown, warning } from "./warning.js";

/** The steps from the input to a value, or undefined where the value does not come straight from there. */
type Origin = readonly string[] | undefined;

function typeNames(types: number): string {
  return (
    Object.entries(TYPE)
      .flatMap(([name, bit]) => (types & bit ? name : []))
      .join(" or ") || "null"
  );
}

/** The first of some values that a shape rules out, or null. */
function misfitOf(given: readonly unknown[], { types, values }: Shape, ignoreCase?: boolean): unknown {
  const key = (value: unknown): Key => keyOf(ignoreCase ? lowerCase(value) : value);
  const allowed = values && new Set(values.map(key));
  return (
    given.find((value) => value !== null && (!(typeOf(value) & types) || allowed?.has(key(value)) === false)) ?? null
  );
}

/** Compares what the rules read with the `input` schema. */
class InputLinter {
  readonly found: Diagnostic[] = [];
  readonly #shapes = new Map<string, Shape>();
  /** With letter case, and without. */
  readonly #misfits = [0, 1].map(() => new Map<Shape, Map<unknown, unknown>>());
  readonly #written: Set<string>;

  constructor(readonly model: Program["model"]) {
    this.#written = filledKeys(model);
  }

  branches(branches: Branch[], outer: Origin[]): void {
    for (const { when, result, children = [] } of branches) {
      const names = [...outer];
      this.visit([when, result], names);
      this.branches(children, names);
    }
  }

  rule({ when, derives, actions, batch }: RuleModel): void {
    const names: Origin[] = [];
    this.visit(when, names);
    this.visit([derives, actions], batch ? [undefined] : names);
  }

  machine(machine: MachineModel): void {
    const { events, key, states, at } = machine;
    const event = this.#memberOf(events, `${at}/events`, "events", []);
    if (key) this.#read(event?.concat(key), pathOf(key), `${at}/key`);
    // The slots hold the job, the instance and, except in a time-out, the event.
    for (const { entry } of states) this.visit(entry, [undefined, undefined]);
    for (const { when, actions, wait } of movesOf(machine))
      this.visit([when, actions], wait === undefined ? [undefined, undefined, event] : [undefined, undefined]);
  }

  collection(name: string, options: CollectionModel): void {
    if (!this.#shapeOf(this.#originOf({ root: name, steps: [] }, []))?.listed) return;
    for (const option of ["key", "time"] as const) {
      const steps = options[option];
      if (steps) this.#read([name, "0", ...steps], pathOf(steps), `${under("/collections", name)}/${option}`);
    }
  }

  /** Visits a part of the model, and adds the names that it binds. */
  visit(part: unknown, names: Origin[]): void {
    if (typeof part !== "object" || part === null) return;
    const node = part as Part;
    switch (node.kind) {
      case "literal":
        break;
      case "path":
      case "variable":
        this.#read(this.#originOf(node, names), node.text, node.at);
        if (node.kind === "variable") this.visit(node.fallback, names);
        break;
      case "compare":
        this.visit([node.left, node.right], names);
        if (!node.custom) this.#comparison(node, node.at, names);
        break;
      case "let":
        this.visit(node.value, names);
        names.push(undefined);
        break;
      case "match":
      case "every": {
        const member = this.#memberOf(node.source, `${node.at}/${node.kind}`, node.kind, names);
        for (const test of [...node.where, "must" in node && node.must]) {
          const isWith = test && test.kind === "compare" && test.at.startsWith(`${node.at}/with/`);
          if (isWith && this.#repeatsName(test.left, node, member)) this.visit(test.right, names);
          else this.visit(test, [...names, member]);
        }
        if (node.kind === "match") names.push(member);
        break;
      }
      case "aggregate":
      case "union": {
        const bodies = node.kind === "union" ? node.branches : [[node.over, node.of, node.pick, node.groups]];
        for (const body of bodies) this.visit(body, [...names]);
        names.push(...node.names.map(() => undefined));
        break;
      }
      case "any":
      case "not":
      case "exists":
        for (const body of "parts" in node ? node.parts : [node.body]) this.visit(body, [...names]);
        break;
      case "operation":
        // The checker gives `fractional` two arguments that the author did not write.
        this.visit(node.name === "fractional" && !node.custom ? node.args.slice(2) : node.args, names);
        break;
      default:
        for (const child of Object.values(node)) this.visit(child, names);
    }
  }

  #originOf({ root, steps }: Pick<Path | Variable, "root" | "steps">, names: Origin[]): Origin {
    if (typeof root === "number") return names[root]?.concat(steps);
    if (root === "$previous") return this.#originOf({ root: steps[0], steps: steps.slice(1) }, names);
    return root === null || root.startsWith("$") || this.#written.has(root) ? undefined : [root, ...steps];
  }

  #shapeOf(origin: Origin): Shape | undefined {
    return origin && obtain(this.#shapes, canonical(origin), () => shapeAt(this.model.input, origin));
  }

  /** Warns, and gives false, if the schema lacks the path. */
  #read(origin: Origin, text: string, at: string): boolean {
    const { gap, listed } = this.#shapeOf(origin) ?? {};
    if (!gap || listed) return true;
    const meant = this.found.length < MAX_SUGGESTIONS ? nearest(gap.step, Object.keys(gap.fields)) : undefined;
    const help =
      meant === undefined ? `Correct ${quote(gap.step)}, or add it to "input".` : `Did you mean ${quote(meant)}?`;
    this.found.push(warning("unknown-path", at, `The input schema does not list ${quote(text)}.`, help));
    return false;
  }

  /** Warns of a key of `with` that the schema lacks because it starts with the member's own name. */
  #repeatsName({ steps, at }: Path, { as, source }: Pattern, member: Origin): boolean {
    const { gap, listed } = this.#shapeOf(member?.concat(steps)) ?? {};
    if (!gap || listed || steps.length < 2 || steps[0] !== as) return false;
    const list = quote(typeof source === "string" ? source : source.text);
    const message = `The input schema does not list ${quote(pathOf(steps))} in the members of ${list}.`;
    const help = `Keys of "with" are relative to the member. Write ${quote(pathOf(steps.slice(1)))}.`;
    this.found.push(warning("unknown-path", at, message, help));
    return true;
  }

  #memberOf(source: Pattern["source"], at: string, kind: string, names: Origin[]): Origin {
    const path = typeof source === "string" ? { root: source, steps: [], text: source } : source;
    const origin = this.#originOf(path, names);
    if (!this.#read(origin, path.text, at)) return undefined;
    const types = this.#shapeOf(origin)?.types ?? TYPE.array;
    if (types & TYPE.array) return origin?.concat("0");
    this.#wrongType(at, path.text, types, `"${kind}" needs an array`);
    return undefined;
  }

  #wrongType(at: string, text: string, types: number, problem: string): void {
    const message = `The input schema makes ${quote(text)} ${typeNames(types)}, but ${problem}.`;
    this.found.push(warning("wrong-type", at, message, "Nothing is coerced. Correct the test or the schema."));
  }

  #comparison(comparison: Comparison, at: string, names: Origin[]): void {
    const { op, left, right, ignoreCase } = comparison;
    const origin = this.#originOf(left, names);
    const shape = this.#shapeOf(origin);
    if (!right || !shape?.listed) return;
    const needed = typesFor(comparison);
    if (!(shape.types & needed)) {
      this.#wrongType(at, left.text, shape.types, `"${op}" needs ${typeNames(needed)}`);
      return;
    }
    const value = fixedValue(right, this.model);
    const { equates } = traitsOf(op);
    const many = equates === "members";
    if (value === undefined || !equates) return;
    const ofMembers = needed === TYPE.array;
    const target = (ofMembers && this.#shapeOf(origin?.concat("0"))) || shape;
    const text = ofMembers ? `${left.text}[]` : left.text;
    const given = many && isArray(value) ? value : [value];
    // Many rules may compare one path with one long constant.
    const verdicts = obtain(this.#misfits[+!!ignoreCase], target, () => new Map());
    const misfit = obtain(verdicts, many ? given : keyOf(value), () => misfitOf(given, target, ignoreCase));
    if (misfit === null) return;
    if (typeOf(misfit) & target.types) {
      const message = `The input schema does not allow ${quote(text)} to be ${shown(misfit)}.`;
      this.found.push(warning("not-in-enum", at, message, `It allows ${shown(target.values?.slice(0, 40))}.`));
    } else this.#wrongType(at, text, target.types, `it is compared with ${shown(misfit)}`);
  }
}

/** Paths that the `input` schema lacks, and values that it rules out. It has no say over keys that rules fill. */
export function lintInput({ model }: Program): Diagnostic[] {
  if (model.input === undefined) return [];
  const linter = new InputLinter(model);
  for (const body of Object.values(model.conditions)) linter.visit(body, [undefined]);
  for (const { branches, fallback, offset, limit } of Object.values(model.decisions)) {
    linter.branches(branches, []);
    linter.visit([fallback, offset, limit], []);
  }
  for (const rule of ownRules(model)) linter.rule(rule);
  for (const machine of model.machines) linter.machine(machine);
  for (const [name, options] of Object.entries(model.collections)) linter.collection(name, options);
  return linter.found;
}
