import { timeCalls } from "../support/measure.mjs";
import { within } from "../support/report.mjs";
import { at, match, none, onEachBackend } from "../support/ruleloom.mjs";
import { requests, spentByHand } from "../support/shop.mjs";

export const about = "`request`, but the kept orders are derived first.";
export const targets = [
  within("ruleloom", "hand-written", 25),
  within("ruleloom-jit", "hand-written", 6),
  within("ruleloom-built", "hand-written", 6),
];

const inputs = requests(100);
const spent = {
  aggregate: "sum",
  of: at("order.total"),
  as: "spent",
  over: match("kept", "order", { customer: at("customer.id") }),
};
const document = {
  rules: [
    {
      id: "kept",
      when: [match("orders", "order"), none("refunds", { order: at("order.id") })],
      derive: { kept: at("order") },
    },
  ],
  decisions: { spent: { rules: [{ when: spent, value: at("spent") }] } },
};

export const contenders = {
  ...onEachBackend(document, ({ decide }) => timeCalls(inputs, (input) => decide("spent", input))),
  "hand-written": () => timeCalls(inputs, spentByHand),
};
