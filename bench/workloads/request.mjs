import { list, parsed, seeded } from "../support/data.mjs";
import { quick, timeAsyncCalls, timeCalls } from "../support/measure.mjs";
import { faster, within } from "../support/report.mjs";
import { at, compile } from "../support/ruleloom.mjs";
import { spent } from "../support/shop.mjs";

export const about = "A new input each call, with 20 orders and 5 refunds: a join, a negation and a sum.";
export const targets = [faster("ruleloom", "nools", 300), within("ruleloom", "hand-written", 40)];

const { below } = seeded(4);
const inputs = parsed(
  list(quick ? 20 : 100, (request) => ({
    customer: { id: `c${request}` },
    orders: list(20, (index) => ({
      id: request * 20 + index,
      customer: `c${below(5) > 0 ? request : request + 1}`,
      total: 100 + below(20_000),
    })),
    refunds: list(5, (index) => ({ order: request * 20 + index * 4 + below(4) })),
  })),
);

const NOOLS_RULES = `
define Customer { id: null, spent: 0 }
define Order { id: null, customer: null, total: 0 }
define Refund { order: null }
rule kept {
  when {
    c: Customer;
    o: Order o.customer == c.id;
    not(r: Refund r.order == o.id);
  }
  then { c.spent += o.total; }
}`;

export const contenders = {
  ruleloom() {
    const rules = compile({ decisions: { spent: { rules: [{ when: [spent], value: at("spent") }] } } });
    return timeCalls(inputs, (input) => rules.decide("spent", input));
  },

  "hand-written": () =>
    timeCalls(inputs, ({ customer, orders, refunds }) => {
      let sum = 0;
      for (const order of orders) {
        if (order.customer === customer.id && !refunds.some((refund) => refund.order === order.id)) sum += order.total;
      }
      return sum;
    }),

  async nools() {
    const { default: nools } = await import("nools");
    const flow = nools.compile(NOOLS_RULES, { name: "request" });
    const [Customer, Order, Refund] = ["Customer", "Order", "Refund"].map((name) => flow.getDefined(name));
    return timeAsyncCalls(inputs, async (input) => {
      const customer = new Customer(input.customer);
      const refunds = input.refunds.map((refund) => new Refund(refund));
      const session = flow.getSession(...refunds, ...input.orders.map((order) => new Order(order)), customer);
      await session.match();
      session.dispose();
      return customer.spent;
    });
  },
};
