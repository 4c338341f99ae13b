import { type Branch, literal, type Test } from "../../language/model/model.js";
import { DECISION, partsOf } from "../../language/model/reads.js";
import { Heap } from "../../language/values/heap.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { clockOf, type Frame, fork, type Holds, keptIn, memoOf, type Stored, storeOf } from "../evaluate/frame.js";
import { type MemoKey, recall } from "../evaluate/memo.js";
import type { Matcher, Matches, Program } from "../evaluate/program.js";
import { LoopPlanner, type LoopStep } from "../plan/loops.js";
import { plannerOf } from "../plan/planner.js";
import { type Route, routesOf } from "../plan/routes.js";
import { demand, type Relation } from "../scan/derive.js";
import { passOf } from "../scan/pass.js";
import { Scanner } from "../scan/scanner.js";
import { givenFacts } from "../scan/select.js";
import type { BetaMemory } from "./beta-memory.js";
import { Fact } from "./facts.js";
import { itemsOf } from "./lists.js";
import { Network } from "./network.js";
import { chainOf, nextMatch, refresh } from "./refresh.js";
import { bindingsOf, compareMatches, loadSlots, type Token } from "./tokens.js";
import { type Node, WorkingMemory } from "./working-memory.js";

/** Scans repeat the joins that their rules have in common. With more rules than this, it pays to keep the matches. */
const MAX_SCANS_OF_A_JOIN = 4;

const CALL_MEMORY: MemoKey<WorkingMemory> = {};

interface Matched extends Stored {
  workingMemory: WorkingMemory;
}

/** The second step of a rule, where sharing starts to save work. */
function sharedJoinOf(end: Node): Node {
  let node = end;
  while (node.parent?.parent?.parent) node = node.parent;
  return node;
}

function allMatches(memory: BetaMemory, frame: Frame): Token[] {
  refresh(chainOf(memory), fork(frame));
  return itemsOf(memory.visited).sort(compareMatches);
}

/** Answers the rules that have patterns, from the one network of the ruleset. */
export class ReteMatcher implements Matcher {
  readonly #routes = new Map<string, Map<Branch, Route>>();
  readonly #customDecisions = new Map<string, boolean>();

  constructor(readonly program: Program) {}

  /** The network, and its last node for each rule of a decision, derivation and action rule. Trees never ask for it. */
  readonly built = lazy(() => {
    const { model } = this.program;
    const network = new Network(this.program);
    const ends = new Map<object, Node>();
    for (const name in model.decisions) {
      for (const [branch, { rest }] of this.routes(name)) if (!branch.children) ends.set(branch, network.add(rest));
    }
    for (const rule of model.rules.filter(({ enabled }) => enabled)) {
      if (rule.actions) ends.set(rule, network.add(rule.when));
      for (const derive of rule.derives) ends.set(derive, network.add(rule.when, derive.value));
    }
    const users = new Map<Node, number>();
    for (const end of ends.values()) users.set(sharedJoinOf(end), (users.get(sharedJoinOf(end)) ?? 0) + 1);
    return { registry: network.registry, ends, users, plan: network.plan };
  });

  /** The plans of loops for single calls, and their closures. */
  readonly single = lazy(() => {
    const { model, reads } = this.program;
    return { planner: new LoopPlanner(model, reads, plannerOf(model, reads)), scanner: new Scanner(this.program) };
  });

  routes(decision: string): Map<Branch, Route> {
    const { model, reads } = this.program;
    return obtain(this.#routes, decision, () => routesOf(model.decisions[decision], reads));
  }

  route(branch: Branch, decision: string): { guard: Test; matches: Matches } | undefined {
    const route = this.routes(decision).get(branch);
    if (!route) return undefined;
    const rule = `${decision}/${branch.id}`;
    const fromNetwork = this.#networkMatches(branch, route, rule);
    // Kept matches need other decisions beforehand, when the tests that guard their user code have not been made.
    const readsDecisionWithUserCode = this.#readsUserCode(route.rest);
    const scan = lazy(() => {
      const loops = this.loopsOf(branch, decision);
      return loops && this.single().scanner.scanOf(loops);
    });
    const matches: Matches = (frame, firstOnly, take) => {
      const run = (readsDecisionWithUserCode || !storeOf(frame)) && scan();
      if (!run) return fromNetwork(frame, firstOnly, take);
      const visit = (): boolean => {
        take();
        return firstOnly;
      };
      run(frame, passOf(keptIn(frame), this.program.settings.limits, rule, undefined, visit));
    };
    return { guard: route.guard, matches };
  }

  hasMatch(condition: string): Holds {
    const { program } = this;
    const test: Test = { kind: "ref", name: condition, params: literal({}), at: "" };
    const rule = `$condition.${condition}`;
    const { planner, scanner } = this.single();
    const loops = planner.loopsOf(test, false);
    if (loops) {
      const scan = scanner.scanOf(loops);
      const { limits } = program.settings;
      return (frame) =>
        scan(
          fork(frame),
          passOf(storeOf(frame) ? [] : keptIn(frame), limits, rule, undefined, () => true),
        );
    }
    const find = this.apart([test], rule);
    return (frame) => find(frame)[0].length > 0;
  }

  /**
   * Makes the function that gives the matches of each of some conditions, in order. They have nodes and memories of
   * their own, so the shared network is left as it is, even half way through a change.
   */
  apart(tests: Test[], rule: string, program = this.program): (frame: Frame) => Fact[][][] {
    const network = new Network(program);
    const ends = tests.map((test) => network.add(test));
    return (frame) => {
      const workingMemory = this.#newMemory(frame);
      workingMemory.quota.rule = rule;
      return ends.map((end) => allMatches(workingMemory.betaMemoryOf(end), frame).map(bindingsOf));
    };
  }

  #relation(collection: string, frame: Frame): Relation {
    const { planner, scanner } = this.single();
    const pass = passOf(keptIn(frame), this.program.settings.limits, "");
    return demand(frame, pass, scanner.demandOf(planner.goal(collection)), []);
  }

