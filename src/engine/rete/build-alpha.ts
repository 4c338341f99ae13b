import { keyOf } from "../../language/values/key.js";
import { pathReader } from "../../language/values/path.js";
import type { Holds } from "../evaluate/frame.js";
import { compileKey, type KeyOf } from "../evaluate/join-keys.js";
import type { Program } from "../evaluate/program.js";
import { allOf } from "../plan/patterns.js";
import { signature } from "../plan/signature.js";
import type { PatternPlan } from "../plan/steps.js";
import { type AlphaNode, type SourceNode, switchNode } from "./alpha.js";
import type { NodeRegistry, Role } from "./node-registry.js";

/** A place in the alpha network. */
export interface AlphaPath {
  id: number;
  source: SourceNode;
  node: AlphaNode | null;
}

/** Finds or makes the nodes that pick a pattern's facts out of its collection. */
export function buildAlpha(name: string, pattern: PatternPlan, registry: NodeRegistry, program: Program): AlphaPath {
  const { constants, filters, keys, slot } = pattern;
  let alpha = registry.share<AlphaPath>(`#${name}`, () => ({
    id: registry.add({ kind: "collection", name }, []),
    source: (workingMemory) => workingMemory.source(name),
    node: null,
  }));

  function extend(role: Role, make: (id: number) => AlphaPath): void {
    alpha = registry.share(alpha.id + signature(role, slot), () => make(registry.add(role, [alpha.id])));
  }

  function withNode(id: number, test: Holds | null, key: KeyOf | null): AlphaPath {
    const { source } = alpha;
    return { id, source, node: { id, source, filter: alpha.node, slot, test, key } };
  }

  for (const { steps, constant } of constants) {
    extend({ kind: "constant", steps, constant }, (id) => {
      const hashed = registry.share(alpha.id + signature(steps), () => switchNode(id, alpha.source, pathReader(steps)));
      return { id, source: hashed.branch(keyOf(constant)), node: null };
    });
  }
  if (filters.length)
    extend({ kind: "test", tests: filters }, (id) => withNode(id, program.test(allOf(filters)), null));
  if (keys.length) {
    const own = keys.map(({ other: _, ...key }) => key);
    extend({ kind: "index", keys: own }, (id) => withNode(id, null, compileKey(keys, "own", program)));
  }
  return alpha;
}
