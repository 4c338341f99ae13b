import type { Key } from "../../language/values/key.js";

/** An item is its own link, so that it can leave its list at no cost. `list` is null once it has left. */
export interface Link<T extends Link<T>> {
  list: List<T> | null;
  previous: T | null;
  next: T | null;
}

export interface List<T extends Link<T>> {
  first: T | null;
  last: T | null;
  /** The hash table in which this list is the bucket for `key`. It leaves the table when it is empty. */
  table: Map<Key, List<T>> | null;
  key: Key;
}

export function append<T extends Link<T>>(list: List<T>, item: T): void {
  const { last } = list;
  item.list = list;
  item.previous = last;
  item.next = null;
  if (last) last.next = item;
  else list.first = item;
  list.last = item;
}

export function unlink<T extends Link<T>>(item: T): void {
  const { previous, next } = item;
  const list = item.list as List<T>;
  if (previous) previous.next = next;
  else list.first = next;
  if (next) next.previous = previous;
  else list.last = previous;
  if (!list.first) list.table?.delete(list.key);
  item.list = item.previous = item.next = null;
}

export function itemsOf<T extends Link<T>>(list: List<T>): T[] {
  const items: T[] = [];
  for (let item = list.first; item; item = item.next) items.push(item);
  return items;
}
