import { BUDGETS, measureSizes } from "../../scripts/check-size.mjs";
import { atMostBytes } from "../support/report.mjs";

const SUBJECTS = {
  app: "an app that uses `compile`",
  built: "a built module of one tree",
  loyalty: "a built module of `fixtures/loyalty.json`",
  snap: "a built module of `fixtures/snap.yaml`",
};

export const about = "Minified and gzipped.";
export const targets = Object.entries(SUBJECTS).map(([name, subject]) => atMostBytes(name, BUDGETS[name], subject));
export const contenders = Object.fromEntries(
  Object.keys(SUBJECTS).map((name) => [name, async () => ({ bytes: (await measureSizes())[name] })]),
);
