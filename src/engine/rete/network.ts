import type { Expression, Test } from "../../language/model/model.js";
import { compileInterval, compileKey } from "../evaluate/join-keys.js";
import type { Program } from "../evaluate/program.js";
import { allOf } from "../plan/patterns.js";
import { type Planner, plannerOf } from "../plan/planner.js";
import { signature } from "../plan/signature.js";
import { bindsOf, type GroupPlan, type PatternStep, type Step } from "../plan/steps.js";
import { buildAlpha } from "./build-alpha.js";
import { HashJoin } from "./hash-join.js";
import { NodeRegistry, type Role } from "./node-registry.js";
import { call } from "./nodes/call.js";
import { collector } from "./nodes/collector.js";
import { existence } from "./nodes/existence.js";
import { foldOf } from "./nodes/folds.js";
import { join } from "./nodes/join.js";
import { members } from "./nodes/members.js";
import { sequence } from "./nodes/sequence.js";
import { binding, entry, filter, top } from "./nodes/simple.js";
import { type SubqueryNode, subquery } from "./nodes/subquery.js";
import { terminal } from "./nodes/terminal.js";
import type { Node, NodeKind } from "./working-memory.js";

/** A node that is about to be made. */
interface Draft {
  behaviour: NodeKind;
  /** The parts of the model that the node evaluates. */
  evaluates?: unknown;
  /** What feeds it besides its parent. */
  inputs?: number[];
}

/** Builds the nodes of a ruleset, each once however many rules need it. Nothing changes them afterwards. */
export class Network {
  readonly registry = new NodeRegistry();
  readonly plan: Planner;

  constructor(readonly program: Program) {
    this.plan = plannerOf(program.model, program.reads);
  }

  /** Adds a condition, and gives the node where its matches arrive. That node watches what `result` reads. */
  add(test: Test, result?: Expression): Node {
    const start = this.registry.share("", () => this.#node({ kind: "start" }, null, 0, { behaviour: top }));
    const [last, width] = this.#chain(start, this.plan(test));
    return this.#node({ kind: "end" }, last, width, { behaviour: terminal, evaluates: result });
  }

  #node(role: Role, parent: Node | null, width: number, { behaviour, evaluates, inputs = [] }: Draft): Node {
    const id = this.registry.add(role, parent ? [parent.id, ...inputs] : inputs);
    const watches = [...this.program.reads(evaluates).keys];
    // Every node has the same fields, which keeps the loops that call them fast.
    const { visit, open, prepare, finish, drop, dropAuxiliary, multiplies } = behaviour;
    return { id, parent, width, watches, visit, open, prepare, finish, drop, dropAuxiliary, multiplies };
  }

  #chain(start: Node, steps: Step[]): [last: Node, width: number] {
    let last = start;
    let { width } = start;
    for (const step of steps) {
      last = this.registry.share(last.id + signature(step), () =>
        this.#node(step, last, width, this.#draft(step, last, width)),
      );
      width += bindsOf(step);
    }
    return [last, width];
  }

  #draft(step: Step, parent: Node, width: number): Draft {
    const { program } = this;
    if (step.kind === "let") return { behaviour: binding(program.expression(step.value), width), evaluates: step };
    if (step.kind === "filter") {
      const uniform = !program.reads(step).bound.length;
      return { behaviour: filter(program.test(allOf(step.tests)), width, uniform), evaluates: step };
    }
    if (step.kind === "sequence") return { behaviour: sequence(step, width) };
    if (step.kind !== "call") return this.#pattern(step);
    const { group: plan, params } = step;
    // A group works for all of its callers at once, so one with user code belongs to a single place.
    const callee = this.registry.share(`${plan.custom && !params ? parent.id : ""}>${plan.id}`, () =>
      this.#group(plan),
    );
    const behaviour = call(callee, plan, params && program.expression(params), width);
    return { behaviour, evaluates: params, inputs: [callee.id] };
  }

  #pattern({ kind, pattern, recursive }: PatternStep): Draft {
    const { program } = this;
    const { source, slot, keys, tests, range } = pattern;
    const hash = keys.length
      ? { left: compileKey(keys, "other", program), right: compileKey(keys, "own", program) }
      : null;
    const test = tests.length ? program.test(allOf(tests)) : null;
    if (typeof source !== "string") {
      return { behaviour: members(program.expression(source), hash, test, slot), evaluates: pattern };
    }
    const alpha = buildAlpha(source, pattern, this.registry, program);
    const intervals = range && {
      left: compileInterval(range, "other", program),
      right: compileInterval(range, "own", program),
    };
    const hashJoin = new HashJoin(alpha.source, alpha.node, hash, test, slot, intervals);
    const behaviour = kind === "join" ? join(hashJoin) : existence(hashJoin, kind === "not", !!recursive);
    return { behaviour, evaluates: pattern, inputs: [alpha.id] };
  }

  #group(plan: GroupPlan): SubqueryNode {
    const { width, recursive } = plan;
    const fold = foldOf(plan, this.program);
    const start = this.#node({ kind: "start" }, null, width, { behaviour: entry });
    const ends = plan.branches.map(({ steps }, branch) => {
      const [last, bound] = this.#chain(start, steps);
      const behaviour = collector(fold, branch, bound);
      return this.#node({ kind: "end" }, last, bound, { behaviour, evaluates: plan.aggregate });
    });
    const node = this.#node(plan, null, width, { behaviour: subquery, inputs: ends.map(({ id }) => id) });
    return { ...node, start, ends, fold, recursive };
  }
}
