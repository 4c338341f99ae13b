import { pathToFileURL } from "node:url";
import { timeCalls } from "../support/measure.mjs";
import { within } from "../support/report.mjs";
import { buildModule, compile, compileWithJit } from "../support/ruleloom.mjs";
import { call, households, snap } from "../support/snap.mjs";

export const about = "The benefit of `fixtures/snap.yaml`, for 1,000 random households whose amounts have cents.";
export const targets = [
  within("ruleloom", "hand-written", 50),
  within("ruleloom-jit", "hand-written", 15),
  within("ruleloom-built", "hand-written", 15),
];

const bySize = (table) => Array.from({ length: 9 }, (_, size) => table[size] ?? table.eachMore);
const steps = (table) => Array.from({ length: 7 }, (_, size) => table[size] ?? table[1]);
const YEARS = Object.entries(snap.constants.years)
  .map(([start, { povertyLine, maximum, standardDeduction, shelterCap }]) => ({
    start: Date.parse(start),
    povertyLine: bySize(povertyLine),
    maximum: bySize(maximum),
    illinois: steps(standardDeduction.IL),
    virginia: steps(standardDeduction.VA),
    shelterCap,
  }))
  .reverse();
const { illinoisUtilities } = snap.constants;

const cents = (dollars) => Math.round(dollars * 100);
/** Whole dollars, with halves away from zero. */
const rounded = (top, bottom) => Math.sign(top) * Math.round(Math.abs(top) / bottom);
const forSize = (table, size) => (size <= 8 ? table[size] : table[8] + (size - 8) * table[0]);

function byHand(household, now) {
  const { size, elderlyOrDisabled, utilities } = household;
  const year = YEARS.find(({ start }) => start <= now);
  const illinois = household.state === "IL";
  const povertyLine = forSize(year.povertyLine, size);
  const wages = cents(household.wages);
  const gross = wages + cents(household.otherIncome) - cents(household.childSupport);
  if (!elderlyOrDisabled && gross > 100 * rounded(povertyLine * (illinois ? 165 : 130), 100)) return 0;
  if (!illinois && household.assets > (elderlyOrDisabled ? 3500 : 2250)) return 0;
  const costs = elderlyOrDisabled ? cents(household.medical) : 0;
  const medical = costs <= 3500 ? 0 : costs <= (illinois ? 20_000 : 23_500) ? 20_000 : costs - 3500;
  const standard = (illinois ? year.illinois : year.virginia)[Math.min(size, 6)];
  const adjusted = gross - 100 * (standard + rounded(wages, 500)) - cents(household.care) - medical;
  const allowance = illinois ? illinoisUtilities[utilities] : utilities !== "heating" ? 0 : size >= 4 ? 379 : 303;
  const excess = Math.max(0, cents(household.rent) + 100 * (allowance - rounded(adjusted, 200)));
  const net = Math.max(0, adjusted - (elderlyOrDisabled ? excess : Math.min(excess, 100 * year.shelterCap)));
  if (net > 100 * povertyLine) return 0;
  return Math.max(size <= 2 ? 16 : 0, forSize(year.maximum, size) - rounded(3 * net, 1000));
}

const timeRuleset = ({ decide }) => timeCalls(households, (household) => decide("benefit", household, call));

export const contenders = {
  ruleloom: () => timeRuleset(compile(snap)),
  "ruleloom-jit": async () => timeRuleset(await compileWithJit(snap)),
  "ruleloom-built": async () => timeRuleset(await import(pathToFileURL(buildModule(snap)))),
  "hand-written": () => timeCalls(households, (household) => byHand(household, call.now)),
};
