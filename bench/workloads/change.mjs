import { list, parsed, seeded } from "../support/data.mjs";
import { liveBytes, quick, timeCalls } from "../support/measure.mjs";
import { atMostBytes, within } from "../support/report.mjs";
import { at, compile, match, test } from "../support/ruleloom.mjs";
import { shop, spent } from "../support/shop.mjs";

const LARGE = quick ? 10_000 : 100_000;
const ROUNDS = quick ? 20_000 : 1_000_000;
const ALERT = 1_000_000;

export const about =
  `One order inserted, a fire, and the order retracted, in sessions of ${LARGE} and 1000 facts. ` +
  "The rule is that of `join`, and about half of the orders make it fire.";
export const targets = [
  within("ruleloom", "ruleloom-small", 2),
  atMostBytes("ruleloom-memory", 1_000_000, `growth of the heap over ${ROUNDS} rounds`),
];

const when = [match("customers", "customer"), spent, test("spent", "gte", ALERT)];
const document = { rules: [{ id: "alert", when, then: [{ emit: "alert", data: at("customer.id") }] }] };

function prepare(facts) {
  const customers = Math.round(facts / 12);
  const session = compile(document).session(shop(customers));
  session.fire();
  const { below } = seeded(6);
  const orders = parsed(
    list(1000, (index) => ({ id: 0, customer: `c${below(customers)}`, total: below(2) * ALERT + index })),
  );
  // Each order has a new id, so that anything left behind in an index would pile up.
  let nextId = facts;
  const round = (order) => {
    order.id = nextId++;
    const id = session.insert("orders", order);
    const { events } = session.fire();
    session.retract(id);
    const alerted = events.length === 1 && events[0].data === order.customer;
    if (alerted !== order.total >= ALERT) throw new Error(`Wrong events for order ${order.id}.`);
    return alerted;
  };
  return { orders, round };
}

function timeRounds(facts) {
  const { orders, round } = prepare(facts);
  return timeCalls(orders, round);
}

export const contenders = {
  ruleloom: () => timeRounds(LARGE),
  "ruleloom-small": () => timeRounds(1000),

  "ruleloom-memory"() {
    const { orders, round } = prepare(LARGE);
    const play = (rounds) => {
      for (let done = 0; done < rounds; done += orders.length) orders.forEach(round);
    };
    // Hash tables settle on their size first.
    play(ROUNDS / 10);
    const before = liveBytes();
    play(ROUNDS);
    return { bytes: liveBytes() - before, answer: orders.map(round) };
  },
};
