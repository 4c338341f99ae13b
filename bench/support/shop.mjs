import { list, parsed, seeded } from "./data.mjs";
import { at, match, none } from "./ruleloom.mjs";

/** Binds `spent`: the total of the orders of `customer` that have no refund. */
export const spent = {
  aggregate: "sum",
  of: at("order.total"),
  as: "spent",
  over: [match("orders", "order", { customer: at("customer.id") }), none("refunds", { order: at("order.id") })],
};

/** Ten orders and one refund for each customer, on average. Totals are whole cents, so all sums agree. */
export function shop(size) {
  const { below } = seeded(5);
  return parsed({
    customers: list(size, (id) => ({ id: `c${id}` })),
    orders: list(size * 10, (id) => ({ id, customer: `c${below(size)}`, total: 100 + below(20_000) })),
    refunds: list(size, (index) => ({ order: index * 10 + below(10) })),
  });
}

/** Inputs of one customer each, with 20 orders and 5 refunds. */
export function requests(count) {
  const { below } = seeded(4);
  return parsed(
    list(count, (request) => ({
      customer: { id: `c${request}` },
      orders: list(20, (index) => ({
        id: request * 20 + index,
        customer: `c${below(5) > 0 ? request : request + 1}`,
        total: 100 + below(20_000),
      })),
      refunds: list(5, (index) => ({ order: request * 20 + index * 4 + below(4) })),
    })),
  );
}

export function spentByHand({ customer, orders, refunds }) {
  let sum = 0;
  for (const order of orders) {
    if (order.customer === customer.id && !refunds.some((refund) => refund.order === order.id)) sum += order.total;
  }
  return sum;
}
