import type { Evaluate, Frame } from "../../evaluate/frame.js";
import { keyOfInputs } from "../../evaluate/join-keys.js";
import type { GroupPlan } from "../../plan/steps.js";
import type { Memory } from "../beta-memory.js";
import { load, rootOf, Token, withdraw } from "../tokens.js";
import type { Node, NodeKind } from "../working-memory.js";
import { deliver, type Group, type Instance } from "./group.js";

interface Site {
  group: Group;
  /** Instances whose callers here have gone. An update brings most straight back, so they get until the next visit. */
  idle: Instance[];
}

/** Whether a token is going only because the instance that it is in is being discarded. */
function isDoomed(token: Token): boolean {
  return (rootOf(token).state as Instance | undefined)?.live === false;
}

/** Gives each token the rows of a group. A token's state is its tie to the instance for its inputs. */
export function call(node: Node, { inputs, custom }: GroupPlan, params: Evaluate | undefined, width: number): NodeKind {
  const groupOf = (memory: Memory): Group => (memory.state as Site).group;

  function acquire(group: Group, frame: Frame): Instance {
    if (!params) return group.acquire(keyOfInputs(inputs, frame.slots), frame.slots, frame);
    const slots = [params(frame)];
    return group.acquire(keyOfInputs(inputs, slots), slots, frame);
  }

  function drop(_: Memory, token: Token): void {
    (token.state as Token | undefined)?.remove();
  }

  return {
    open(memory, workspace) {
      const callee = workspace.memory(node);
      callee.dependents.push(memory);
      memory.state = { group: callee.state as Group, idle: [] } satisfies Site;
    },
    prepare: (memory, frame) => groupOf(memory).refresh(frame),
    visit(memory, token, frame) {
      load(token, width, frame.slots);
      const instance = acquire(groupOf(memory), frame);
      if ((token.state as Token | undefined)?.fact === instance.handle) return;
      const tie = new Token(memory.ties, token, instance.handle, false);
      tie.state = instance;
      withdraw(token);
      drop(memory, token);
      token.state = tie;
      deliver(token, instance.whole.row);
      if (instance.parts) for (const { row } of instance.parts.values()) deliver(token, row);
    },
    finish(memory) {
      const { group, idle } = memory.state as Site;
      for (let instance = idle.pop(); instance; instance = idle.pop()) group.release(instance);
    },
    drop,
    untie(memory, tie) {
      const { group, idle } = memory.state as Site;
      const instance = tie.state as Instance | undefined;
      if (!instance || instance.handle.uses) return;
      // User code must not go on running for a caller that has gone.
      if (custom || instance.key === undefined || isDoomed(tie)) group.release(instance);
      else {
        idle.push(instance);
        memory.wake();
      }
    },
  };
}
