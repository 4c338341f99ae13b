import { add, compareExact, type Exact, isExact, multiply, subtract } from "../../values/fraction.js";
import { plain } from "../../values/intake.js";
import { isPrimitive, keysOf } from "../../values/json.js";
import { countWhile } from "../../values/sorted.js";
import { type Context, spend } from "./context.js";
import { preparable } from "./parameters.js";
import type { Parameter } from "./signature.js";
import { numberIn } from "./text.js";
import { compareMoments, type Moment, momentOf } from "./times.js";
import { isRecord } from "./values.js";

/** An object whose keys are numbers or times, with its entries in the order of those. */
export class Scale<Edge> {
  constructor(
    readonly order: unknown,
    readonly edges: readonly Edge[],
    readonly keys: readonly string[],
    readonly values: readonly unknown[],
  ) {}
}

/** The objects of documents, which never change, with the scale that each has been read as. */
const written = /* @__PURE__ */ new WeakMap<object, Scale<unknown> | null>();

/** Notes that a value is written in a document, so that a scale at any depth in it is sorted only once. */
export function asWritten<T>(value: T): T {
  if (isPrimitive(value) || written.has(value as object)) return value;
  written.set(value as object, null);
  for (const member of Object.values(value as object)) asWritten(member);
  return value;
}

function scaleOf<Edge>(
  expected: string,
  edgeOf: (key: string, context: Context) => Edge | null,
  order: (a: Edge, b: Edge) => number,
): Parameter<Scale<Edge>> {
  return preparable({
    wanted: expected,
    types: ["object"],
    read(value, context) {
      if (value instanceof Scale) return value;
      if (!isRecord(value)) return null;
      const known = written.get(value);
      if (known?.order === order) return known as Scale<Edge>;
      const entries = keysOf(value).map((key) => ({ key, edge: edgeOf(key, context) as Edge }));
      if (known === undefined) spend(context, entries.length);
      if (entries.some(({ edge }) => edge === null)) return null;
      entries.sort((a, b) => order(a.edge, b.edge));
      const scale = new Scale(
        order,
        entries.map(({ edge }) => edge),
        entries.map(({ key }) => key),
        entries.map(({ key }) => plain(value[key])),
      );
      if (known === null) written.set(value, scale);
      return scale;
    },
  });
}

export const BRACKETS = /* @__PURE__ */ scaleOf("object whose keys are numbers", numberIn, (a, b) => a - b);
export const DATED = /* @__PURE__ */ scaleOf("object whose keys are times", momentOf, (a, b) => a.instant - b.instant);

/** The place of the greatest key that is at most the number, or -1. */
export function bracketOf({ edges }: Scale<number>, number: Exact): number {
  return countWhile(edges, (edge) => compareExact(edge, number) <= 0) - 1;
}

/** The place of the least key that is at least the number. */
export function ceilingOf({ edges }: Scale<number>, number: Exact): number {
  return countWhile(edges, (edge) => compareExact(edge, number) < 0);
}

/** The place of the latest key that is not after the time, or -1. */
export function periodOf({ edges }: Scale<Moment>, time: Moment): number {
  return countWhile(edges, (edge) => compareMoments(edge, time) <= 0) - 1;
}

export function valueAt({ values }: Scale<unknown>, place: number): unknown {
  return place < 0 ? null : (values[place] ?? null);
}

/** Each rate times the part of the amount between its key and the next. */
export function marginal(context: Context, { edges, values }: Scale<number>, amount: Exact): Exact | null {
  spend(context, edges.length);
  if (!values.every(isExact)) return null;
  let sum: Exact | null = 0;
  for (let index = 0; sum !== null && index < edges.length && compareExact(amount, edges[index]) > 0; index++) {
    const isFull = index + 1 < edges.length && compareExact(amount, edges[index + 1]) > 0;
    const part = subtract(isFull ? edges[index + 1] : amount, edges[index]);
    const due = part === null ? part : multiply(part, values[index]);
    sum = due === null ? due : add(sum, due);
  }
  return sum;
}
