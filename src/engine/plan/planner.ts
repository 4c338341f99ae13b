import type { Aggregate, Model, Pattern, Test } from "../../language/model/model.js";
import type { Reader } from "../../language/model/reads.js";
import { obtain } from "../../language/values/maps.js";
import { absorb, conjuncts } from "./patterns.js";
import { signature } from "./signature.js";
import type { GroupPlan, PatternPlan, Step } from "./steps.js";

type Branches = { body: Test; slots?: number[] }[];

export function allOf(parts: Test[]): Test {
  return { kind: "all", parts, at: "" };
}

function negation(body: Test): Test {
  return { kind: "not", body, at: "" };
}

export function bindsNames(test: Test): boolean {
  return test.kind === "let" || test.kind === "match" || ("names" in test && test.names.length > 0);
}

function matchOf({ source, slot, as, where }: Pattern): Test {
  return { kind: "match", source, slot, as, where, optional: false, at: "" };
}

/** Makes the function that plans a condition which starts with no names bound. */
export function plannerOf(model: Model, reads: Reader): (test: Test) => Step[] {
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
    const plan: Omit<GroupPlan, "id"> = {
      kind: "group",
      fold,
      branches: branches.map(({ body, slots = [] }) => ({ steps: sequence(body, width), slots })),
      width,
      binds,
      inputs: bound.flatMap(({ root, steps }) => ((root as number) < width ? [{ root: root as number, steps }] : [])),
      aggregate: aggregate && Object.assign({}, aggregate, { over: undefined }),
      custom,
      recursive: (fold === "exists" || fold === "any" || fold === "union") && readsRecursive(branches),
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
      const independent = (): boolean =>
        !reads(test).custom && reads(test).bound.every(({ root }) => (root as number) <= slot);
      (bindsNames(test) || (inner.length && !independent()) ? inner : outer).push(test);
    }
    return inner.length ? [...outer, { kind: "exists", body: allOf(inner), at: "" }] : outer;
  }

  function sequence(condition: Test, start: number): Step[] {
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
      } else if (test.kind === "match" && !test.optional) {
        const pattern = { source: test.source, slot: width++, constants: [], filters: [], keys: [], tests: [] };
        patterns.set(pattern.slot, pattern);
        steps.push({ kind: "join", pattern });
        enclose(test).forEach(add);
      } else if (reads(test).patterns) {
        if (test.kind === "every" && typeof test.source !== "string") addTree(isListOrMissing(test.source));
        const step = stepOf(test, width);
        steps.push(step);
        if (step.kind === "call") width += step.group.binds;
      } else addTree(test);
    }

    conjuncts(condition).forEach(add);
    return steps;
  }

  return (test) => sequence(test, 0);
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
