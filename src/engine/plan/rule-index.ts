import type { Expression, Model, Path, Test } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { isArray } from "../../language/values/json.js";
import { appendTo, obtain } from "../../language/values/maps.js";
import { conjuncts, sidesOf } from "./patterns.js";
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
  low: number;
  high: number;
}

interface Candidate {
  position: number;
  demands: Map<number, Demand>;
  /** How many times lists of values have multiplied it so far. */
  copies: number;
}

const WORTH_A_FORK = 6;
const MAX_COPIES = 64;
const MAX_DEPTH = 40;

/** The subject of a test and its demand on it, where the test makes one that can be looked up. */
function demandOf(test: Test, model: Model): [Expression, Partial<Demand>] | undefined {
  const sides = test.kind === "compare" ? [test.left, test.right] : sidesOf(test);
  const [subject, other] = sides[0]?.kind === "literal" ? sides.reverse() : sides;
  const value = fixedValue(other, model);
  if (value === undefined || !(subject?.kind === "path" || (subject?.kind === "variable" && !subject.fallback))) return;
  // Reading a collection, a named formula or another decision can fail, so it must wait for its turn.
  const { root } = subject;
  if (typeof root !== "string" || root === "$decision" || root === "$formula" || root in model.collections) return;
  const op = test.kind !== "compare" ? "eq" : test.custom || test.ignoreCase ? "" : test.op;
  if (op === "gt" || op === "gte") return [subject, { low: value as number }];
  if (op === "lt" || op === "lte") return [subject, { high: value as number }];
  const values = op !== "eq" && isArray(value) ? value : [value];
  if (op === "between") return [subject, { low: values[0] as number, high: values[1] as number }];
  const listed = (op === "eq" || op === "in") && values.length <= MAX_COPIES;
  return listed && values.every((member) => typeof member !== "object")
    ? [subject, { values: [...new Set(values)] }]
    : undefined;
}

function forkOn(subject: number, candidates: Candidate[], depth: number): IndexFork | undefined {
  const demands = candidates.flatMap((candidate) => candidate.demands.get(subject) ?? []);
  const bounds = demands.flatMap(({ values, low, high }) => (values ? [] : [low, high])).filter(Number.isFinite);
  const pivot = demands.some(({ values }) => values) ? undefined : bounds.sort((a, b) => a - b)[bounds.length >> 1];
  const cases = new Map<unknown, Candidate[]>();
  const rest: Candidate[] = [];
  for (const candidate of candidates) {
    const { values, low = -Infinity, high = Infinity } = candidate.demands.get(subject) ?? {};
    const copies = candidate.copies * (values?.length ?? 1);
    if (pivot !== undefined && (high < pivot || low >= pivot)) appendTo(cases, high < pivot, candidate);
    else if (!values || copies > MAX_COPIES) rest.push(candidate);
    else {
      const demands = new Map(candidate.demands);
      demands.delete(subject);
      for (const value of values) appendTo(cases, value, { position: candidate.position, demands, copies });
    }
  }
  const largest = pivot === undefined ? 0 : Math.max(...[...cases.values()].map(({ length }) => length));
  if (rest.length === candidates.length || largest === candidates.length) return undefined;
  return {
    subject,
    pivot,
    cases: [...cases].map(([value, some]) => [value, nodeOf(some, depth + 1)]),
    rest: nodeOf(rest, depth + 1),
  };
}

function nodeOf(candidates: Candidate[], depth: number): IndexNode {
  // The subject that most rules ask about goes first, and a value narrows more than a range.
  const scores = new Map<number, number>();
  for (const { demands } of depth < MAX_DEPTH ? candidates : []) {
    for (const [subject, { values }] of demands) scores.set(subject, (scores.get(subject) ?? 0) + (values ? 1.1 : 1));
  }
  for (const [subject, score] of [...scores].sort((a, b) => b[1] - a[1]).slice(0, 3)) {
    const fork = score >= WORTH_A_FORK && forkOn(subject, candidates, depth);
    if (fork) return fork;
  }
  return candidates.map(({ position }) => position);
}

/** Sorts rules by what their conditions demand of the input. Undefined where that would narrow nothing. */
export function indexRules(conditions: Test[], model: Model, deferred: unknown[] = []): RuleIndex | undefined {
  if (conditions.length < WORTH_A_FORK * 2) return undefined;
  const subjects: Expression[] = [];
  const numbers = new Map<string, number>();
  const candidates = conditions.map((condition, position): Candidate => {
    const demands = new Map<number, Demand>();
    for (const test of conjuncts(condition)) {
      const [subject, demand] = demandOf(test, model) ?? [];
      if (!subject || deferred.includes((subject as Path).root)) continue;
      const number = obtain(numbers, signature(subject), () => subjects.push(subject) - 1);
      demands.set(number, { low: -Infinity, high: Infinity, ...demands.get(number), ...demand });
    }
    return { position, demands, copies: 1 };
  });
  const root = nodeOf(candidates, 0);
  return isArray(root) ? undefined : { subjects, root };
}
