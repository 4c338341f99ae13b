import { signatureOf } from "./functions/table.js";
import type { DecisionModel, Expression, Model, Path, Pattern, Term, Test, Variable } from "./model.js";
import { operators } from "./operators.js";

/** What a part of the model depends on, through the named conditions and formulas that it uses. */
export interface Reads {
  /** Roots read as plain paths: keys of the input, `$now`, `$params`, and `$decision.NAME` for each decision. */
  keys: Set<string>;
  /** Collections that patterns range over. */
  matched: Set<string>;
  /** Those patterns, and for each whether one more fact can undo a match. */
  negates: Map<Pattern, boolean>;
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
  if (root === "$input") return steps[0];
  return root === "$decision" ? DECISION + steps[0] : root === "$nowMs" ? "$now" : (root as string);
}

function addPattern(pattern: Pattern, { matched, negates }: Reads, negated: boolean): void {
  matched.add(pattern.source as string);
  negates.set(pattern, negated || !!negates.get(pattern));
}

/** Makes a function that finds what any part of a model reads, or any list or object of parts. */
export function readerOf({ conditions, formulas }: Model): Reader {
  const named = new Map<Test | Term, Reads>();
  const nothing = (): Reads => ({
    keys: new Set(),
    matched: new Set(),
    negates: new Map(),
    bound: [],
    patterns: false,
    custom: false,
    size: 0,
  });

  /** Adds what any reader of a named part depends on, and gives all that the part reads. */
  function include(body: Test | Term, into: Reads): Reads {
    let reads = named.get(body);
    if (!reads) {
      // Stored before it is filled, so that a document with a cycle can still be checked.
      reads = nothing();
      named.set(body, reads);
      visit(body, reads, false);
    }
    for (const key of reads.keys) into.keys.add(key);
    into.custom ||= reads.custom;
    into.dynamic ??= reads.dynamic;
    return reads;
  }

  function includeCondition(name: string, into: Reads, negated: boolean): void {
    const reads = include(conditions[name], into);
    for (const [pattern, negates] of reads.negates) addPattern(pattern, into, negated || negates);
    into.patterns ||= reads.patterns;
    into.size += reads.size;
  }

  function visitPath(path: Path | Variable, into: Reads): void {
    const { root, steps } = path;
    if (typeof root === "number") into.bound.push(path);
    else if (root === "$formula") include(formulas[steps[0]]?.term, into);
    else if (root === "$input" && (steps[0] ?? DECISION).startsWith(DECISION)) into.dynamic ??= path.at;
    else if (root !== null && root !== "$const") into.keys.add(rootKey(path));
  }

  function visit(part: unknown, into: Reads, underNegation: boolean): void {
    if (typeof part !== "object" || part === null) return;
    const node = part as Test | Expression | Term;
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
    else if (kind === "call" && signatureOf(node).timely) into.keys.add("$now");
    if (kind === "path" || kind === "variable") visitPath(node, into);
    else if (kind === "invoke") include(formulas[node.name]?.term, into);
    // A formula takes the answer of a condition whole, as a plain path takes a collection.
    else if (kind === "condition") for (const key of include(conditions[node.name], into).matched) into.keys.add(key);
    else if (kind === "match" || kind === "every") {
      into.patterns = true;
      if (typeof node.source === "string") addPattern(node, into, negated);
    } else if (kind === "aggregate" || kind === "sequence" || (kind === "union" && node.names.length))
      into.patterns = true;
    else if (kind === "lookup" && node.scope && !node.known) into.dynamic ??= node.at;
    else if (kind === "ref") includeCondition(node.name, into, negated);
    // Only an explanation works out `otherwise`.
    const { otherwise } = node as Test;
    for (const child of kind === "formula" ? [node.term] : Object.values(node))
      if (child !== otherwise) visit(child, into, negated);
  }

  return (part) => {
    const reads = nothing();
    visit(part, reads, false);
    return reads;
  };
}
