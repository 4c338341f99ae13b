export interface Component<T> {
  members: T[];
  cyclic: boolean;
}

/**
 * The strongly connected components of a graph, each after all that it leads to.
 * This is Tarjan's algorithm on a stack of its own, since paths can be as long as the document.
 */
export function components<T>(starts: Iterable<T>, edgesOf: (node: T) => readonly T[]): Component<T>[] {
  const found: Component<T>[] = [];
  const lowest = new Map<T, number>();
  const open: T[] = [];
  const path: { node: T; edges: readonly T[]; next: number; index: number }[] = [];
  const enter = (node: T): void => {
    lowest.set(node, open.length);
    path.push({ node, edges: edgesOf(node), next: 0, index: open.push(node) - 1 });
  };
  for (const start of starts) {
    if (!lowest.has(start)) enter(start);
    while (path.length) {
      const visit = path[path.length - 1];
      const { node, edges, index } = visit;
      const low = lowest.get(node) as number;
      if (visit.next < edges.length) {
        const reached = lowest.get(edges[visit.next]);
        if (reached === undefined) enter(edges[visit.next]);
        else {
          lowest.set(node, Math.min(low, reached));
          visit.next++;
        }
      } else {
        path.pop();
        if (low < index) continue;
        const members = open.splice(index);
        for (const member of members) lowest.set(member, Infinity);
        found.push({ members, cyclic: members.length > 1 || edges.includes(node) });
      }
    }
  }
  return found;
}
