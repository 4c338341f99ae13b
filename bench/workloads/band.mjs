import { list, parsed, seeded } from "../support/data.mjs";
import { medianRun, timed } from "../support/measure.mjs";
import { within } from "../support/report.mjs";
import { at, compile, compileWithJit, match, tenfold } from "../support/ruleloom.mjs";

export const about = "Each of 20,000 orders finds its price among 2,000 ranges of days.";
export const targets = [within("ruleloom", "hand-written", 8), within("ruleloom-tenfold", "ruleloom", 13)];

function calendar(scale) {
  const { below } = seeded(18);
  const count = 2000 * scale;
  return parsed({
    prices: list(count, (index) => (index * 7919) % count).map((week) => ({
      from: week * 7,
      to: week * 7 + 7,
      price: 1 + below(100),
    })),
    orders: list(count * 10, () => ({ day: below(count * 7) })),
  });
}

const over = [match("orders", "o"), match("prices", "p", undefined, "p.from <= o.day and o.day < p.to")];
const document = {
  decisions: {
    sales: { rules: [{ when: { aggregate: "sum", of: at("p.price"), as: "sum", over }, value: at("sum") }] },
  },
};

function time(answer, scale = 1) {
  const input = calendar(scale);
  return medianRun(scale > 1 ? 5 : 21, () => timed(() => answer(input)));
}

const timeRuleset = (rules, scale) => time((input) => rules.decide("sales", input), scale);

function byHand({ prices, orders }) {
  const sorted = prices.toSorted((a, b) => a.from - b.from);
  let sum = 0;
  for (const { day } of orders) {
    let [low, high] = [0, sorted.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (sorted[middle].from <= day) low = middle;
      else high = middle;
    }
    if (day < sorted[low].to) sum += sorted[low].price;
  }
  return sum;
}

export const contenders = {
  ruleloom: () => timeRuleset(compile(document)),
  "ruleloom-jit": async () => timeRuleset(await compileWithJit(document)),
  "ruleloom-session"() {
    const rules = compile(document);
    return time((input) => rules.session(input).decide("sales"));
  },
  "ruleloom-tenfold": () => tenfold(timeRuleset(compile(document), 10)),
  "hand-written": () => time(byHand),
};
