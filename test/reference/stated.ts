import { equal, isMissing, KeyError, own, read, toJson } from "./values.js";

/** Changes to the stated facts, whoever makes them. */
export function statedFacts({ collections }, state) {
  function keyOf(collection, fact) {
    const { key } = own(collections, collection) ?? {};
    return key === undefined ? null : read(fact, key);
  }

  const stated = {
    of: (collection) => state.entries.filter((entry) => entry.collection === collection),
    withId: (id) => state.entries.find((entry) => entry.id === id),
    replace(entry, fact) {
      if (!equal(fact, entry.fact)) Object.assign(entry, { fact: toJson(fact), updates: entry.updates + 1 });
    },
    insert(collection, fact) {
      const key = keyOf(collection, fact);
      const holder = stated
        .of(collection)
        .find((entry) => !isMissing(key) && equal(keyOf(collection, entry.fact), key));
      if (holder) {
        stated.replace(holder, fact);
        holder.seen = null;
        return holder.id;
      }
      state.entries.push({ id: ++state.lastId, collection, fact: toJson(fact), updates: 0, seen: null });
      return state.lastId;
    },
    merged({ collection, fact }, fields) {
      const result = { ...fact, ...toJson(fields) };
      if (!equal(keyOf(collection, fact), keyOf(collection, result))) throw new KeyError("A key cannot change.");
      return result;
    },
    update(id, fields) {
      const entry = stated.withId(id);
      if (entry) stated.replace(entry, stated.merged(entry, fields));
      return !!entry;
    },
    retract(id) {
      const entry = stated.withId(id);
      state.entries = state.entries.filter((each) => each !== entry);
      // An instance takes its waits with it.
      state.waits = state.waits.filter(({ name, key }) => name !== entry?.collection || !equal(key, entry.fact.key));
      return !!entry;
    },
  };
  return stated;
}
