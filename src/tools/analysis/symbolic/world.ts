import { contextOf } from "../../../language/model/functions/context.js";
import { inexact, memberAt } from "../../../language/model/functions/values.js";
import { Fraction } from "../../../language/values/fraction.js";
import { isPrimitive } from "../../../language/values/json.js";
import { UTC } from "../../../language/values/zone.js";
import type { Budget } from "../solver/budget.js";
import { constant, type Linear, type Proposition, single, sumOf, type Variable } from "../solver/linear.js";
import { TRUE } from "../solver/propositions.js";
import { areSame } from "./equality.js";
import { nearest } from "./rounding.js";
import { type Lemma, type Solution, Symbols } from "./symbols.js";
import { Calendar } from "./times.js";
import { EARLIEST, LATEST, Part } from "./unknowns.js";
import { always, amount, known, MISSING, type Shape, TYPES, type Value } from "./values.js";

export interface Clock {
  time: number;
  /** Otherwise the clock may be any, and `time` is only the one to prefer. */
  isFixed: boolean;
}

/** What is assumed of each part of the input. */
export interface Domain {
  isInteger(steps: string[]): boolean;
  restrict?(world: World, part: Part, steps: string[]): void;
}

/** One call that is not known: its input, its parameters and its clock. Several rulesets can be asked about it. */
export class World extends Symbols {
  readonly input: Part;
  readonly params: Part;
  /** Whether anything has been made that depends on the clock. */
  readsClock = false;
  /** Values by the text that a person knows them by, for saying who is affected. */
  readonly named = new Map<string, Value>();
  readonly #now: Linear;
  readonly #owners = new WeakMap<Value, Part>();

  constructor(
    budget: Budget,
    readonly clock: Clock,
    domain: Domain,
  ) {
    super(budget);
    const usualTime = clock.time;
    const onInput = (part: Part, steps: string[]): void => domain.restrict?.(this, part, steps);
    this.input = new Part(this, "input", { usualTime, onInput, isInteger: (steps) => domain.isInteger(steps) }, []);
    this.params = new Part(this, "params", { usualTime }, []);
    for (const { type, value } of [this.input, this.params]) this.assume(type, value[value.length - 1].when);
    const now = this.variable(true, usualTime);
    this.assume(now, this.between(single(now), EARLIEST, LATEST));
    this.#now = clock.isFixed ? constant(usualTime) : single(now);
  }

  get now(): Linear {
    this.readsClock = true;
    return this.#now;
  }

  get nowText(): Value {
    return this.clock.isFixed
      ? known(new Date(this.now.constant as number).toJSON())
      : always(new Calendar(this, UTC).spelling(this.now, false));
  }

  valueOfPart(part: Part): Value {
    this.#owners.set(part.value, part);
    return part.value;
  }

  /** The unknown whose value this is, if it is just that. */
  partOf(value: Value): Part | undefined {
    return this.#owners.get(value);
  }

  /** Equal keys give one unknown. */
  unknown(key: string): Part {
    const id = this.idOf(key);
    return this.once(`unknown ${id}`, () => new Part(this, id, { usualTime: this.clock.time }));
  }

  /** Propositions that mention all that a value depends on. */
  #sourcesIn(value: Value): Proposition[] {
    return value.flatMap(({ when, shape }): Proposition[] => {
      if (shape.kind === "list")
        return [when, ...shape.members.flatMap(([isThere, member]) => [isThere, ...this.#sourcesIn(member)])];
      if (shape.kind === "record")
        return [when, ...[...shape.fields.values()].flatMap((field) => this.#sourcesIn(field))];
      if (shape.kind === "text")
        return [when, ...this.sourcesOf(shape.clock ? shape.moment(shape.clock.zone).during : shape.code)];
      return shape.kind === "number" ? [when, ...this.sourcesOf(shape.sum)] : [when];
    });
  }

  /** Has solutions checked against what really follows from some arguments. */
  learn(variable: Variable, args: Value[], follows: (values: unknown[]) => Proposition): void {
    variable.sources = args.flatMap((arg) => this.#sourcesIn(arg));
    this.checks.set(variable, ({ concrete }: Solution): Lemma[] => {
      const values = args.map(concrete);
      if (values.includes(undefined)) return [];
      // That an unknown array or object equals a known one could only be guessed.
      if (
        !values.every(
          (value) =>
            isPrimitive(value) ||
            value instanceof Fraction ||
            args.some((arg) => arg.some(({ shape }) => shape.kind === "known" && shape.value === value)),
        )
      )
        return [];
      return [
        {
          given: this.all(args.map((arg, index) => areSame(this, arg, known(values[index])))),
          follows: follows(values),
        },
      ];
    });
  }

  /** The result of a function that is not looked into, but that can be run on what a solution gives it. */
  applied(name: string, args: Value[], run?: (values: unknown[]) => unknown): Part {
    const result = this.unknown(`${name} ${args.map((arg) => this.keyOf(arg))}`);
    if (run && !this.checks.has(result.type))
      this.learn(result.type, args, (values) => areSame(this, result.value, known(run(values))));
    return result;
  }

  #stepInto(shape: Shape, key: string): Value {
    switch (shape.kind) {
      case "known":
        return known(memberAt(shape.value, key));
      case "record":
        return shape.fields.get(key) ?? MISSING;
      case "list": {
        const { members } = shape;
        if (key === "length") return always(amount(this.count(members.map(([isThere]) => isThere))));
        if (!/^(0|[1-9]\d*)$/.test(key)) return MISSING;
        return members.every(([isThere]) => isThere === TRUE)
          ? (members[+key]?.[1] ?? MISSING)
          : this.applied(`member ${key}`, [always(shape)]).value;
      }
      case "number":
        return MISSING;
      default:
        if (shape.kind === "text" && key !== "length") return MISSING;
        return (shape.of ?? this.unknown((shape as { key: string }).key)).child(key).value;
    }
  }

  count(propositions: Proposition[]): Linear {
    return propositions.map((when) => this.eitherSum(when, constant(1), constant(0))).reduce(sumOf, constant(0));
  }

  follow(start: Value, steps: readonly string[]): Value {
    return steps.reduce((value, key) => {
      const part = this.partOf(value);
      return part ? this.valueOfPart(part.child(key)) : this.map(value, (shape) => this.#stepInto(shape, key));
    }, start);
  }

  /** A value as it leaves formulas, with the nearest number for each fraction. */
  inexact(value: Value): Value {
    if (this.partOf(value)) return value;
    return value.flatMap(({ when, shape }) => {
      if (shape.kind === "known") return this.only(when, known(inexact(contextOf(Infinity), shape.value)));
      if (shape.kind === "number") return { when, shape: amount(nearest(this, shape.sum)) };
      if (shape.kind === "list")
        return {
          when,
          shape: {
            ...shape,
            members: shape.members.map(([isThere, member]) => [isThere, this.inexact(member)] as const),
          },
        };
      if (shape.kind !== "record") return { when, shape };
      return {
        when,
        shape: { ...shape, fields: new Map([...shape.fields].map(([key, field]) => [key, this.inexact(field)])) },
      };
    });
  }

  isPresent(value: Value): Proposition {
    return this.partOf(value)?.hasType(TYPES.false, TYPES.object) ?? this.whenAny(value);
  }
}
