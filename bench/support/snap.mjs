import { loadDocument } from "../../dist/node.js";
import { list, parsed, seeded } from "./data.mjs";

export const snap = loadDocument(new URL("../../fixtures/snap.yaml", import.meta.url));
export const call = { now: Date.parse("2021-01-15T12:00:00Z") };

const { below, pick } = seeded(273);
const amount = (most, share) => (below(100) < share ? below(most * 100) / 100 : 0);

export const households = parsed(
  list(1000, () => ({
    state: pick(["IL", "VA"]),
    size: 1 + below(below(8) ? 5 : 10),
    elderlyOrDisabled: below(4) === 0,
    wages: amount(3200, 75),
    otherIncome: amount(900, 40),
    childSupport: amount(300, 10),
    care: amount(400, 25),
    medical: amount(400, 50),
    rent: amount(1400, 85),
    utilities: pick(["heating", "heating", "limited", "single", "phone", "none"]),
    assets: amount(3000, 60),
  })),
);
