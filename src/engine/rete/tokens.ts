import type { Ranked } from "../../language/values/heap.js";
import type { Key } from "../../language/values/key.js";
import type { MatchQuota } from "../evaluate/match-quota.js";
import type { Dependent } from "./facts.js";
import { compareFacts, type Fact } from "./facts.js";
import { append, type Link, type List, unlink } from "./lists.js";

/** The memory that a token is in, as the token sees it. */
export interface TokenOwner {
  readonly quota: MatchQuota;
  /** Told of a token that has just left one of its lists for good. */
  forget(token: Token, list: TokenList): void;
}

export class TokenList implements List<Token> {
  first: Token | null = null;
  last: Token | null = null;

  constructor(
    readonly memory: TokenOwner,
    readonly table: Map<Key, TokenList> | null = null,
    readonly key: Key = null,
  ) {}
}

/**
 * A partial match at one node: its parent's names, and one more if it has a fact. Its children are what the node
 * made of it. A token goes when its parent or its fact goes, so retraction only follows links.
 */
export class Token implements Link<Token>, Ranked, Dependent {
  list: TokenList | null = null;
  previous: Token | null = null;
  next: Token | null = null;
  lastChild: Token | null = null;
  olderSibling: Token | null = null;
  youngerSibling: Token | null = null;
  earlierDependent: Dependent | null = null;
  laterDependent: Dependent | null = null;
  heapIndex = -1;
  /**
   * What its node remembers about it: the key at a join, the witness at an existence test, the link to an invocation
   * at a call, the invocation at the start of a subquery, its contribution at the end of one, and the sink's own mark.
   */
  state: unknown = undefined;

  /** A token that is not a child only links its parent to a fact. */
  constructor(
    list: TokenList,
    readonly parent: Token | null,
    readonly fact: Fact | null,
    isChild = true,
  ) {
    list.memory.quota.hold();
    append(list, this);
    if (parent && isChild) {
      this.olderSibling = parent.lastChild;
      if (parent.lastChild) parent.lastChild.youngerSibling = this;
      parent.lastChild = this;
    }
    if (fact) {
      this.earlierDependent = fact.lastDependent;
      if (fact.lastDependent) fact.lastDependent.laterDependent = this;
      fact.lastDependent = this;
    }
  }

  /** Removes this and all that was made of it, leaves first. */
  remove(): void {
    for (let token: Token = this; ; token = token.parent as Token) {
      while (token.lastChild) token = token.lastChild;
      release(token);
      if (token === this) return;
    }
  }
}

export function moveToken(token: Token, list: TokenList): void {
  unlink(token);
  append(list, token);
}

function release(token: Token): void {
  const { list, parent, fact, olderSibling, youngerSibling, earlierDependent, laterDependent } = token;
  if (!list) return;
  unlink(token);
  if (olderSibling) olderSibling.youngerSibling = youngerSibling;
  if (youngerSibling) youngerSibling.olderSibling = olderSibling;
  else if (parent?.lastChild === token) parent.lastChild = olderSibling;
  if (earlierDependent) earlierDependent.laterDependent = laterDependent;
  if (laterDependent) laterDependent.earlierDependent = earlierDependent;
  else if (fact) fact.lastDependent = earlierDependent;
  token.olderSibling = token.youngerSibling = token.earlierDependent = token.laterDependent = null;

  list.memory.quota.used--;
  list.memory.forget(token, list);
}

/** Removes what was made of a token. */
export function removeChildren(token: Token): void {
  while (token.lastChild) token.lastChild.remove();
}

/** The token that its rule or group starts with. */
export function rootOf(token: Token): Token {
  let root = token;
  while (root.parent) root = root.parent;
  return root;
}

/** What a token binds, by slot, from the start of its rule or group. */
export function bindingsOf(token: Token): Fact[] {
  const bindings: Fact[] = [];
  for (let link: Token | null = token; link; link = link.parent) if (link.fact) bindings.push(link.fact);
  return bindings.reverse();
}

/** Puts the values of a token's names into their slots. Returns its root. */
export function loadSlots(token: Token, width: number, slots: unknown[]): Token {
  let slot = width;
  let link = token;
  while (slots.length < width) slots.push(null);
  for (; link.parent; link = link.parent) if (link.fact) slots[--slot] = link.fact.value;
  while (slot--) slots[slot] = (link.state as { slots: unknown[] }).slots[slot];
  return link;
}

/** The match order of two tokens of one node. */
export function compareMatches(first: Token, second: Token): number {
  let order = 0;
  for (let a = first, b = second; a !== b; a = a.parent as Token, b = b.parent as Token) {
    // Earlier names are nearer the root, so the last difference on the way up decides.
    if (a.fact !== b.fact) order = compareFacts(a.fact as Fact, b.fact as Fact) || order;
  }
  return order;
}
