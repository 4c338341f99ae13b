import { Heap } from "../../language/values/heap.js";
import type { Frame } from "../evaluate/frame.js";
import type { Memory } from "./beta-memory.js";
import { compareMatches, move, type Token } from "./tokens.js";

export type Order = (a: Token, b: Token) => number;

/** The end of a rule that wants only its next match. */
interface Demand {
  matches: Heap<Token>;
  /** How many tokens each join may make before it is seen whether that was enough. */
  budget: number;
}

export const newestFirst: Order = (a, b) => compareMatches(b, a);

/** The memories from the start of a rule or group to this one. */
export function chainOf(end: Memory): Memory[] {
  const chain: Memory[] = [];
  for (let memory: Memory | null = end; memory; memory = memory.parent) chain.push(memory);
  return chain.reverse();
}

/** Whether a token that a join holds back could lead to a match that comes before the best so far. */
function mayImprove(memory: Memory, matches: Heap<Token>): boolean {
  const held = memory.heap?.top;
  let best = matches.top;
  if (!held || !best) return !!held;
  while (best.list?.memory !== memory) best = best.parent as Token;
  return matches.order(held, best) < 0;
}

/** Visits the tokens of a join in the order of the demand, and only as far as its budget goes. */
function visitSome(memory: Memory, frame: Frame, { matches, budget }: Demand): void {
  const { fresh, quota } = memory;
  memory.heap ??= new Heap(matches.order);
  const { heap } = memory;
  for (let token = fresh.first; token; token = fresh.first) {
    move(token, memory.settled);
    // A token that was joined before may have children that no longer hold, so it cannot wait.
    if (token.state === undefined) heap.add(token);
    else memory.node.visit(memory, token, frame);
  }
  let limit = quota.held + budget;
  while (quota.held < limit-- && mayImprove(memory, matches)) {
    const token = heap.top as Token;
    heap.delete(token);
    memory.node.visit(memory, token, frame);
  }
}

function update(memory: Memory, frame: Frame, demand?: Demand): void {
  const { node, fresh, heap } = memory;
  node.prepare?.(memory, frame);
  if (memory.stale) for (const token of memory.tokens()) move(token, fresh);
  memory.stale = false;

  const holding = node.multiplies && heap?.top;
  // Rules that share a join can want opposite ends of it. The one that comes second takes everything.
  if (demand && node.multiplies && (holding ? heap.order === demand.matches.order : fresh.first !== fresh.last)) {
    if (!holding) memory.heap = null;
    visitSome(memory, frame, demand);
  } else {
    if (holding) {
      for (const token of heap.items.splice(0)) {
        token.position = -1;
        move(token, fresh);
      }
    }
    for (let token = fresh.first; token; token = fresh.first) {
      move(token, memory.settled);
      node.visit(memory, token, frame);
    }
  }
  node.finish?.(memory);
  memory.dirty = !!(memory.parent?.dirty || (node.multiplies && memory.heap?.top));
}

/** Brings a chain up to date, with all its matches. */
export function refresh(chain: readonly Memory[], frame: Frame): void {
  for (const memory of chain) if (memory.dirty) update(memory, frame);
}

/**
 * The top of the heap at the end of a chain, building few matches beyond it. A partial match comes before all that
 * can be made of it, so the search can stop once no join holds back a token that comes before the best match.
 */
export function nextMatch(chain: readonly Memory[], frame: Frame): Token | undefined {
  const end = chain[chain.length - 1];
  const demand = { matches: end.heap as Heap<Token>, budget: 4 };
  while (end.dirty) {
    for (const memory of chain) if (memory.dirty) update(memory, frame, demand);
    if (!end.dirty || !chain.some((memory) => memory.node.multiplies && mayImprove(memory, demand.matches))) break;
    demand.budget *= 2;
  }
  return demand.matches.top;
}
