import { casesWhereEvalIs } from "./cases.js";

/** Runs each case, and gives `{ name, failure }` for it, where `failure` is null if it passed. */
export async function runSuite(evalIs) {
  const results = [];
  for (const [name, run] of Object.entries(casesWhereEvalIs[evalIs])) {
    try {
      await run();
      results.push({ name, failure: null });
    } catch (error) {
      results.push({ name, failure: `${error}\n${error?.stack}` });
    }
  }
  return results;
}
