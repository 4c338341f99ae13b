import { time, timeAgo } from "./formats.js";
import { own, read } from "./values.js";

export const millisecondsOf = (duration) => -timeAgo(0, duration);

/** When a stated fact expires, or infinity if that is never or not yet known. */
export function endOf({ collection, fact, seen }, document) {
  const { ttl, time: path, epoch } = own(document.collections, collection) ?? {};
  if (!ttl) return Number.POSITIVE_INFINITY;
  const stamp = path ? time(read(fact, path), epoch) : Number.NaN;
  return (Number.isNaN(stamp) ? (seen ?? Number.POSITIVE_INFINITY) : stamp) + millisecondsOf(ttl);
}

/** The timers or waits that have come, earliest first and then in the order of the list. */
export const dueBy = (now, list) => list.filter(({ due }) => due <= now).sort((left, right) => left.due - right.due);
