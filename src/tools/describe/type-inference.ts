import { ORDERED } from "../../language/model/functions/ordering.js";
import { parameterAt, type Signature } from "../../language/model/functions/signature.js";
import { signatureOf } from "../../language/model/functions/table.js";
import { stepInto } from "../../language/model/functions/values.js";
import type { Call, Expression, Local, Model, Path, Term, Variable } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { isObject, isPrimitive } from "../../language/values/json.js";
import { canonical } from "../../language/values/key.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { parseTime } from "../../language/values/time.js";
import { filledKeys } from "./filled.js";
import { type Shape, shapeAt } from "./shapes.js";
import { ANY_TYPE, bitsOf, TYPE, typeOf } from "./type-bits.js";
import { resultsOf } from "./walk.js";

/** The steps from the input to a value, or undefined where the value does not come straight from there. */
export type Origin = readonly string[] | undefined;

/** What is known of a value before any input is. Any value may also be missing. */
export interface Inferred {
  types: number;
  origin?: Origin;
  /** It is text that spells a time. */
  isTime?: boolean;
  /** The keys of an object, where it always has just these. */
  keys?: readonly string[];
  /** What is under a key, or with no key, under any. */
  member(key?: string): Inferred;
}

/** What a formula needs of a value. */
export interface Use {
  /** The function or the word that reads it. */
  name: string;
  types: number;
  isTime?: boolean;
  /** A value of another type is a fault, and not merely unequal. */
  isStrict: boolean;
  at: string;
  position?: number;
}

/** What the bound names, and then the locals of a formula, stand for. */
export interface Names {
  slots: readonly Origin[];
  locals: readonly Inferred[];
  /** The place of the nearest part that has one. */
  at: string;
}

const MAX_MEMBERS_JOINED = 2000;

function ofTypes(types: number): Inferred {
  return { types, member: () => UNKNOWN };
}

const UNKNOWN: Inferred = /* @__PURE__ */ ofTypes(ANY_TYPE);

const listOf = (member: Inferred): Inferred => ({
  types: TYPE.array,
  member: (key) => (key === "length" ? ofTypes(TYPE.number) : member),
});

function either(all: Inferred[]): Inferred {
  const options = [...new Set(all)].filter(({ types }) => types);
  if (options.length === 1) return options[0];
  const members = new Map<string | undefined, Inferred>();
  return {
    types: options.reduce((bits, { types }) => bits | types, 0),
    isTime: options.length > 0 && options.every(({ isTime }) => isTime),
    member: (key) =>
      obtain(members, key, () =>
        options.length > MAX_MEMBERS_JOINED ? UNKNOWN : either(options.map((each) => each.member(key))),
      ),
  };
}

function recordOf(keys: readonly string[], fields: Inferred[]): Inferred {
  return {
    types: TYPE.object,
    keys,
    member: (key) => (key === undefined ? either(fields) : (fields[keys.indexOf(key)] ?? ofTypes(0))),
  };
}

function ofValue(value: unknown): Inferred {
  const any = lazy(() => either(isPrimitive(value) ? [] : Object.values(value as object).map(ofValue)));
  return {
    types: typeOf(value),
    isTime: typeof value === "string" && parseTime(value) !== undefined,
    keys: isObject(value) ? Object.keys(value) : undefined,
    member: (key) => (key === undefined ? any() : ofValue(stepInto(value, key))),
  };
}

/** Works out the types of terms from the table of functions and the `input` schema. Subclasses hear what it meets. */
export class TypeInference {
  readonly #written: Set<string>;
  readonly #shapes = new Map<string, Shape>();
  readonly #known = new Map<unknown, Inferred>();
  /** Above 0 while it looks into a named formula for a reader, which must not hear of it. */
  #quiet = 0;

  constructor(readonly model: Model) {
    this.#written = filledKeys(model);
  }

  protected onRead(_origin: Origin, _read: { text: string; at: string; position?: number }): void {}
  protected onUse(_value: Inferred, _term: Term, _use: Use): void {}
  protected onCall(_call: Call, _args: Inferred[]): void {}

