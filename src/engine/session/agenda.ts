import type { RuleModel } from "../../language/model/model.js";
import { Heap, type Ranked } from "../../language/values/heap.js";
import type { Evaluate, Frame } from "../evaluate/frame.js";
import type { BetaMemory } from "../rete/beta-memory.js";
import { type Fact, identityOf } from "../rete/facts.js";
import type { Sink } from "../rete/nodes/terminal.js";
import { chainOf, newestFirst, nextMatch, refresh } from "../rete/refresh.js";
import { bindingsOf, compareMatches, type Token } from "../rete/tokens.js";
import type { Node, WorkingMemory } from "../rete/working-memory.js";

/** An action rule, ready to run. */
export interface Production {
  rule: RuleModel;
  /** Its place in the order of the agenda. */
  rank: number;
  node: Node;
  /** The value of each action. */
  values: Evaluate[];
  halts: boolean;
}

const WAITING = 1;
const FIRED = 2;

/** A match with a stated fact that was updated or retracted can never hold again. */
export function canRecur(bindings: readonly Fact[]): boolean {
  return bindings.every(({ collection, fact }) => collection === null || fact.list);
}

/** One action rule's place on the agenda: the matches that it has fired for, and those that wait. */
export class RuleActivations implements Sink, Ranked {
  heapIndex = -1;
  /** Refraction: fired matches whose tokens went since the last update. One that is back by the next has fired. */
  readonly #refractedWithoutToken = new Map<string, Fact[]>();
  /** Just after a firing with `noLoop`: the activations that it took away. Any other that arrives counts as fired. */
  #waitingBefore: Set<string> | null = null;
  readonly #memory: BetaMemory;
  readonly #chain: BetaMemory[];
  readonly #activations: Heap<Token>;

  constructor(
    readonly production: Production,
    workingMemory: WorkingMemory,
    readonly agenda: Heap<RuleActivations>,
    fired: Iterable<Fact[]>,
  ) {
    for (const bindings of fired) this.#refractedWithoutToken.set(identityOf(bindings), bindings);
    workingMemory.quota.rule = production.rule.id;
    this.#memory = workingMemory.betaMemoryOf(production.node);
    this.#chain = chainOf(this.#memory);
    this.#activations = this.#memory.heap = new Heap(production.rule.newest ? newestFirst : compareMatches);
    this.#memory.state = this;
    this.#memory.onDirty = () => agenda.add(this);
    agenda.add(this);
  }

  add(match: Token): void {
    const identity = this.#refractedWithoutToken.size || this.#waitingBefore ? identityOf(bindingsOf(match)) : "";
    const fired =
      this.#refractedWithoutToken.has(identity) || (this.#waitingBefore && !this.#waitingBefore.has(identity));
    match.state = fired ? FIRED : WAITING;
    if (!fired) this.#activations.add(match);
  }

  delete(match: Token): void {
    if (match.state === WAITING) this.#waitingBefore?.add(identityOf(bindingsOf(match)));
    if (match.state !== FIRED) return;
    const bindings = bindingsOf(match);
    if (!canRecur(bindings)) return;
    this.#refractedWithoutToken.set(identityOf(bindings), bindings);
    this.agenda.add(this);
  }

  /** Runs the match phase, and forgets the fired matches that no longer hold. Says whether the rule can fire. */
  updateActivations(frame: Frame): boolean {
    const { noLoop, batch } = this.production.rule;
    if (!noLoop && !batch) nextMatch(this.#chain, frame);
    // Only all of the matches can tell whether one that fired and went is among them, or which are new after a firing.
    if (noLoop || batch || this.#refractedWithoutToken.size) refresh(this.#chain, frame);
    if (this.#refractedWithoutToken.size) this.#refractedWithoutToken.clear();
    this.#waitingBefore = null;
    return this.#activations.items.length >= (batch?.min ?? 1);
  }

  /** The match that would fire first, once `updateActivations` has said that there is one. */
  get next(): Token {
    return this.#activations.top as Token;
  }

  /** Takes the matches of the next firing. They count as fired only once `markFired` is told. */
  take(): Token[] {
    const { batch } = this.production.rule;
    const matches: Token[] = [];
    const most = batch ? (batch.max ?? Infinity) : 1;
    for (let match = this.#activations.top; match && matches.length < most; match = this.#activations.top) {
      this.#activations.delete(match);
      matches.push(match);
    }
    return matches;
  }

  markFired(matches: Token[]): void {
    for (const match of matches) match.state = FIRED;
    if (this.production.rule.noLoop) this.#waitingBefore = new Set();
  }

  fired(): Fact[][] {
    const stillMatching = this.#memory.tokens().filter(({ state }) => state === FIRED);
    return [...stillMatching.map(bindingsOf), ...this.#refractedWithoutToken.values()];
  }
}
