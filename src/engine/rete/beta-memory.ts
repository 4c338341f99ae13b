import type { Heap } from "../../language/values/heap.js";
import type { Key } from "../../language/values/key.js";
import type { Frame } from "../evaluate/frame.js";
import type { MatchQuota } from "../evaluate/match-quota.js";
import type { Fact } from "./facts.js";
import { itemsOf } from "./lists.js";
import type { TokenOwner } from "./tokens.js";
import { move, Token, TokenList, withdraw } from "./tokens.js";

/** What one kind of node does. It keeps nothing itself: all that changes is in the memory that it is given. */
export interface Behaviour {
  /** Works out what follows from a token. It is asked again when that may have changed. */
  visit(memory: Memory, token: Token, frame: Frame): void;

  /** Takes in what has changed on the side of the facts, before any visit. */
  prepare?(memory: Memory, frame: Frame): void;
  finish?(memory: Memory): void;
  /** One of its tokens is gone. */
  drop?(memory: Memory, token: Token): void;
  /** One of its ties is gone. */
  untie?(memory: Memory, tie: Token): void;
  /** One token can become many here, so those that cannot lead to the next match are worth holding back. */
  multiplies?: boolean;
}

/** The state of one node in one call or session. */
export class Memory implements TokenOwner {
  /** Tokens to visit, and tokens that have been visited. */
  readonly fresh = new TokenList(this);
  readonly settled = new TokenList(this);
  /** Tokens that the node made to learn when a fact goes, or to hold names between a token and its children. */
  readonly ties = new TokenList(this);
  /** Settled tokens by join key. Made only when a fact arrives after them, which never happens in most calls. */
  buckets: Map<Key, TokenList> | null = null;
  /** At a join, the tokens that are held back. At the end of a rule, the matches that are waiting. */
  heap: Heap<Token> | null = null;
  /** Where its tokens' children go. */
  readonly successors: Memory[] = [];
  /** The memories that are out of date whenever this is. */
  readonly dependents: Memory[] = [];
  dirty = true;
  /** Something that it watches has changed. */
  stale = false;
  state: unknown = null;
  onWake: (() => void) | null = null;

  constructor(
    readonly node: Behaviour,
    readonly parent: Memory | null,
    readonly quota: MatchQuota,
  ) {}

  tokens(): Token[] {
    return [this.fresh, this.settled, ...(this.buckets?.values() ?? [])].flatMap(itemsOf);
  }

  /** Marks this and all that depends on it as out of date. No work is done until somebody asks for matches. */
  wake(): void {
    if (this.dirty) return;
    const pending: Memory[] = [this];
    for (let memory = pending.pop(); memory; memory = pending.pop()) {
      if (memory.dirty) continue;
      memory.dirty = true;
      memory.onWake?.();
      for (const dependent of memory.dependents) pending.push(dependent);
    }
  }

  /** Passes a token on, with one more name if there is a fact. */
  emit(token: Token, fact: Fact | null): void {
    // The successors are dirty already, for as long as this is.
    for (const successor of this.successors) new Token(successor.fresh, token, fact);
  }

  /** Lets a token through or takes it back, and does nothing if that is no change. */
  gate(token: Token, open: boolean): void {
    if (!open) withdraw(token);
    else if (!token.child) this.emit(token, null);
  }

  forget(token: Token, list: TokenList): void {
    if (list === this.ties) this.node.untie?.(this, token);
    else {
      this.heap?.delete(token);
      this.node.drop?.(this, token);
    }
  }

  revisit(token: Token): void {
    move(token, this.fresh);
    this.wake();
  }
}
