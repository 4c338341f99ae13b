import type { Zone } from "../../values/zone.js";
import { type Context, contextOf } from "./context.js";
import type { TypeName } from "./values.js";

/** What one argument of a function must be. */
export interface Parameter<Value = unknown> {
  /** For messages, as in "number" or "ISO 8601 duration". */
  wanted: string;
  /** The JSON types that can fit. Absent if any can. */
  types?: readonly TypeName[];
  /** What the members of a list must be. */
  members?: Parameter;
  /** Gives null for a value that does not fit. It is not asked about one that is missing. */
  read(value: unknown, context: Context): Value | null;
  /** Does once, for a value that is written in the document, what `read` would do in each call. */
  prepare?(value: unknown, context: Context): unknown;
  /** Why a value that is written in the document does not fit, where `expected` does not say. */
  fault?(value: unknown): string | undefined;
  /** It must be written in the document. */
  fixedOnly?: boolean;
}

/**
 * The type of a result: a JSON type, a time or a list of strings, or else one that follows from the arguments: the
 * type that they have in common, that of the first, a member of it, or a list of its members or its entries.
 */
export type Gives = TypeName | "time" | "strings" | "common" | "first" | "member" | "members" | "entries";

/** One way to call a function. A function has one for each number of arguments at which its meaning differs. */
export interface Signature {
  parameters: readonly Parameter[];
  gives: Gives;
  /** Takes any values, and gives null for what it cannot work out. Arguments that were left out are undefined. */
  apply(context: Context, first?: unknown, second?: unknown, third?: unknown): unknown;
  /** How many arguments at the end may be left out. */
  optional?: number;
  /** It takes two or more arguments, as one list. */
  variadic?: boolean;
  /** Its arguments must be of one type. */
  alike?: boolean;
  /** It reads the clock. */
  timely?: boolean;
  /** It has an answer for a missing argument, and is never missing itself. */
  total?: boolean;
}

type Traits = Pick<Signature, "optional" | "variadic" | "alike" | "timely">;

function take<Value>(parameter: Parameter<Value> | undefined, value: unknown, context: Context): Value | null {
  return value === undefined || value === null ? (value as null) : (parameter as Parameter<Value>).read(value, context);
}

/** A signature whose result is missing unless every argument fits. */
export function define<A = never, B = never, C = never>(
  parameters: readonly [Parameter<A>?, Parameter<B>?, Parameter<C>?],
  gives: Gives,
  run: (context: Context, a: A, b: B, c: C) => unknown,
  traits?: Traits,
): Signature {
  const [first, second, third] = parameters;
  return {
    ...traits,
    parameters: parameters as readonly Parameter[],
    gives,
    apply(context, x, y, z) {
      const a = take(first, x, context);
      const b = take(second, y, context);
      const c = take(third, z, context);
      return a === null || b === null || c === null ? null : run(context, a, b, c);
    },
  };
}

/** What an argument must be. Each argument of a variadic function is a member of its list. */
export function parameterAt({ parameters, variadic }: Signature, index: number): Parameter {
  return variadic ? (parameters[0].members as Parameter) : parameters[index];
}

/** A value that is written in the document, in the form in which its parameter reads it fastest. */
export function prepared(parameter: Parameter, value: unknown, zone?: Zone): unknown {
  return value === null || !parameter.prepare ? value : parameter.prepare(value, contextOf(Infinity, zone));
}
