import type { RuleModel } from "../../language/model/model.js";
import { Heap, type Ranked } from "../../language/values/heap.js";
import type { Evaluate, Frame } from "../evaluate/frame.js";
import type { Memory } from "../rete/beta-memory.js";
import { type Fact, identityOf } from "../rete/facts.js";
import type { Sink } from "../rete/nodes/terminal.js";
import { chainOf, newestFirst, nextMatch, refresh } from "../rete/refresh.js";
import { bindingsOf, compareMatches, type Token } from "../rete/tokens.js";
import type { Node, Workspace } from "../rete/working-memory.js";

/** An action rule, ready to run. */
export interface Actor {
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
export class Activation implements Sink, Ranked {
  position = -1;
  /** Fired matches whose tokens have gone since the rule was last looked at. If one is back by then, it has fired. */
  readonly #lapsed = new Map<string, Fact[]>();
  /** During the second look of `noLoop`: the waiting matches that the firing took away, and so did not create. */
  #spared: Set<string> | null = null;
  readonly #memory: Memory;
  readonly #chain: Memory[];
  readonly #waiting: Heap<Token>;

  constructor(
    readonly actor: Actor,
    workspace: Workspace,
    readonly agenda: Heap<Activation>,
    fired: Iterable<Fact[]>,
  ) {
    for (const bindings of fired) this.#lapsed.set(identityOf(bindings), bindings);
    workspace.quota.rule = actor.rule.id;
    this.#memory = workspace.memory(actor.node);
    this.#chain = chainOf(this.#memory);
    this.#waiting = this.#memory.heap = new Heap(actor.rule.newest ? newestFirst : compareMatches);
    this.#memory.state = this;
    this.#memory.onWake = () => agenda.add(this);
    agenda.add(this);
  }

  add(match: Token): void {
    const identity = this.#lapsed.size || this.#spared ? identityOf(bindingsOf(match)) : "";
    const fired = this.#lapsed.has(identity) || (this.#spared && !this.#spared.has(identity));
    match.state = fired ? FIRED : WAITING;
    if (!fired) this.#waiting.add(match);
  }

  delete(match: Token): void {
    if (match.state === WAITING) this.#spared?.add(identityOf(bindingsOf(match)));
    if (match.state !== FIRED) return;
    const bindings = bindingsOf(match);
    if (!canRecur(bindings)) return;
    this.#lapsed.set(identityOf(bindings), bindings);
    this.agenda.add(this);
  }

  /** Forgets the fired matches that no longer hold. Says whether the rule can fire. */
  look(frame: Frame): boolean {
    const { noLoop, batch } = this.actor.rule;
    if (!noLoop && !batch) nextMatch(this.#chain, frame);
    // Only all of the matches can tell whether a lapsed one is among them, or which are new after a firing.
    if (noLoop || batch || this.#lapsed.size) refresh(this.#chain, frame);
    if (this.#lapsed.size) this.#lapsed.clear();
    this.#spared = null;
    return this.#waiting.items.length >= (batch?.min ?? 1);
  }

  /** The match that would fire first, once `look` has said that there is one. */
  get next(): Token {
    return this.#waiting.top as Token;
  }

  /** Takes the matches of the next firing. They count as fired only once `markFired` is told. */
  take(): Token[] {
    const { batch } = this.actor.rule;
    const matches: Token[] = [];
    const most = batch ? (batch.max ?? Infinity) : 1;
    for (let match = this.#waiting.top; match && matches.length < most; match = this.#waiting.top) {
      this.#waiting.delete(match);
      matches.push(match);
    }
    return matches;
  }

  markFired(matches: Token[]): void {
    for (const match of matches) match.state = FIRED;
    if (this.actor.rule.noLoop) this.#spared = new Set();
  }

  fired(): Fact[][] {
    const held = this.#memory.tokens().filter(({ state }) => state === FIRED);
    return [...held.map(bindingsOf), ...this.#lapsed.values()];
  }
}
