import type { Branch, RuleModel } from "../../language/model/model.js";
import { appendTo } from "../../language/values/maps.js";
import { countWhile } from "../../language/values/sorted.js";
import { meaningOf } from "./parts.js";

export type Edit = "added" | "removed" | "changed" | "renamed" | "moved";

/** A rule in both versions, or in one. */
export interface Pair<Rule> {
  before?: Rule;
  after?: Rule;
  /** Absent if it is as it was. */
  change?: Edit;
}

const POSITION = /^(row )?[\d.]+$/;
const depthOf = ({ at }: { at: string }): number => at.split("/").length;

/** Rules are paired once for the list of changes, and again for each search. */
const meanings = new WeakMap<object, string>();

function ownMeaning(rule: Branch | RuleModel): string {
  // The names of a batch are the keys of its matches.
  const keys = "batch" in rule && rule.batch ? rule.names : undefined;
  const meaning =
    meanings.get(rule) ??
    depthOf(rule) + meaningOf({ ...rule, keys, id: undefined, children: undefined, writes: undefined });
  meanings.set(rule, meaning);
  return meaning;
}

/** The longest run of rising numbers, not all adjacent. The rules outside it are the fewest that explain an order. */
export function longestRise(numbers: number[]): Set<number> {
  const tails: number[] = [];
  const previous = new Map<number, number>();
  for (const number of numbers) {
    const length = countWhile(tails, (tail) => tail < number);
    previous.set(number, tails[length - 1]);
    tails[length] = number;
  }
  const rise = new Set<number>();
  for (let number = tails.at(-1); number !== undefined; number = previous.get(number)) rise.add(number);
  return rise;
}

/** Pairs rules by the ids that they were given, then by meaning, rows then by their inputs, and last by position. */
export function pairRules<Rule extends Branch | RuleModel>(before: Rule[], after: Rule[]): Pair<Rule>[] {
  const unpaired = new Set(before.keys());
  const partners = new Map<Rule, number>();
  const passes: ((rule: Rule) => string | undefined)[] = [
    ({ id }) => (POSITION.test(id) ? undefined : id),
    ownMeaning,
    (rule) => ("cells" in rule ? meaningOf(rule.when) : undefined),
    ({ id }) => id,
    (rule) => (POSITION.test(rule.id) ? `${depthOf(rule)}` : undefined),
  ];
  for (const keyOf of passes) {
    const waiting = new Map<string | undefined, number[]>();
    for (const index of [...unpaired].reverse()) appendTo(waiting, keyOf(before[index]), index);
    waiting.delete(undefined);
    for (const rule of after) {
      const index = partners.has(rule) ? undefined : waiting.get(keyOf(rule))?.pop();
      if (index === undefined) continue;
      partners.set(rule, index);
      unpaired.delete(index);
    }
  }
  const inOrder = longestRise(after.flatMap((rule) => partners.get(rule) ?? []));
  const pairs = after.map((rule): Pair<Rule> => {
    const index = partners.get(rule);
    if (index === undefined) return { after: rule, change: "added" };
    const pair = { before: before[index], after: rule };
    if (ownMeaning(pair.before) !== ownMeaning(rule)) return { ...pair, change: "changed" };
    if (!inOrder.has(index)) return { ...pair, change: "moved" };
    const sameName = pair.before.id === rule.id || (POSITION.test(rule.id) && POSITION.test(pair.before.id));
    return sameName ? pair : { ...pair, change: "renamed" };
  });
  return [...pairs, ...[...unpaired].map((index): Pair<Rule> => ({ before: before[index], change: "removed" }))];
}
