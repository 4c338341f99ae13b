import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { scratchFile } from "../support/files.mjs";
import { document, flagdText, names, users } from "../support/flags.mjs";
import { medianRun } from "../support/measure.mjs";
import { faster } from "../support/report.mjs";
import { buildModule } from "../support/ruleloom.mjs";

export const about =
  "A new process imports the library, reads and compiles the 200 flags, and gives its first answer. " +
  "Node's own start, which is the same for all, is left out.";
export const targets = [faster("ruleloom", "flagd-core", 1), faster("ruleloom-built", "flagd-core", 3)];

const script = fileURLToPath(new URL("../support/first-answer.mjs", import.meta.url));

function timeStarts(way, file) {
  const command = [script, way, file, names[4], JSON.stringify(users[0])];
  return medianRun(11, () => JSON.parse(execFileSync(process.execPath, command, { encoding: "utf8" })));
}

export const contenders = {
  ruleloom: () => timeStarts("compile", scratchFile("flags.json", JSON.stringify(document))),
  "ruleloom-built": () => timeStarts("built", buildModule(document)),
  "flagd-core": () => timeStarts("flagd", scratchFile("flags.json", flagdText)),
};
