import { AlphaMemory } from "../../../src/engine/rete/alpha.js";
import { BetaMemory } from "../../../src/engine/rete/beta-memory.js";
import { itemsOf } from "../../../src/engine/rete/lists.js";
import { LiveSession } from "../../../src/engine/session/session.js";

const total = (lists) => [...lists].reduce((sum, list) => sum + itemsOf(list).length, 0);

const sizesOf = (memory) => [memory.tokens().length, itemsOf(memory.auxiliary).length, memory.state?.idle?.length];

function* leavesOf(level) {
  for (const item of level.values()) yield* item instanceof Map ? leavesOf(item) : [item];
}

/** How much each memory of a session holds. An empty memory is left out, like one that was never made. */
export function census(session) {
  const engine = LiveSession.engineOf(session);
  const { quota, memories, sources } = engine.store.workingMemory;
  const nodes = Object.entries(memories).filter(([, memory]) => memory instanceof BetaMemory);
  const alpha = Object.values(memories).filter((memory) => !(memory instanceof BetaMemory));
  return {
    held: quota.used,
    facts: total(sources.values()),
    conclusions: [...engine.settle().derivation.tables.values()].reduce(
      (sum, table) => sum + [...leavesOf(table.conclusions.root)].length,
      0,
    ),
    nodes: Object.fromEntries(
      nodes.map(([id, memory]) => [id, sizesOf(memory)]).filter(([, sizes]) => sizes.some(Boolean)),
    ),
    // The alpha network fills on demand, so two equal sessions can differ there. What it holds must be alive.
    dead: alpha
      .flatMap((memory) =>
        memory instanceof AlphaMemory ? [memory.passed, ...(memory.buckets?.values() ?? [])] : [...memory.values()],
      )
      .flatMap(itemsOf)
      .filter(({ fact }) => !fact.list).length,
    emptyBuckets: Object.values(memories)
      .flatMap((memory) => [...(memory.buckets?.values() ?? [])])
      .filter(({ first }) => !first).length,
  };
}
