import { list, parsed, seeded } from "../support/data.mjs";
import { medianRun, timed } from "../support/measure.mjs";
import { within } from "../support/report.mjs";
import { at, compile, match, tenfold } from "../support/ruleloom.mjs";

export const about = "4,000 customers, 2,000 products, then 20,000 orders that link them, written in that order.";
export const targets = [
  within("ruleloom", "ruleloom-best", 1.5),
  within("ruleloom-session", "ruleloom-session-best", 1.5),
  within("ruleloom-tenfold", "ruleloom", 13),
];

function shop(scale) {
  const { below } = seeded(17);
  return parsed({
    customers: list(4000 * scale, (id) => ({ id: `c${id}` })),
    products: list(2000 * scale, (id) => ({ id: `p${id}`, price: 1 + below(100) })),
    orders: list(20_000 * scale, () => ({ customer: `c${below(4000 * scale)}`, product: `p${below(2000 * scale)}` })),
  });
}

const natural = [
  match("customers", "c"),
  match("products", "p"),
  match("orders", "o", { customer: at("c.id"), product: at("p.id") }),
];
const best = [
  match("orders", "o"),
  match("customers", "c", { id: at("o.customer") }),
  match("products", "p", { id: at("o.product") }),
];
const rulesFor = (over) =>
  compile({
    decisions: {
      sales: { rules: [{ when: { aggregate: "sum", of: at("p.price"), as: "sum", over }, value: at("sum") }] },
    },
  });

function timeDecide(over, scale = 1) {
  const [rules, input] = [rulesFor(over), shop(scale)];
  return medianRun(scale > 1 ? 5 : 21, () => timed(() => rules.decide("sales", input)));
}

function timeSession(over) {
  const [rules, input] = [rulesFor(over), shop(1)];
  return medianRun(7, () => timed(() => rules.session(input).decide("sales")));
}

export const contenders = {
  ruleloom: () => timeDecide(natural),
  "ruleloom-best": () => timeDecide(best),
  "ruleloom-session": () => timeSession(natural),
  "ruleloom-session-best": () => timeSession(best),
  "ruleloom-tenfold": () => tenfold(timeDecide(natural, 10)),
};