  /** The schema has no say over keys that rules fill. */
  originOf({ root, steps }: Pick<Path | Variable, "root" | "steps">, slots: readonly Origin[]): Origin {
    if (typeof root === "number") return slots[root]?.concat(steps);
    if (root === "$previous") return this.originOf({ root: steps[0], steps: steps.slice(1) }, slots);
    if (root === "$input") return steps.length ? steps : undefined;
    return root === null || root.startsWith("$") || this.#written.has(root) ? undefined : [root, ...steps];
  }

  shapeOf(origin: Origin): Shape | undefined {
    return origin && obtain(this.#shapes, canonical(origin), () => shapeAt(this.model.input, origin));
  }

  #ofOrigin(origin: Origin): Inferred {
    const shape = this.shapeOf(origin);
    if (!origin || !shape) return UNKNOWN;
    const types = shape.listed ? shape.types : ANY_TYPE;
    // Without a schema, what is gone through is taken for a list.
    const member = (key?: string): Inferred =>
      key !== undefined || types & TYPE.array ? this.#ofOrigin([...origin, key ?? "0"]) : UNKNOWN;
    return { types, origin, member };
  }

  #ofFormula(name: string, args: Inferred[]): Inferred {
    const { term, at } = this.model.formulas[name];
    return obtain(this.#known, `${args.map(({ types }) => types)} ${name}`, () => {
      this.#quiet++;
      const result = this.infer(term, { slots: [], locals: args.map(({ types }) => ofTypes(types)), at });
      this.#quiet--;
      return result;
    });
  }

  #ofDecision(name: string): Inferred {
    const decision = this.model.decisions[name];
    return obtain(this.#known, decision, () => {
      if (decision?.mode !== "first") return UNKNOWN;
      this.#quiet++;
      const results = [...resultsOf(decision.branches), decision.fallback].map((result) => this.ofExpression(result));
      this.#quiet--;
      return either(results);
    });
  }

  ofExpression(expression: Expression, slots: readonly Origin[] = [], at = ""): Inferred {
    const term = expression.kind === "calculated" ? expression.term : expression;
    const isTerm = expression.kind === "calculated" || term.kind === "path" || term.kind === "literal";
    return isTerm ? this.infer(term as Term, { slots, locals: [], at }) : UNKNOWN;
  }

  #ofPath(path: Path, slots: readonly Origin[]): Inferred {
    const { root, steps } = path;
    const fixed = fixedValue(path, this.model);
    if (fixed !== undefined) return obtain(this.#known, isPrimitive(fixed) ? path : fixed, () => ofValue(fixed));
    if (root === "$now") return { ...ofTypes(TYPE.string), isTime: true };
    if (root === "$nowMs") return ofTypes(TYPE.number);
    if (root !== "$formula" && root !== "$decision")
      return this.#read(this.#ofOrigin(this.originOf(path, slots)), [], path);
    const start = root === "$formula" ? this.#ofFormula(steps[0], []) : this.#ofDecision(steps[0]);
    return steps.length > 1 ? this.#read(start, steps.slice(1), path) : start;
  }

  #read(start: Inferred, steps: string[], read: Path | Local): Inferred {
    const found = steps.reduce((from, key) => from.member(key), start);
    if (!this.#quiet && (steps.length || read.kind === "path")) this.onRead(found.origin, read);
    return found;
  }

  #use(value: Inferred, term: Term, use: Use): void {
    if (!this.#quiet)
      this.onUse(
        value,
        term,
        "position" in term && term.kind !== "call" ? { ...use, at: term.at, position: term.position } : use,
      );
  }

  /** Infers a term that must be true or false. */
  inferTest(name: string, term: Term, names: Names): void {
    this.#use(this.infer(term, names), term, { name, types: TYPE.boolean, isStrict: true, at: names.at });
  }

  #call(call: Call, args: Inferred[]): Inferred {
    const { name, at, position } = call;
    const signature = signatureOf(call);
    let common = ANY_TYPE;
    for (const [index, arg] of args.entries()) {
      const parameter = parameterAt(signature, index);
      const others = signature.alike ? args.filter((_, other) => other !== index).slice(0, 8) : [];
      if (name === "in" && !index) others.push(args[1].member());
      // Where the others disagree among themselves, that is their fault.
      const types = others.reduce((bits, other) => bits & other.types || bits, bitsOf(parameter.types));
      const isTime = parameter.wanted === "time" || (parameter === ORDERED && others.some((other) => other.isTime));
      const use = { name, types, isTime, isStrict: !!parameter.types, at, position };
      this.#use(arg, call.args[index], use);
      if (parameter.members) this.#use(arg.member(), call, { ...use, types: bitsOf(parameter.members.types) });
      common &= bitsOf(parameter.types) & (arg.types || ANY_TYPE);
    }
    if (!this.#quiet) this.onCall(call, args);
    return resultOf(call, signature, args, common);
  }

  infer(term: Term, outer: Names): Inferred {
    const names = "at" in term ? { ...outer, at: term.at } : outer;
    const each = (terms: Term[]): Inferred[] => terms.map((arg) => this.infer(arg, names));
    switch (term.kind) {
      case "literal":
        return ofValue(term.literal);
      case "path":
        return this.#ofPath(term, names.slots);
      case "local":
        return this.#read(names.locals[term.index] ?? UNKNOWN, term.steps, term);
      case "call":
        return this.#call(term, each(term.args));
      case "custom":
        each(term.args);
        return term.custom === "operators" ? ofTypes(TYPE.boolean) : UNKNOWN;
      case "invoke":
        return this.#ofFormula(term.name, each(term.args));
      case "chain": {
        const args = each(term.args);
        for (const [index, name] of term.signs.entries()) {
          this.#call(
            { kind: "call", name, args: term.args.slice(index, index + 2), at: names.at, position: 0 },
            args.slice(index, index + 2),
          );
        }
        return ofTypes(TYPE.boolean);
      }
      case "and":
      case "or":
      case "condition":
        for (const arg of "args" in term ? term.args : []) this.inferTest(term.kind, arg, names);
        return ofTypes(TYPE.boolean);
      case "if":
        return either(
          term.args.flatMap((arg, index) => {
            if (index % 2 || index === term.args.length - 1) return this.infer(arg, names);
            this.inferTest("if", arg, names);
            return [];
          }),
        );
      case "??": {
        const args = each(term.args);
        const { types } = args[args.length - 1];
        for (const [index, arg] of args.slice(0, -1).entries()) {
          if (types) this.#use(arg, term.args[index], { name: "??", types, isStrict: false, at: names.at });
        }
        return either(args);
      }
      case "array":
        return listOf(either(each(term.args)));
      case "object":
        return recordOf(term.keys, each(term.args));
      case "for": {
        const inner = { ...names, locals: [...names.locals] };
        for (const { term: part, index } of term.clauses) {
          if (index === undefined) this.inferTest("if", part, inner);
          else {
            const list = this.infer(part, inner);
            this.#use(list, part, { name: "for", types: TYPE.array, isStrict: true, at: names.at });
            inner.locals[index] = list.types & TYPE.array ? list.member() : UNKNOWN;
          }
        }
        return listOf(this.infer(term.body, inner));
      }
    }
  }
}

