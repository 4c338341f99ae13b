/** An item knows its place in the heap that holds it, so that it can be taken out from anywhere. */
export interface Ranked {
  /** -1 while it is in no heap. */
  heapIndex: number;
}

/** A binary heap whose top is the least item. */
export class Heap<T extends Ranked> {
  readonly items: T[] = [];

  constructor(readonly order: (a: T, b: T) => number) {}

  get top(): T | undefined {
    return this.items[0];
  }

  add(item: T): void {
    if (item.heapIndex < 0) this.#settle(item, this.items.push(item) - 1);
  }

  delete(item: T): void {
    const position = item.heapIndex;
    if (position < 0) return;
    item.heapIndex = -1;
    const last = this.items.pop() as T;
    if (last !== item) this.#settle(last, position);
  }

  #settle(item: T, start: number): void {
    const { items, order } = this;
    let position = start;
    for (;;) {
      let next = (position - 1) >> 1;
      if (position === 0 || position > start || order(item, items[next]) >= 0) {
        next = position * 2 + 1;
        if (position < start || next >= items.length) break;
        if (next + 1 < items.length && order(items[next + 1], items[next]) < 0) next++;
        if (order(item, items[next]) <= 0) break;
      }
      items[position] = items[next];
      items[position].heapIndex = position;
      position = next;
    }
    items[position] = item;
    item.heapIndex = position;
  }
}
