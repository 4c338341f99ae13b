import type { DecisionModel, Expression, Model, Path, Test, Variable } from "./model.js";
import { operators } from "./operators.js";

/** What a part of the model depends on, through the named conditions that it uses. */
export interface Reads {
  /** Roots read as plain paths: keys of the input, `$now`, `$params`, and `$decision.NAME` for each decision. */
  keys: Set<string>;
  /** Collections that patterns range over. */
  matched: Set<string>;
  /** Those of `matched` where one more fact can undo a match. */
  negated: Set<string>;
  /** Its own paths that start at a bound name. */
  bound: (Path | Variable)[];
  /** It can have many matches, or looks at facts: it is not a tree. */
  patterns: boolean;
  /** It calls user code. */
  custom: boolean;
  /** Where it computes a path, and so may read anything. */
  dynamic?: string;
  /** How many parts it has with its named conditions written out. */
  size: number;
}

export type Reader = (part: unknown) => Reads;

export const DECISION = "$decision.";

/** All that a decision evaluates. Its `meta` is the author's JSON, which could pass for a part. */
export function partsOf({ branches, fallback, offset, limit }: DecisionModel): unknown[] {
  return [branches, fallback, offset, limit];
}

function rootKey({ root, steps }: Path | Variable): string {
  return root === "$decision" ? DECISION + steps[0] : root === "$nowMs" ? "$now" : (root as string);
}

/** Makes a function that finds what any part of a model reads, or any list or object of parts. */
export function readerOf({ conditions }: Model): Reader {
  const named = new Map<string, Reads>();
  const nothing = (): Reads => ({
    keys: new Set(),
    matched: new Set(),
    negated: new Set(),
    bound: [],
    patterns: false,
    custom: false,
    size: 0,
  });

  function include(name: string, into: Reads, negated: boolean): void {
    let reads = named.get(name);
    if (!reads) {
      // Stored before it is filled, so that a document with a cycle can still be checked.
      reads = nothing();
      named.set(name, reads);
      visit(conditions[name], reads, false);
    }
    for (const key of reads.keys) into.keys.add(key);
    for (const key of reads.matched) into.matched.add(key);
    for (const key of negated ? reads.matched : reads.negated) into.negated.add(key);
    into.patterns ||= reads.patterns;
    into.custom ||= reads.custom;
    into.dynamic ??= reads.dynamic;
    into.size += reads.size;
  }

  function visit(part: unknown, into: Reads, underNegation: boolean): void {
    if (typeof part !== "object" || part === null) return;
    const node = part as Test | Expression;
    const { kind } = node;
    const negated =
      underNegation ||
      kind === "not" ||
      kind === "every" ||
      kind === "aggregate" ||
      (kind === "match" && node.optional);
    into.size++;
    if (kind === "literal") return;
    if ("custom" in node && node.custom) into.custom = true;
    else if (kind === "compare" && operators[node.op]?.timely) into.keys.add("$now");
    if (kind === "path" || kind === "variable") {
      if (typeof node.root === "number") into.bound.push(node);
      else if (node.root !== null && node.root !== "$const") into.keys.add(rootKey(node));
    } else if (kind === "match" || kind === "every") {
      into.patterns = true;
      if (typeof node.source === "string") {
        into.matched.add(node.source);
        if (negated) into.negated.add(node.source);
      }
    } else if (kind === "aggregate" || (kind === "union" && node.names.length)) into.patterns = true;
    else if (kind === "lookup" && node.scope && !node.known) into.dynamic ??= node.at;
    else if (kind === "ref") include(node.name, into, negated);
    for (const child of Object.values(node)) visit(child, into, negated);
  }

  return (part) => {
    const reads = nothing();
    visit(part, reads, false);
    return reads;
  };
}
