import { spawnSync } from "node:child_process";
import { scratchFile } from "./files.mjs";

const banner = () => spawnSync("clips", { input: "(exit)\n", encoding: "utf8" }).stdout;

export const hasClips = () => Boolean(banner());
export const clipsVersion = () => /\d+\.\d+/.exec(banner())?.[0];

/** Facts as constructs, so that CLIPS parses them before the clock starts and `(reset)` only asserts them. */
export function deffacts(collections) {
  const slots = (fact) => Object.entries(fact).map(([slot, value]) => `(${slot} ${value})`);
  const facts = Object.entries(collections).flatMap(([template, members]) =>
    members.map((fact) => `(${template} ${slots(fact).join(" ")})`),
  );
  const chunks = [];
  for (let at = 0; at < facts.length; at += 500) {
    chunks.push(`(deffacts from-${at} ${facts.slice(at, at + 500).join("\n")})`);
  }
  return chunks.join("\n");
}

/**
 * Loads the constructs in a new CLIPS process and runs the steps. Only the `timed` parts count, by CLIPS's own
 * clock. Gives the time and the words of each line that starts with "answer".
 */
export function runClips(constructs, steps) {
  const body = steps.map(
    ({ timed, after = "" }) => `(bind ?start (time)) ${timed} (bind ?spent (+ ?spent (- (time) ?start))) ${after}`,
  );
  const main = `(deffunction main () (bind ?spent 0) ${body.join("\n")} (printout t "seconds " ?spent crlf))`;
  const program = scratchFile("bench.clp", `${constructs}\n${main}\n`);
  const input = `(load* ${JSON.stringify(program)})\n(main)\n(exit)\n`;
  const { stdout } = spawnSync("clips", { input, encoding: "utf8", maxBuffer: 2 ** 28 });
  const seconds = /seconds (\S+)/.exec(stdout);
  if (!seconds || /^\[[A-Z]+\d+\]/m.test(stdout)) throw new Error(`CLIPS failed:\n${stdout.slice(0, 600)}`);
  const lines = [...stdout.matchAll(/answer (.*)$/gm)].map(([, words]) => words.trim().split(" "));
  return { ns: Number(seconds[1]) * 1e9, lines };
}
