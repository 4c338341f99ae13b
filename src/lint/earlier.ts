import type { Branch } from "../language/model.js";
import { canonical } from "../values/key.js";
import { obtain } from "../values/maps.js";
import { type Claim, TYPE } from "./claims.js";
import type { Meaning } from "./formulas.js";
import type { Formula } from "./solver.js";

/** Every rule is compared with this many of the first rules, whatever they test. */
const FIRST_RULES = 12;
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

function required(formula: Formula): Claim[] {
  return formula.kind === "claim" ? [formula] : formula.kind === "all" ? formula.parts.flatMap(required) : [];
}

/** A rule's exact tests in a fixed order, each as the words of which one must be true, and its first bound. */
function outline({ holds }: Meaning): { levels: string[][]; bound: number } {
  const levels: string[][] = [];
  let bound: number | undefined;
  const claims = required(holds).filter(({ atom }) => !atom.subject.startsWith("witness"));
  claims.sort((a, b) => +(a.atom.subject > b.atom.subject) - +(a.atom.subject < b.atom.subject));
  for (const claim of claims.slice(0, MAX_NODES)) {
    const { subject, key, values, edges, types } = claim.atom;
    if (types === TYPE.number && edges) bound ??= edges[0];
    else if (claim.holds && values && values.length <= MAX_VALUES) {
      levels.push([...new Set(values.map((value) => subject + canonical(value)))]);
    } else levels.push([`${subject} ${key} ${claim.holds}`]);
  }
  return { levels, bound: bound ?? -Infinity };
}

function placeOf({ rules }: Node, bound: number): number {
  let [low, high] = [0, rules.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rules[middle].bound <= bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The rules of a decision so far. It picks a bounded number to compare with the next, which keeps the work linear. */
export class EarlierRules {
  readonly #first: Entry[] = [];
  readonly #root: Node = { rules: [] };

  /** The first rules, and those whose exact tests this one repeats and whose bounds are nearest to its own. */
  likelyToCover(meaning: Meaning): Entry[] {
    if (this.#first.length < FIRST_RULES) return this.#first;
    const { levels, bound } = outline(meaning);
    const nodes = [this.#root];
    for (const words of levels) {
      for (const { children } of [...nodes]) {
        for (const word of words) {
          const child = children?.get(word);
          if (child && nodes.length < MAX_NODES) nodes.push(child);
        }
      }
    }
    const near = nodes.reverse().flatMap((node) => {
      const place = placeOf(node, bound);
      return node.rules.slice(Math.max(0, place - NEIGHBOURS), place + NEIGHBOURS).map(({ entry }) => entry);
    });
    return [...new Set([...near.slice(0, MAX_CANDIDATES), ...this.#first])];
  }

  add(entry: Entry): void {
    if (this.#first.length < FIRST_RULES) {
      this.#first.push(entry);
      return;
    }
    const { levels, bound } = outline(entry);
    let nodes = [this.#root];
    for (const words of levels) {
      if (nodes.length * words.length > MAX_VALUES) continue;
      nodes = nodes.flatMap((node) => {
        node.children ??= new Map();
        const { children } = node;
        return words.map((word) => obtain(children, word, (): Node => ({ rules: [] })));
      });
    }
    for (const node of nodes) node.rules.splice(placeOf(node, bound), 0, { entry, bound });
  }
}
