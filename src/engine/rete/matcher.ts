import { type Branch, literal, type Test } from "../../language/model/model.js";
import { DECISION, partsOf } from "../../language/model/reads.js";
import { Heap } from "../../language/values/heap.js";
import { plain } from "../../language/values/intake.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { step } from "../../language/values/path.js";
import { clockOf, type Frame, factsOf, fork, type Holds, memoOf } from "../evaluate/frame.js";
import { type MemoKey, recall } from "../evaluate/memo.js";
import type { Matcher, Matches, Program } from "../evaluate/program.js";
import { type Route, routesOf } from "../plan/routes.js";
import type { Pass, Scan } from "../scan/pass.js";
import { canScan, scannerOf } from "../scan/scanner.js";
import { itemsOf } from "./lists.js";
import { Network } from "./network.js";
import { chainOf, nextMatch, refresh } from "./refresh.js";
import { compareMatches, loadSlots } from "./tokens.js";
import { type Node, WorkingMemory } from "./working-memory.js";

/** A scan recurses once for each step, and writes named conditions out. */
const MAX_SCANNED_SIZE = 1000;
/** Scans repeat the joins that their rules have in common. With more rules than this, it pays to keep the matches. */
const MAX_SCANS_OF_A_JOIN = 4;

/** A session leaves its working memory in the memo, under this key. */
export const SESSION_MEMORY: MemoKey<WorkingMemory> = {};
const CALL_MEMORY: MemoKey<WorkingMemory> = {};
const SCAN_CACHE: MemoKey<Pass["cache"]> = {};

/** The second step of a rule, where sharing starts to save work. */
function sharedJoinOf(end: Node): Node {
  let node = end;
  while (node.parent?.parent?.parent) node = node.parent;
  return node;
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
    return { registry: network.registry, ends, users, plan: network.plan, scanner: scannerOf(this.program) };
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
    const readsDecisionWithUserCode = [...this.program.reads(route.rest).keys].some(this.#callsUserCode);
    const scan = lazy(() => this.#scanOf(branch, route, readsDecisionWithUserCode));
    const matches: Matches = (frame, firstOnly, take) => {
      const memo = memoOf(frame);
      const run = (readsDecisionWithUserCode || !memo.get(SESSION_MEMORY)) && scan();
      if (!run) return fromNetwork(frame, firstOnly, take);
      const visit = (): boolean => {
        take();
        return firstOnly;
      };
      const cache = recall(memo, SCAN_CACHE, () => []);
      run(frame, { cache, allowance: this.program.settings.limits.matches, rule, visit });
    };
    return { guard: route.guard, matches };
  }

  hasMatch(condition: string): Holds {
    const { program } = this;
    const test: Test = { kind: "ref", name: condition, params: literal({}), at: "" };
    // The shared network may be half way through a change, so this has nodes and memories of its own.
    const network = new Network(program);
    const steps = network.plan(test);
    const rule = `$condition.${condition}`;
    if (program.reads(test).size <= MAX_SCANNED_SIZE && canScan(steps)) {
      const scan = scannerOf(program)(steps);
      return (frame) =>
        scan(fork(frame), { cache: [], allowance: program.settings.limits.matches, rule, visit: () => true });
    }
    const end = network.add(test);
    return (frame) => {
      const workingMemory = this.#newMemory(frame);
      workingMemory.quota.rule = rule;
      const memory = workingMemory.betaMemoryOf(end);
      refresh(chainOf(memory), fork(frame));
      return !!memory.visited.first;
    };
  }

  /** Whether a root is a decision that may call user code, itself or through others. */
  readonly #callsUserCode = (root: string): boolean =>
    root.startsWith(DECISION) &&
    obtain(this.#customDecisions, root, () => {
      const { custom, keys } = this.program.reads(partsOf(this.program.modelOf(root.slice(DECISION.length))));
      return custom || [...keys].some(this.#callsUserCode);
    });

  #scanOf(branch: Branch, { rest }: Route, forced: boolean): Scan | false {
    const { ends, users, plan, scanner } = this.built();
    const { size, custom } = this.program.reads(rest);
    const sharers = users.get(sharedJoinOf(ends.get(branch) as Node)) as number;
    const steps = size <= MAX_SCANNED_SIZE && (forced || sharers <= (custom ? 1 : MAX_SCANS_OF_A_JOIN)) && plan(rest);
    return steps && canScan(steps) && scanner(steps);
  }

  /** The session's, or else a new one on the input of the call. */
  #workingMemory(frame: Frame): WorkingMemory {
    const memo = memoOf(frame);
    return memo.get(SESSION_MEMORY) ?? recall(memo, CALL_MEMORY, () => this.#newMemory(frame));
  }

  #newMemory({ input }: Frame): WorkingMemory {
    return new WorkingMemory(this.program.settings.limits.matches, (name) => factsOf(plain(step(input, name)), name));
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
      } else refresh(chainOf(memory), fork(frame));
      const found = firstOnly
        ? [nextMatch(chainOf(memory), fork(frame))]
        : itemsOf(memory.visited).sort(compareMatches);
      for (const match of found) {
        if (!match) return;
        loadSlots(match, node.width, frame.slots);
        visit();
      }
    };
  }
}
