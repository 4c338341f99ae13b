// npm run fuzz -- [TARGET] [--seconds N] [--seed N]
// The seed and the number of a case settle it, so a run with the same seed comes to the same findings.
import { parseArgs } from "node:util";
import { runInNewContext } from "node:vm";
import { createRandom } from "./random.js";
import { targets } from "./targets/index.js";

/** Processor time, so that a busy machine makes no case slow. */
const SLOW_MS = 2000;
const HANG_MS = 30_000;
/** A watchdog costs more than most cases do, so one serves for this long. */
const SLICE_MS = 500;

function processorMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Prints the first finding of each kind. Gives the number of cases that failed. */
function fuzz(name, seconds, seed) {
  const { generate, check } = targets[name];
  const kinds = new Set();
  const began = processorMs();
  let [cases, failures, sample] = [0, 0];

  function report(error) {
    failures++;
    const kind = /^ +at .*/m.exec(error.stack)?.[0];
    if (kinds.has(kind)) return;
    kinds.add(kind);
    console.log(`${name}, seed ${seed}, case ${cases - 1}: ${JSON.stringify(sample)}\n${error.stack}\n`);
  }

  function runSlice() {
    for (const end = Date.now() + SLICE_MS; Date.now() < end; ) {
      sample = generate(createRandom(`${seed}/${cases++}`));
      const start = processorMs();
      check(sample);
      if (processorMs() - start > SLOW_MS) throw new Error(`The case took over ${SLOW_MS} ms.`);
    }
  }

  for (const end = Date.now() + seconds * 1000; Date.now() < end; ) {
    try {
      runInNewContext("runSlice()", { runSlice }, { timeout: HANG_MS, displayErrors: false });
    } catch (error) {
      report(error);
    }
  }
  const busy = Math.round((processorMs() - began) / 1000);
  console.log(
    `${name}, seed ${seed}: ${cases} cases in ${seconds} s (${busy} s of processor time), ${failures} failed`,
  );
  return failures;
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: "string", default: "10" }, seed: { type: "string", default: "1" } },
});
const names = positionals.length ? positionals : Object.keys(targets);
if (!names.every((name) => Object.hasOwn(targets, name)) || !(+values.seconds > 0)) {
  console.error(`Usage: npm run fuzz -- [${Object.keys(targets).join("|")}] [--seconds N] [--seed N]`);
  process.exit(2);
}
for (const name of names) if (fuzz(name, +values.seconds, values.seed)) process.exitCode = 1;