function resultOf(
  call: Call,
  { gives, parameters }: Signature,
  [first, ...rest]: Inferred[],
  common: number,
): Inferred {
  // The members of an object in the input have no one place there.
  const anyMember = (): Inferred =>
    first.origin && !parameters[0].types?.includes("array")
      ? { ...first.member(), origin: undefined, member: () => UNKNOWN }
      : first.member();
  switch (gives) {
    case "time":
      return { ...ofTypes(TYPE.string), isTime: true };
    case "strings":
      return listOf(ofTypes(TYPE.string));
    case "common":
      return {
        types: common,
        isTime: [first, ...rest].some(({ isTime }) => isTime) && call.name !== "+",
        member: either([first, ...rest]).member,
      };
    case "first":
      return { types: first.types & bitsOf(parameters[0].types), member: first.member };
    case "member": {
      const key = call.name === "[]" && call.args[1].kind === "literal" ? `${call.args[1].literal}` : undefined;
      const member = key === undefined ? anyMember() : first.member(key);
      return { ...member, types: member.types & bitsOf(parameters[0].members?.types) };
    }
    case "members":
      return listOf(anyMember());
    case "entries":
      return listOf(recordOf(["key", "value"], [ofTypes(TYPE.string), anyMember()]));
    default:
      return ofTypes(TYPE[gives]);
  }
}
