import type { Branch } from "../../language/model/model.js";
import { canonical } from "../../language/values/key.js";
import { obtain } from "../../language/values/maps.js";
import { countWhile } from "../../language/values/sorted.js";
import { TYPE } from "../describe/type-bits.js";
import type { Claim } from "./claims.js";
import type { Meaning } from "./meanings.js";
import type { Proposition } from "./prover.js";

/** Up to this many earlier rules are all compared. More than that are indexed. */
const FEW_RULES = 12;
/** Broad rules tend to come first, so these are compared whatever they test. */
const LEADING_RULES = 3;
const NEIGHBOURS = 2;
const MAX_VALUES = 16;
const MAX_NODES = 64;
const MAX_CANDIDATES = 32;

export interface Entry extends Meaning {
  branch: Branch;
}

interface Node {
  children?: Map<string, Node>;
  /** The rules whose exact tests lead here, in the order of their first numeric bound. */
  rules: { entry: Entry; bound: number }[];
}

/** The claims that a proposition makes in any case, apart from those about its own matches. */
function required(proposition: Proposition, claims: Claim[] = []): Claim[] {
  if (proposition.kind === "all") for (const part of proposition.parts) required(part, claims);
  else if (proposition.kind === "claim" && !proposition.atom.subject.startsWith("witness")) claims.push(proposition);
  return claims;
}

/** The words of which one is true when a claim is. */
function wordsOf({ atom: { subject, key, values }, holds }: Claim): string[] {
  if (!holds || !values || values.length > MAX_VALUES) return [`${subject} ${key} ${holds}`];
  return [...new Set(values.map((value) => subject + canonical(value)))];
}

function placeOf({ rules }: Node, bound: number): number {
  return countWhile(rules, (rule) => rule.bound <= bound);
}

/** The rules of a decision so far. It picks a bounded number to compare with the next, which keeps the work linear. */
export class EarlierRules {
  readonly #first: Entry[] = [];
  readonly #root: Node = { rules: [] };
  readonly #words = new Map<Claim, string[]>();

  /** The first rules, and those whose exact tests this one repeats and whose bounds are nearest to its own. */
  likelyToCover(meaning: Meaning): Entry[] {
    if (this.#first.length <= FEW_RULES) return this.#first;
    const { levels, bound } = this.#outline(meaning);
    const nodes = [this.#root];
    for (const words of levels) {
      for (const { children } of nodes.slice()) {
        for (const word of words) {
          const child = children?.get(word);
          if (child && nodes.length < MAX_NODES) nodes.push(child);
        }
      }
    }
    const found = new Set(this.#first.slice(0, LEADING_RULES));
    for (const node of nodes.reverse()) {
      if (!node.rules.length || found.size > MAX_CANDIDATES) continue;
      const place = placeOf(node, bound);
      for (const { entry } of node.rules.slice(Math.max(0, place - NEIGHBOURS), place + NEIGHBOURS)) found.add(entry);
    }
    return [...found];
  }

  add(entry: Entry): void {
    if (this.#first.length > FEW_RULES) this.#index(entry);
    else if (this.#first.push(entry) > FEW_RULES) for (const each of this.#first) this.#index(each);
  }

  #index(entry: Entry): void {
    const { levels, bound } = this.#outline(entry);
    let nodes = [this.#root];
    for (const words of levels) {
      if (nodes.length * words.length > MAX_VALUES) continue;
      const next: Node[] = [];
      for (const node of nodes) {
        node.children ??= new Map();
        for (const word of words) next.push(obtain(node.children, word, () => ({ rules: [] })));
      }
      nodes = next;
    }
    for (const node of nodes) node.rules.splice(placeOf(node, bound), 0, { entry, bound });
  }

  /** A rule's exact tests in a fixed order, and its first numeric bound. */
  #outline({ holds }: Meaning): { levels: string[][]; bound: number } {
    const levels: string[][] = [];
    let bound: number | undefined;
    const claims = required(holds).sort(
      ({ atom: a }, { atom: b }) => +(a.subject > b.subject) - +(a.subject < b.subject),
    );
    for (const claim of claims.slice(0, MAX_NODES)) {
      const { edges, types } = claim.atom;
      if (types === TYPE.number && edges) bound ??= edges[0];
      else levels.push(obtain(this.#words, claim, () => wordsOf(claim)));
    }
    return { levels, bound: bound ?? -Infinity };
  }
}
