/** The value under a key, made and stored if there is none. */
export function obtain<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/** Adds a value to the list under a key. */
export function appendTo<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  obtain(map, key, () => []).push(value);
}

/** Makes the value when it is first asked for. */
export function lazy<T>(make: () => T): () => T {
  let value: T | undefined;
  return () => {
    value ??= make();
    return value;
  };
}
