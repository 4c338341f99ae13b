import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { hasClips } from "./support/clips.mjs";
import { describeMachine, formatResults } from "./support/report.mjs";

const WORKLOADS =
  "check flags formula benefit assess table sheet request chained order band entitle reach join change manners waltzdb closure cold size".split(
    " ",
  );
/** The speed of a shared machine drifts, so the contenders take turns. */
const ROUNDS = 3;
const USAGE = `Usage: npm run bench -- [WORKLOAD...] [--quick] [--only CONTENDER]\nWorkloads: ${WORKLOADS.join(", ")}`;
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(here(path), "utf8"));

function fail(message, code = 1) {
  console.error(message);
  process.exit(code);
}

function readArguments() {
  try {
    return parseArgs({ allowPositionals: true, options: { quick: { type: "boolean" }, only: { type: "string" } } });
  } catch (error) {
    return fail(`${error.message}\n${USAGE}`, 2);
  }
}

/** Installs the peers if need be, and gives their names and versions. */
function installPeers() {
  const peers = Object.keys(readJson("package.json").dependencies);
  if (!peers.every((name) => existsSync(here(`node_modules/${name}`)))) {
    const options = { cwd: here("."), stdio: ["ignore", 2, 2], shell: process.platform === "win32" };
    // Not `npm ci`, which wants Zen's binaries for every platform in the lock file.
    execFileSync("npm", ["install", "--no-save", "--ignore-scripts", "--no-audit", "--no-fund"], options);
  }
  return peers.map((name) => `${name} ${readJson(`node_modules/${name}/package.json`).version}`);
}

async function runInOwnProcess(workload, contender) {
  const child = fork(here("support/contender.mjs"), [workload, contender], { execArgv: ["--expose-gc"] });
  let result;
  child.on("message", (message) => {
    result = message;
  });
  const [code] = await once(child, "close");
  return code === 0 && result ? result : fail(`${workload}: ${contender} failed.`);
}

/** A contender that runs on data of its own checks itself, and reports no answer. */
function checkAnswers(workload, results) {
  const [[first, expected] = [], ...others] = Object.entries(results).filter(([, result]) => "answer" in result);
  for (const [name, { answer }] of others) {
    if (isDeepStrictEqual(answer, expected.answer)) continue;
    const [left, right] = [expected.answer, answer].map((value) => JSON.stringify(value));
    const at = left.split("").findIndex((character, index) => character !== right[index]);
    const excerpt = (text) => text.slice(Math.max(0, at - 80), at + 80);
    fail(`${workload}: DIFFERENT ANSWERS\n  ${first}: ${excerpt(left)}\n  ${name}: ${excerpt(right)}`);
  }
}

async function runRound(workload, contenders) {
  const results = {};
  for (const contender of contenders) results[contender] = await runInOwnProcess(workload, contender);
  checkAnswers(workload, results);
  return results;
}

const medianResult = (results) => results.sort((a, b) => (a.ns ?? a.bytes) - (b.ns ?? b.bytes))[results.length >> 1];

const { values: options, positionals } = readArguments();
const unknown = positionals.find((name) => !WORKLOADS.includes(name));
if (unknown) fail(`There is no workload "${unknown}".\n${USAGE}`, 2);
if (options.only && positionals.length !== 1) fail(`--only needs exactly one workload.\n${USAGE}`, 2);
if (options.quick) process.env.BENCH_QUICK = "1";

console.log(describeMachine([`ruleloom ${readJson("../package.json").version}`, ...installPeers()]));
if (options.quick) console.log("\nA quick run has small sizes and short runs: its figures are not measurements.");

for (const name of positionals.length > 0 ? positionals : WORKLOADS) {
  const workload = await import(`./workloads/${name}.mjs`);
  const contenders = Object.keys(workload.contenders).filter((contender) => contender !== "clips" || hasClips());
  const results = {};
  if (options.only) {
    if (!contenders.includes(options.only)) fail(`The contenders in ${name} are ${contenders.join(", ")}.`, 2);
    // In this process, so that a profiler given to Node sees the work.
    results[options.only] = await workload.contenders[options.only]();
  } else {
    const rounds = [];
    while (rounds.length < (options.quick ? 1 : ROUNDS)) rounds.push(await runRound(name, contenders));
    for (const contender of contenders) results[contender] = medianResult(rounds.map((round) => round[contender]));
  }
  console.log(`\n${formatResults(name, workload, results)}`);
}
