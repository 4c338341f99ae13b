// A new process's way to its first answer. It imports nothing else that has to be loaded from a file.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

const [way, file, flag, userText] = process.argv.slice(2);
const user = JSON.parse(userText);

const ways = {
  async compile() {
    const { compile } = await import("../../dist/index.js");
    return compile(JSON.parse(readFileSync(file, "utf8"))).decide(flag, user);
  },
  async built() {
    const { decide } = await import(pathToFileURL(file));
    return decide(flag, user);
  },
  async flagd() {
    const { FlagdCore } = await import("@openfeature/flagd-core");
    const core = new FlagdCore();
    core.setConfigurations(readFileSync(file, "utf8"));
    return core.resolveStringEvaluation(flag, "error", user).value;
  },
};

const start = process.hrtime.bigint();
const answer = await ways[way]();
const ns = Number(process.hrtime.bigint() - start);
console.log(JSON.stringify({ answer, ns }));