  derived(collection: string, frame: Frame, inOrder: boolean): readonly unknown[] {
    const relation = this.#relation(collection, frame);
    return inOrder ? relation.inOrder : relation.facts;
  }

  #readsUserCode(part: unknown): boolean {
    return [...this.program.reads(part).keys].some(this.#callsUserCode);
  }

  /** Whether a root is a decision that may call user code, itself or through others. */
  readonly #callsUserCode = (root: string): boolean =>
    root.startsWith(DECISION) &&
    obtain(this.#customDecisions, root, () => {
      const { custom, keys } = this.program.reads(partsOf(this.program.modelOf(root.slice(DECISION.length))));
      return custom || [...keys].some(this.#callsUserCode);
    });

  /** The loops that answer a decision's rule in a single call. Undefined if the network does. */
  loopsOf(branch: Branch, decision: string): LoopStep[] | undefined {
    const { model, reads } = this.program;
    const { rest } = this.routes(decision).get(branch) as Route;
    const { ends, users } = this.built();
    const sharers = users.get(sharedJoinOf(ends.get(branch) as Node)) as number;
    const isShared = sharers > (reads(rest).custom ? 1 : MAX_SCANS_OF_A_JOIN) && !this.#readsUserCode(rest);
    // Only loops can ask for some of a derived collection.
    if (isShared && ![...reads(rest).matched].some((name) => model.collections[name].derived)) return undefined;
    const { bound, custom } = reads(branch.result);
    return this.single().planner.loopsOf(
      rest,
      custom || (bound.length > 0 && model.decisions[decision].mode !== "sum"),
    );
  }

  /** The session's, or else a new one on the input of the call. */
  #workingMemory(frame: Frame): WorkingMemory {
    return storeOf<Matched>(frame)?.workingMemory ?? recall(memoOf(frame), CALL_MEMORY, () => this.#newMemory(frame));
  }

  #newMemory(frame: Frame): WorkingMemory {
    const { model, settings } = this.program;
    return new WorkingMemory(settings.limits.matches, (name) => {
      const store = storeOf<Matched>(frame);
      if (store?.collections.has(name))
        return (itemsOf(store.workingMemory.source(name)) as Fact[]).map((fact) => fact.clone());
      const relation = model.collections[name]?.derived && !store ? this.#relation(name, frame) : undefined;
      const values = relation?.facts ?? givenFacts(frame, name);
      return values.map((value, index) =>
        relation && index >= relation.stated ? new Fact(value) : new Fact(value, index, name),
      );
    });
  }

  #networkMatches(branch: Branch, { rest }: Route, rule: string): Matches {
    const { program } = this;
    const roots = [...program.reads(rest).keys].filter(
      (root) => root === "$now" || root === "$params" || root.startsWith(DECISION),
    );
    const read = (root: string, frame: Frame): unknown =>
      root === "$now"
        ? clockOf(frame)
        : root === "$params"
          ? frame.params
          : program.valueOfDecision(root.slice(DECISION.length), frame);
    const end = lazy(() => this.built().ends.get(branch) as Node);

    return (frame, firstOnly, visit) => {
      const workingMemory = this.#workingMemory(frame);
      // Other decisions are worked out first, so that the network is never entered twice at once.
      const values = roots.map((root) => read(root, frame));
      for (const [index, root] of roots.entries()) workingMemory.observe(root, values[index]);
      workingMemory.quota.rule = rule;
      const node = end();
      const memory = workingMemory.betaMemoryOf(node);
      if (firstOnly) {
        memory.heap ??= new Heap(compareMatches);
        memory.state = memory.heap;
      }
      for (const match of firstOnly ? [nextMatch(chainOf(memory), fork(frame))] : allMatches(memory, frame)) {
        if (!match) return;
        loadSlots(match, node.width, frame.slots);
        visit();
      }
    };
  }
}
