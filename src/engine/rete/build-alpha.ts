import { keyOf } from "../../language/values/key.js";
import { pathReader } from "../../language/values/path.js";
import type { Holds } from "../evaluate/frame.js";
import type { KeyOf } from "../evaluate/join-keys.js";
import { compileKey } from "../evaluate/join-keys.js";
import type { Program } from "../evaluate/program.js";
import { allOf } from "../plan/planner.js";
import { signature } from "../plan/signature.js";
import type { PatternPlan } from "../plan/steps.js";
import { type SieveNode, type SourceNode, switchNode } from "./alpha.js";
import type { Layout, Role } from "./node-registry.js";

/** A place in the alpha network. */
export interface Alpha {
  id: number;
  source: SourceNode;
  sieve: SieveNode | null;
}

/** Finds or makes the nodes that pick a pattern's facts out of its collection. */
export function buildAlpha(name: string, pattern: PatternPlan, layout: Layout, program: Program): Alpha {
  const { constants, filters, keys, slot } = pattern;
  let alpha = layout.share<Alpha>(`#${name}`, () => ({
    id: layout.add({ kind: "collection", name }, []),
    source: (workspace) => workspace.source(name),
    sieve: null,
  }));

  function extend(role: Role, make: (id: number) => Alpha): void {
    alpha = layout.share(alpha.id + signature(role, slot), () => make(layout.add(role, [alpha.id])));
  }

  function sieve(id: number, test: Holds | null, key: KeyOf | null): Alpha {
    const { source } = alpha;
    return { id, source, sieve: { id, source, filter: alpha.sieve, slot, test, key } };
  }

  for (const { steps, constant } of constants) {
    extend({ kind: "constant", steps, constant }, (id) => {
      const hashed = layout.share(alpha.id + signature(steps), () => switchNode(id, alpha.source, pathReader(steps)));
      return { id, source: hashed.branch(keyOf(constant)), sieve: null };
    });
  }
  if (filters.length) extend({ kind: "test", tests: filters }, (id) => sieve(id, program.test(allOf(filters)), null));
  if (keys.length) {
    const own = keys.map(({ other: _, ...key }) => key);
    extend({ kind: "index", keys: own }, (id) => sieve(id, null, compileKey(keys, "own", program)));
  }
  return alpha;
}
