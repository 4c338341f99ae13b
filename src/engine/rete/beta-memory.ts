import type { Heap } from "../../language/values/heap.js";
import type { Key } from "../../language/values/key.js";
import type { Frame } from "../evaluate/frame.js";
import type { MatchQuota } from "../evaluate/match-quota.js";
import type { Fact } from "./facts.js";
import { itemsOf } from "./lists.js";
import type { TokenOwner } from "./tokens.js";
import { moveToken, removeChildren, Token, TokenList } from "./tokens.js";

/** What one kind of node does. It keeps nothing itself: all that changes is in the memory that it is given. */
export interface NodeBehaviour {
  /** Works out what follows from a token. It is asked again when that may have changed. */
  visit(memory: BetaMemory, token: Token, frame: Frame): void;

  /** Takes in what has changed on the side of the facts, before any visit. */
  prepare?(memory: BetaMemory, frame: Frame): void;
  finish?(memory: BetaMemory): void;
  /** One of its tokens is gone. */
  drop?(memory: BetaMemory, token: Token): void;
  /** One of its auxiliary tokens is gone. */
  dropAuxiliary?(memory: BetaMemory, link: Token): void;
  /** One token can become many here, so those that cannot lead to the next match are worth holding back. */
  multiplies?: boolean;
}

/** The left input of one node, in one call or session. Its output is in the memories of its successors. */
export class BetaMemory implements TokenOwner {
  /** Tokens to visit, and those that have been visited and are in no bucket. */
  readonly pending = new TokenList(this);
  readonly visited = new TokenList(this);
  /** Tokens that the node made to learn when a fact goes, or to hold names between a token and its children. */
  readonly auxiliary = new TokenList(this);
  /** Visited tokens by join key. Made only when a fact arrives after them, which never happens in most calls. */
  buckets: Map<Key, TokenList> | null = null;
  /** At a join, the tokens that are deferred. At the end of a rule, the matches that are waiting. */
  heap: Heap<Token> | null = null;
  /** Where its tokens' children go. */
  readonly successors: BetaMemory[] = [];
  /** The memories that are out of date whenever this is. */
  readonly invalidates: BetaMemory[] = [];
  dirty = true;
  /** Something that it watches has changed. */
  contextChanged = false;
  state: unknown = null;
  onDirty: (() => void) | null = null;

  constructor(
    readonly node: NodeBehaviour,
    readonly parent: BetaMemory | null,
    readonly quota: MatchQuota,
  ) {}

  tokens(): Token[] {
    return [this.pending, this.visited, ...(this.buckets?.values() ?? [])].flatMap(itemsOf);
  }

  /** Marks this and all that depends on it as out of date. No work is done until somebody asks for matches. */
  markDirty(): void {
    if (this.dirty) return;
    const stack: BetaMemory[] = [this];
    for (let memory = stack.pop(); memory; memory = stack.pop()) {
      if (memory.dirty) continue;
      memory.dirty = true;
      memory.onDirty?.();
      for (const dependent of memory.invalidates) stack.push(dependent);
    }
  }

  /** Passes a token on, with one more name if there is a fact. */
  emit(token: Token, fact: Fact | null): void {
    // The successors are dirty already, for as long as this is.
    for (const successor of this.successors) new Token(successor.pending, token, fact);
  }

  /** Lets a token through or takes it back, and does nothing if that is no change. */
  setPassing(token: Token, open: boolean): void {
    if (!open) removeChildren(token);
    else if (!token.lastChild) this.emit(token, null);
  }

  forget(token: Token, list: TokenList): void {
    if (list === this.auxiliary) this.node.dropAuxiliary?.(this, token);
    else {
      this.heap?.delete(token);
      this.node.drop?.(this, token);
    }
  }

  revisit(token: Token): void {
    moveToken(token, this.pending);
    this.markDirty();
  }
}
