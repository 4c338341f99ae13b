import type { Evaluate } from "../../evaluate/frame.js";
import { keyOfInputs } from "../../evaluate/join-keys.js";
import type { GroupPlan } from "../../plan/steps.js";
import type { BetaMemory } from "../beta-memory.js";
import { loadSlots, removeChildren, rootOf, Token } from "../tokens.js";
import type { Node, NodeKind } from "../working-memory.js";
import { deliverRow, type Invocation, type Subquery } from "./subquery.js";

interface CallSite {
  subquery: Subquery;
  /** Invocations whose callers here have gone. An update brings most straight back, so they get until the next visit. */
  idle: Invocation[];
}

/** Whether a token is going only because the invocation that it is in is being discarded. */
function isBeingDiscarded(token: Token): boolean {
  return (rootOf(token).state as Invocation | undefined)?.live === false;
}

/** Gives each token the rows of a subquery. A token's state is its link to the invocation for its inputs. */
export function call(
  node: Node,
  { inputs, seesFacts, custom }: GroupPlan,
  params: Evaluate | undefined,
  width: number,
): NodeKind {
  const subqueryOf = (memory: BetaMemory): Subquery => (memory.state as CallSite).subquery;

  function drop(_: BetaMemory, token: Token): void {
    (token.state as Token | undefined)?.remove();
  }

  return {
    open(memory, workingMemory) {
      const callee = workingMemory.betaMemoryOf(node);
      callee.invalidates.push(memory);
      memory.state = { subquery: callee.state as Subquery, idle: [] } satisfies CallSite;
    },
    prepare: (memory, frame) => subqueryOf(memory).refresh(frame),
    visit(memory, token, frame) {
      loadSlots(token, width, frame.slots);
      const slots = params ? [params(frame)] : frame.slots;
      const key = seesFacts ? undefined : keyOfInputs(inputs, slots);
      const invocation = subqueryOf(memory).acquire(key, slots, token, frame);
      if ((token.state as Token | undefined)?.fact === invocation.handle) return;
      const link = new Token(memory.auxiliary, token, invocation.handle, false);
      link.state = invocation;
      removeChildren(token);
      drop(memory, token);
      token.state = link;
      deliverRow(token, invocation.whole.row);
      if (invocation.partitions) for (const { row } of invocation.partitions.values()) deliverRow(token, row);
    },
    finish(memory) {
      const { subquery, idle } = memory.state as CallSite;
      for (let invocation = idle.pop(); invocation; invocation = idle.pop()) subquery.release(invocation);
    },
    drop,
    dropAuxiliary(memory, link) {
      const { subquery, idle } = memory.state as CallSite;
      const invocation = link.state as Invocation | undefined;
      if (!invocation || invocation.handle.lastDependent) return;
      // User code must not go on running for a caller that has gone.
      if (custom || invocation.key === undefined || isBeingDiscarded(link)) subquery.release(invocation);
      else {
        idle.push(invocation);
        memory.markDirty();
      }
    },
  };
}
