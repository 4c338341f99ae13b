import { conjuncts } from "../../language/model/conjuncts.js";
import type { Aggregate, Model, Path, Pattern, Test } from "../../language/model/model.js";
import { DECISION, type Reader } from "../../language/model/reads.js";
import { obtain } from "../../language/values/maps.js";
import { isPattern, reorder } from "./join-order.js";
import { absorb, allOf, namesBoundBy, patternOf } from "./patterns.js";
import { signature } from "./signature.js";
import type { GroupPlan, PatternPlan, Step } from "./steps.js";

type Branches = { body: Test; slots?: number[] }[];

function negation(body: Test): Test {
  return { kind: "not", body, at: "" };
}

export const bindsNames = (test: Test): boolean => namesBoundBy(test) > 0;

/** Whether an aggregate's result can depend on the order of its matches. */
export const seesOrder = ({ custom, fold, pick }: Omit<Aggregate, "over">): boolean =>
  custom || fold === "collect" || !!pick;

/** Plans a condition that starts with `width` names bound. If nothing will read its names by slot, they may move. */
export type Planner = (test: Test, width?: number, mayMove?: boolean) => Step[];

function matchOf({ source, slot, as, where }: Pattern): Test {
  return { kind: "match", source, slot, as, where, optional: false, at: "" };
}

