import { Heap } from "../../language/values/heap.js";
import type { Frame } from "../evaluate/frame.js";
import type { BetaMemory } from "./beta-memory.js";
import { compareMatches, moveToken, type Token } from "./tokens.js";

export type Order = (a: Token, b: Token) => number;

/** A search for the next match of a rule, which leaves the others unmade. */
interface BestFirstSearch {
  matches: Heap<Token>;
  /** How many tokens each join may make before it is seen whether that was enough. */
  budget: number;
}

export const newestFirst: Order = (a, b) => compareMatches(b, a);

/** The memories from the start of a rule or group to this one. */
export function chainOf(end: BetaMemory): BetaMemory[] {
  const chain: BetaMemory[] = [];
  for (let memory: BetaMemory | null = end; memory; memory = memory.parent) chain.push(memory);
  return chain.reverse();
}

/** Whether a token that a join holds back could lead to a match that comes before the best so far. */
function mayImprove(memory: BetaMemory, matches: Heap<Token>): boolean {
  const deferred = memory.heap?.top;
  let best = matches.top;
  if (!deferred || !best) return !!deferred;
  while (best.list?.memory !== memory) best = best.parent as Token;
  return matches.order(deferred, best) < 0;
}

/** Visits the tokens of a join in the order of the search, and only as far as its budget goes. */
function expandBest(memory: BetaMemory, frame: Frame, { matches, budget }: BestFirstSearch): void {
  const { pending, quota } = memory;
  memory.heap ??= new Heap(matches.order);
  const { heap } = memory;
  for (let token = pending.first; token; token = pending.first) {
    moveToken(token, memory.visited);
    // A token that was joined before may have children that no longer hold, so it cannot wait.
    if (token.state === undefined) heap.add(token);
    else memory.node.visit(memory, token, frame);
  }
  // Each visit costs one besides the tokens that it makes, so that those which make none use up the budget too.
  let limit = quota.used + budget;
  while (quota.used < limit-- && mayImprove(memory, matches)) {
    const token = heap.top as Token;
    heap.delete(token);
    memory.node.visit(memory, token, frame);
  }
}

function update(memory: BetaMemory, frame: Frame, search?: BestFirstSearch): void {
  const { node, pending, heap } = memory;
  node.prepare?.(memory, frame);
  if (memory.contextChanged) for (const token of memory.tokens()) moveToken(token, pending);
  memory.contextChanged = false;

  const hasDeferred = node.multiplies && heap?.top;
  // Rules that share a join can want opposite ends of it. The one that comes second takes everything.
  if (
    search &&
    node.multiplies &&
    (hasDeferred ? heap.order === search.matches.order : pending.first !== pending.last)
  ) {
    if (!hasDeferred) memory.heap = null;
    expandBest(memory, frame, search);
  } else {
    if (hasDeferred) {
      for (const token of heap.items.splice(0)) {
        token.heapIndex = -1;
        moveToken(token, pending);
      }
    }
    for (let token = pending.first; token; token = pending.first) {
      moveToken(token, memory.visited);
      node.visit(memory, token, frame);
    }
  }
  node.finish?.(memory);
  memory.dirty = !!(memory.parent?.dirty || (node.multiplies && memory.heap?.top));
}

/** Brings a chain up to date, with all its matches. */
export function refresh(chain: readonly BetaMemory[], frame: Frame): void {
  for (const memory of chain) if (memory.dirty) update(memory, frame);
}

/**
 * The top of the heap at the end of a chain, building few matches beyond it. A partial match comes before all that
 * can be made of it, so the search can stop once no join holds back a token that comes before the best match.
 */
export function nextMatch(chain: readonly BetaMemory[], frame: Frame): Token | undefined {
  const end = chain[chain.length - 1];
  const search = { matches: end.heap as Heap<Token>, budget: 4 };
  while (end.dirty) {
    for (const memory of chain) if (memory.dirty) update(memory, frame, search);
    if (!end.dirty || !chain.some((memory) => memory.node.multiplies && mayImprove(memory, search.matches))) break;
    search.budget *= 2;
  }
  return search.matches.top;
}
