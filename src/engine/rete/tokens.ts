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
  child: Token | null = null;
  elder: Token | null = null;
  younger: Token | null = null;
  earlierUse: Dependent | null = null;
  laterUse: Dependent | null = null;
  position = -1;
  /** Whatever its node needs to remember about it. */
  state: unknown = undefined;

  /** A token that is not `owned` only ties its parent to a fact, and is not one of its children. */
  constructor(
    list: TokenList,
    readonly parent: Token | null,
    readonly fact: Fact | null,
    owned = true,
  ) {
    list.memory.quota.hold();
    append(list, this);
    if (parent && owned) {
      this.elder = parent.child;
      if (parent.child) parent.child.younger = this;
      parent.child = this;
    }
    if (fact) {
      this.earlierUse = fact.uses;
      if (fact.uses) fact.uses.laterUse = this;
      fact.uses = this;
    }
  }

  /** Removes this and all that was made of it, leaves first. */
  remove(): void {
    for (let token: Token = this; ; token = token.parent as Token) {
      while (token.child) token = token.child;
      release(token);
      if (token === this) return;
    }
  }
}

export function move(token: Token, list: TokenList): void {
  unlink(token);
  append(list, token);
}

function release(token: Token): void {
  const { list, parent, fact, elder, younger, earlierUse, laterUse } = token;
  if (!list) return;
  unlink(token);
  if (elder) elder.younger = younger;
  if (younger) younger.elder = elder;
  else if (parent?.child === token) parent.child = elder;
  if (earlierUse) earlierUse.laterUse = laterUse;
  if (laterUse) laterUse.earlierUse = earlierUse;
  else if (fact) fact.uses = earlierUse;
  token.elder = token.younger = token.earlierUse = token.laterUse = null;

  list.memory.quota.held--;
  list.memory.forget(token, list);
}

/** Removes what was made of a token. */
export function withdraw(token: Token): void {
  while (token.child) token.child.remove();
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
export function load(token: Token, width: number, slots: unknown[]): Token {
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