export function plannerOf(model: Model, reads: Reader): Planner {
  const ids = new Map<string, number>();
  const named = new Map<string, GroupPlan>();
  const recursiveCollections = new Set(
    model.strata.flatMap((stratum) => (stratum.recursive ? stratum.collections : [])),
  );
  const readsRecursive = (part: unknown): boolean =>
    [...reads(part).matched].some((name) => recursiveCollections.has(name));

  function group(
    fold: GroupPlan["fold"],
    branches: Branches,
    width: number,
    binds = 0,
    aggregate?: Aggregate,
  ): GroupPlan {
    const { bound, custom } = reads(aggregate ?? branches);
    const mayMove = !binds;
    const outer = bound.filter(({ root }) => (root as number) < width);
    const plan: Omit<GroupPlan, "id"> = {
      kind: "group",
      fold,
      branches: branches.map(({ body, slots = [] }) => ({ steps: sequence(body, width, mayMove), slots })),
      width,
      binds,
      inputs: outer.map(({ root, steps }) => ({ root: root as number, steps })),
      seesFacts: outer.some((path) => (path as Path).isFact),
      aggregate: aggregate && Object.assign({}, aggregate, { over: undefined }),
      custom,
      recursive: /^(exists|any|union|reordered)$/.test(fold) && readsRecursive(branches),
    };
    return { ...plan, id: obtain(ids, signature(plan), () => ids.size) };
  }

  /** Asks whether a condition has a match. One pattern with its tests seldom needs a group. */
  function probe(kind: "exists" | "not", body: Test, width: number): Step {
    const parts = conjuncts(body);
    if (parts.length === 1 && parts[0].kind === "exists") return probe(kind, parts[0].body, width);
    const plan = group(kind, [{ body }], width);
    const [first, second, third] = plan.branches[0].steps;
    const single = first?.kind === "join" && !third && (!second || second.kind === "filter");
    // Where the answer is the same for every match, one count serves them all, and no search is made twice.
    const shared = (width > 0 || second) && !(plan.inputs.length || plan.custom || plan.recursive);
    if (!single || shared || typeof first.pattern.source !== "string") return { kind: "call", group: plan };
    first.pattern.tests.push(...(second?.tests ?? []));
    // A sorted index would change the order in which user code meets the facts.
    if (plan.custom) first.pattern.range = undefined;
    return { kind, pattern: first.pattern, recursive: plan.recursive };
  }

  function disjunction(parts: Test[], width: number): Step {
    // User code must wait for the branches before it to fail, but negation cannot take part in recursion.
    if (reads(parts).custom && !readsRecursive(parts)) return probe("not", allOf(parts.map(negation)), width);
    const branches = parts.map((body) => ({ body }));
    return { kind: "call", group: group("any", branches, width) };
  }

  /** The step for a condition with patterns, other than a plain match. */
  function stepOf(test: Test, width: number): Step {
    switch (test.kind) {
      case "sequence":
        return test;
      case "any":
        return disjunction(test.parts, width);
      case "every":
        return probe("not", allOf([matchOf(test), negation(test.must)]), width);
      case "match":
        return { kind: "call", group: group("optional", [{ body: matchOf(test), slots: [width] }], width, 1) };
      case "aggregate":
        return { kind: "call", group: group("aggregate", [{ body: test.over }], width, test.names.length, test) };
      case "union":
        if (test.names.length) return { kind: "call", group: group("union", test.branches, width, test.names.length) };
        return disjunction(
          test.branches.map(({ body }) => body),
          width,
        );
      case "ref": {
        const make = (): GroupPlan => group("exists", [{ body: model.conditions[test.name] }], 1);
        return { kind: "call", group: obtain(named, test.name, make), params: test.params };
      }
      default: {
        const { kind, body } = test as Test & { kind: "not" | "exists" };
        return probe(kind, body, width);
      }
    }
  }

  /** The parts of a `where` as tests that bind nothing. Those that need none of its names stay free to be hashed. */
  function enclose({ where, slot }: Pattern): Test[] {
    const outer: Test[] = [];
    const inner: Test[] = [];
    for (const test of where.flatMap(conjuncts)) {
      const { custom, patterns, bound } = reads(test);
      // A pattern is numbered after the names before it, and so stays with them.
      const isIndependent = !custom && !patterns && bound.every(({ root }) => (root as number) <= slot);
      (bindsNames(test) || (inner.length && !isIndependent) ? inner : outer).push(test);
    }
    return inner.length ? [...outer, { kind: "exists", body: allOf(inner), at: "" }] : outer;
  }

  /** User code, and a decision that may have some, runs only after all that is written before it. */
  function staysInPlace(test: Test): boolean {
    const { custom, keys } = reads(test);
    return custom || [...keys].some((key) => key.startsWith(DECISION));
  }

  function sequence(condition: Test, start = 0, mayMove = false): Step[] {
    const steps: Step[] = [];
    const patterns = new Map<number, PatternPlan>();
    let width = start;

    function addTree(test: Test): void {
      const { bound, custom } = reads(test);
      const last = bound.reduce(
        (most, { root }) => ((root as number) < width ? Math.max(most, root as number) : most),
        -1,
      );
      // A test that calls user code keeps its place, after all that is written before it.
      const pattern = custom ? undefined : patterns.get(last);
      if (pattern && absorb(pattern, test, width, reads, model)) return;
      const previous = steps.at(-1);
      if (previous?.kind === "filter") previous.tests.push(test);
      else steps.push({ kind: "filter", tests: [test] });
    }

    function add(test: Test): void {
      if (test.kind === "let") {
        steps.push({ kind: "let", value: test.value });
        width++;
      } else if (isPattern(test)) {
        const pattern = patternOf(test);
        patterns.set(width++, pattern);
        steps.push({ kind: "join", pattern });
      } else if (reads(test).patterns) {
        if (test.kind === "every" && typeof test.source !== "string") addTree(isListOrMissing(test.source));
        const step = stepOf(test, width);
        steps.push(step);
        if (step.kind === "call") width += step.group.binds;
      } else addTree(test);
    }

    function addRun(run: Test[], isAll: boolean): void {
      const first = width;
      const { tests = run, slots = [], kept = 0 } = reorder(run, width, reads, model) ?? {};
      const inPlace = tests === run || (mayMove && isAll) ? tests.length : kept;
      tests.slice(0, inPlace).forEach(add);
      if (inPlace === tests.length) return;
      const branch = { body: allOf(tests.slice(inPlace)), slots: slots.slice(width - first) };
      steps.push({ kind: "call", group: group("reordered", [branch], width, branch.slots.length) });
      width += branch.slots.length;
    }

    const tests = conjuncts(condition).flatMap((test) =>
      isPattern(test) ? [{ ...test, where: [] }, ...enclose(test)] : test,
    );
    let from = 0;
    for (const [index, test] of tests.entries()) {
      if (!staysInPlace(test)) continue;
      addRun(tests.slice(from, index), false);
      add(test);
      from = index + 1;
    }
    addRun(tests.slice(from), !from);
    return steps;
  }
  return sequence;
}

/** `hasAll []` holds for every array, and for nothing else. */
function isListOrMissing(left: Exclude<Pattern["source"], string>): Test {
  const test = { kind: "compare", left, custom: false, at: "" } as const;
  const parts: Test[] = [
    { ...test, op: "missing" },
    { ...test, op: "hasAll", right: { kind: "literal", literal: [] } },
  ];
  return { kind: "any", parts, at: "" };
}
