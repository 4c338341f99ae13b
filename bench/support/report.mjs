import { cpus, totalmem, type } from "node:os";
import { clipsVersion, hasClips } from "./clips.mjs";

const figure = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
const row = (...cells) => `| ${cells.join(" | ")} |`;
const table = (head, rows) => [row(...head), row(...head.map(() => "---")), ...rows].join("\n");

function duration(ns) {
  const scale = Math.max(0, Math.min(3, Math.floor(Math.log10(ns) / 3)));
  return `${figure(ns / 1000 ** scale)} ${["ns", "µs", "ms", "s"][scale]}`;
}

/** A target: `ours` is at least `times` as fast as `peer`. */
export const faster = (ours, peer, times) => ({
  text: times === 1 ? `${ours} ahead of ${peer}` : `${ours} at least ${figure(times)}× as fast as ${peer}`,
  read: (results) => results[peer]?.ns / results[ours]?.ns,
  holds: (ratio) => ratio >= times,
  unit: "×",
});

/** A target: `ours` takes at most `times` the time of `other`. */
export const within = (ours, other, times) => ({
  text: `${ours} in at most ${times}× the time of ${other}`,
  read: (results) => results[ours]?.ns / results[other]?.ns,
  holds: (ratio) => ratio <= times,
  unit: "×",
});

/** A target: the `bytes` that a contender reports are at most `limit`. */
export const atMostBytes = (contender, limit, what) => ({
  text: `${what}: at most ${limit.toLocaleString("en-US")} B`,
  read: (results) => results[contender]?.bytes ?? Number.NaN,
  holds: (bytes) => bytes <= limit,
  unit: " B",
});

export function describeMachine(packages) {
  const machine = `${cpus()[0]?.model}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GB, ${type()}`;
  const clips = hasClips() ? `CLIPS ${clipsVersion()}` : "CLIPS is not installed, so its rows are left out";
  return `Machine: ${machine}, Node ${process.versions.node}.\n\nVersions: ${packages.join(", ")}. ${clips}.`;
}

export function formatResults(name, { about, targets }, results) {
  const times = Object.entries(results)
    .filter(([, { ns }]) => ns !== undefined)
    .map(([contender, { ns, note }]) => row(contender, duration(ns), note ?? ""));
  const verdicts = targets.map(({ text, read, holds, unit }) => {
    const value = read(results);
    if (Number.isNaN(value)) return row(text, "", "not run");
    return row(text, figure(value) + unit, holds(value) ? "met" : "MISSED");
  });
  const timeTable = times.length > 0 ? [table(["Contender", "Median", "Note"], times)] : [];
  return [`### ${name}`, about, ...timeTable, table(["Target", "Measured", "Result"], verdicts)].join("\n\n");
}
