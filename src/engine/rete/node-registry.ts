import type { Test } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import type { GroupPlan, JoinKey, PatternPlan, Step } from "../plan/steps.js";

/** What a node stands for. */
export type Role =
  | { kind: "collection"; name: string }
  | ({ kind: "constant" } & PatternPlan["constants"][number])
  | { kind: "test"; tests: Test[] }
  | { kind: "index"; keys: Omit<JoinKey, "other">[] }
  | { kind: "start" }
  | { kind: "end" }
  | GroupPlan
  | Step;

/** The nodes of a network by id, for those who count or draw them, and the means to make each only once. */
export class NodeRegistry {
  readonly nodes: { role: Role; inputs: number[] }[] = [];
  readonly #shared = new Map<string, unknown>();

  /** Gives a new node its id. */
  add(role: Role, inputs: number[]): number {
    return this.nodes.push({ role, inputs }) - 1;
  }

  share<T>(key: string, make: () => T): T {
    return obtain(this.#shared, key, make) as T;
  }

  count(): { alpha: number; beta: number } {
    const among = (...kinds: string[]): number => this.nodes.filter(({ role }) => kinds.includes(role.kind)).length;
    return {
      alpha: among("collection", "constant", "test"),
      beta: among("join", "exists", "not", "filter", "sequence", "let", "call"),
    };
  }
}
