import { params } from "./decisions.js";
import { CONTEXT, fact, LATER, scalar } from "./inputs.js";
import { kindOf } from "./scope.js";

const someTime = (dice) => dice.pick(LATER);

/**
 * One step of a session's life. Ids are the engine's own, so `at` counts among the collection's stated facts,
 * round and round. `read` marks the steps after which a test that seldom reads does so.
 */
export function step(dice, collections, favourites, now = someTime) {
  const collection = dice.pick([...Object.keys(collections), ...favourites]);
  const [member, at] = [collections[collection], dice.below(5)];
  const fields = (dice) => (dice.chance(25) ? fact(dice) : { [dice.pick(["k", "v"])]: scalar(dice) });
  const set = (dice) => {
    const key = dice.pick(["flag", "ctx", "ctx", "probe"]);
    return { op: "set", key, value: dice.chance(8) ? null : CONTEXT[key](dice) };
  };
  const change = dice.oneOf(
    [6, (dice) => ({ op: "fire", max: dice.pick([12, 12, 12, 1, 2, 3]), now: now(dice) })],
    [4, (dice) => ({ op: "insert", collection, fact: member(dice) })],
    [1, (dice) => ({ op: "insertAll", collection, facts: dice.list(0, 3, member) })],
    [4, () => ({ op: "retract", collection, at })],
    [kindOf(collection) === "fact" && 4, (dice) => ({ op: "update", collection, at, fields: fields(dice) })],
    [2, set],
  );
  return { ...change, ...dice.maybe(20, { read: true }), ...dice.maybe(25, { restore: true }) };
}

export const call = (dice, now = someTime) => ({ now: now(dice), params: params(dice) });
