import { conjuncts } from "../../language/model/conjuncts.js";
import type { Expression, Model, Term, Test } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { DECISION, type Reader } from "../../language/model/reads.js";
import type { Settings } from "../../language/model/settings.js";
import { isArray } from "../../language/values/json.js";
import { appendTo, obtain } from "../../language/values/maps.js";
import { sidesOf } from "./patterns.js";
import { signature } from "./signature.js";

/** The positions of rules, in order, or a fork on the value of one subject. It is plain JSON. */
export type IndexNode = number[] | IndexFork;

export interface IndexFork {
  subject: number;
  /** With a pivot, the cases are `true` for a number below it and `false` for any other value. */
  pivot?: number;
  cases: [value: unknown, node: IndexNode][];
  /** The rules that this fork says nothing about. */
  rest: IndexNode;
}

export interface RuleIndex {
  subjects: Expression[];
  root: IndexNode;
}

/** What a rule demands of one subject: one of some values, or else a number in a closed range. */
interface Demand {
  values?: readonly unknown[];
  low?: number;
  high?: number;
}

interface Candidate {
  position: number;
  /** By the number of the subject. */
  demands: (Demand | undefined)[];
  /** How many times lists of values have multiplied it so far. */
  copies: number;
}

interface Host {
  model: Model;
  reads: Reader;
  settings: Settings;
}

const WORTH_A_FORK = 6;
const MAX_COPIES = 64;
const MAX_DEPTH = 40;

const OPERATORS: Record<string, string> = { "==": "eq", in: "in", "<": "lt", "<=": "lte", ">": "gt", ">=": "gte" };

/** A test as its subject, an operator and the other side. */
function partsOf(test: Test): [Expression | undefined, string, (Expression | Term)?] {
  if (test.kind === "compare") return [test.left, test.custom || test.ignoreCase ? "" : test.op, test.right];
  if (test.kind === "formula" && test.term.kind === "call" && test.term.args[1]?.kind === "literal") {
    // The nearest number is on the same side of a bound as the fraction, or on the bound.
    const { name, args } = test.term;
    const isOrdered = typeof test.term.args[1].literal === "number" || name === "==" || name === "in";
    return [{ kind: "calculated", term: args[0] }, (isOrdered && OPERATORS[name]) || "", args[1]];
  }
  const sides = sidesOf(test);
  const [subject, other] = sides[0]?.kind === "literal" ? sides.reverse() : sides;
  return [subject, "eq", other];
}

/** Reading a collection or another decision can fail, and user code must be guarded, so those wait for their turn. */
function canBeReadEarly(subject: Expression, { model, reads, settings }: Host): boolean {
  if (subject.kind !== "calculated" && subject.kind !== "path" && (subject.kind !== "variable" || subject.fallback))
    return false;
  const { keys, bound, custom, dynamic } = reads(subject);
  const waits = (key: string): boolean =>
    key.startsWith(DECISION) || key in model.collections || !!settings.deferred?.includes(key);
  return !bound.length && !custom && !dynamic && ![...keys].some(waits);
}

/** The subject of a test and its demand on it, where the test makes one that can be looked up. */
function demandOf(test: Test, model: Model): [Expression, Demand] | undefined {
  const [subject, op, other] = partsOf(test);
  const value = fixedValue(other, model);
  if (value === undefined || !subject) return undefined;
  if (op === "gt" || op === "gte") return [subject, { low: value as number }];
  if (op === "lt" || op === "lte") return [subject, { high: value as number }];
  const values = op !== "eq" && isArray(value) ? value : [value];
  if (op === "between") return [subject, { low: values[0] as number, high: values[1] as number }];
  const listed = (op === "eq" || op === "in") && values.length <= MAX_COPIES;
  return listed && values.every((member) => typeof member !== "object")
    ? [subject, { values: [...new Set(values)] }]
    : undefined;
}

function forkOn(subject: number, candidates: Candidate[], open: number[], depth: number): IndexFork | undefined {
  const bounds: number[] = [];
  let hasValues = false;
  for (const { demands } of candidates) {
    const { values, low = -Infinity, high = Infinity } = demands[subject] ?? {};
    hasValues ||= !!values;
    if (low > -Infinity) bounds.push(low);
    if (high < Infinity) bounds.push(high);
  }
  const pivot = hasValues ? undefined : Float64Array.from(bounds).sort()[bounds.length >> 1];
  const cases = new Map<unknown, Candidate[]>();
  const rest: Candidate[] = [];
  for (const candidate of candidates) {
    const { values, low = -Infinity, high = Infinity } = candidate.demands[subject] ?? {};
    const copies = candidate.copies * (values?.length ?? 1);
    if (pivot !== undefined && (high < pivot || low >= pivot)) appendTo(cases, high < pivot, candidate);
    else if (!values || copies > MAX_COPIES) rest.push(candidate);
    else for (const value of values) appendTo(cases, value, values.length > 1 ? { ...candidate, copies } : candidate);
  }
  const largest = hasValues ? 0 : Math.max(...[...cases.values()].map(({ length }) => length));
  if (rest.length === candidates.length || largest === candidates.length) return undefined;
  const left = hasValues ? open.filter((other) => other !== subject) : open;
  return {
    subject,
    pivot,
    cases: [...cases].map(([value, some]) => [value, nodeOf(some, left, depth + 1)]),
    rest: nodeOf(rest, open, depth + 1),
  };
}

/** `open` are the subjects whose values are not settled yet. */
function nodeOf(candidates: Candidate[], open: number[], depth: number): IndexNode {
  // The subject that most rules ask about goes first, and a value narrows more than a range.
  const scores = (depth < MAX_DEPTH && candidates.length >= WORTH_A_FORK ? open : []).map((subject) => {
    let score = 0;
    for (const { demands } of candidates) if (demands[subject]) score += demands[subject].values ? 1.1 : 1;
    return { subject, score };
  });
  for (const { subject, score } of scores.sort((a, b) => b.score - a.score).slice(0, 3)) {
    const fork = score >= WORTH_A_FORK && forkOn(subject, candidates, open, depth);
    if (fork) return fork;
  }
  return candidates.map(({ position }) => position);
}

/** Sorts rules by what their conditions demand of the input. Undefined where that would narrow nothing. */
export function indexRules(conditions: Test[], host: Host): RuleIndex | undefined {
  if (conditions.length < WORTH_A_FORK * 2) return undefined;
  const subjects: Expression[] = [];
  const numbers = new Map<unknown, number>();
  const candidates = conditions.map((condition, position): Candidate => {
    const demands: Candidate["demands"] = [];
    for (const test of conjuncts(condition)) {
      const [subject, demand] = demandOf(test, host.model) ?? [];
      if (!subject) continue;
      const find = (): number =>
        obtain(numbers, signature(subject), () => (canBeReadEarly(subject, host) ? subjects.push(subject) - 1 : -1));
      // The cells of a column share their subject, which is then spelt out once.
      const number = obtain(numbers, "term" in subject ? subject.term : subject, find);
      if (number < 0) continue;
      const { values, low, high } = { ...demands[number], ...demand };
      demands[number] = { values, low, high };
    }
    return { position, demands, copies: 1 };
  });
  // Rules that each read a path of their own would make as many subjects.
  const uses = subjects.map(() => 0);
  for (const { demands } of candidates) for (const subject in demands) uses[subject]++;
  const root = nodeOf(
    candidates,
    [...uses.keys()].filter((subject) => uses[subject] >= WORTH_A_FORK),
    0,
  );
  return isArray(root) ? undefined : { subjects, root };
}
