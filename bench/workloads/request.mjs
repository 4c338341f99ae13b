import { quick, timeAsyncCalls, timeCalls } from "../support/measure.mjs";
import { faster, within } from "../support/report.mjs";
import { at, onEachBackend } from "../support/ruleloom.mjs";
import { requests, spent, spentByHand } from "../support/shop.mjs";

export const about = "A new input each call, with 20 orders and 5 refunds: a join, a negation and a sum.";
export const targets = [
  faster("ruleloom", "nools", 300),
  within("ruleloom", "hand-written", 40),
  within("ruleloom-jit", "hand-written", 4),
  within("ruleloom-built", "hand-written", 4),
];

const inputs = requests(quick ? 20 : 100);
const document = { decisions: { spent: { rules: [{ when: [spent], value: at("spent") }] } } };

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
  ...onEachBackend(document, ({ decide }) => timeCalls(inputs, (input) => decide("spent", input))),

  "hand-written": () => timeCalls(inputs, spentByHand),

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
