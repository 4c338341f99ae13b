import type { IndexNode } from "../plan/rule-index.js";

type Gather<Context> = (context: Context, lists: number[][]) => void;

function gatherer<Context>(node: IndexNode, subjects: ((context: Context) => unknown)[]): Gather<Context> | undefined {
  if (Array.isArray(node)) return node.length ? (_, lists) => lists.push(node) : undefined;
  const { pivot } = node;
  const read = subjects[node.subject];
  const cases = new Map(node.cases.map(([value, child]) => [value, gatherer(child, subjects)]));
  const rest = gatherer(node.rest, subjects);
  return (context, lists) => {
    const value = read(context);
    cases.get(pivot === undefined ? value : typeof value === "number" && value < pivot)?.(context, lists);
    rest?.(context, lists);
  };
}

/** Makes the function that tries, in order, only the rules that an input could match, until one gives a value. */
export function indexed<Context, Collected, Trail>(
  root: IndexNode,
  subjects: ((context: Context) => unknown)[],
  attempt: (position: number, context: Context, collected: Collected, trail: Trail) => unknown,
): (context: Context, collected: Collected, trail: Trail) => unknown {
  const gather = gatherer(root, subjects);
  return (context, collected, trail) => {
    const lists: number[][] = [];
    gather?.(context, lists);
    const cursors = lists.map(() => 0);
    for (;;) {
      let earliest = -1;
      let position = Infinity;
      for (let list = 0; list < lists.length; list++) {
        if (cursors[list] < lists[list].length && lists[list][cursors[list]] < position) {
          earliest = list;
          position = lists[list][cursors[list]];
        }
      }
      if (earliest < 0) return undefined;
      cursors[earliest]++;
      const value = attempt(position, context, collected, trail);
      if (value !== undefined) return value;
    }
  };
}
