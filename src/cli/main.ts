#!/usr/bin/env node
import { Command } from "commander";
import { version } from "../../package.json";
import { printable } from "../tools/describe/text.js";
import { addAsk } from "./commands/ask.js";
import { addBuild } from "./commands/build.js";
import { addCheck } from "./commands/check.js";
import { addDev } from "./commands/dev.js";
import { addDiff } from "./commands/diff.js";
import { addEval } from "./commands/eval.js";
import { addExplain } from "./commands/explain.js";
import { addGraph } from "./commands/graph.js";
import { addImport } from "./commands/import.js";
import { addInit } from "./commands/init.js";
import { addServe } from "./commands/serve.js";
import { addTest } from "./commands/test.js";
import { exitOnOutputError, report } from "./report.js";

const program = new Command("ruleloom")
  .description("Decide flags and eligibility from a JSON ruleset.")
  .version(version)
  .showHelpAfterError("(add --help for usage)")
  // Its messages quote the arguments.
  .configureOutput({ outputError: (text, write) => write(text.split("\n").map(printable).join("\n")) })
  .exitOverride();

addDev(program);
addEval(program);
addExplain(program);
addAsk(program);
addTest(program);
addCheck(program);
addDiff(program);
addGraph(program);
addBuild(program);
addImport(program);
addServe(program);
addInit(program);

exitOnOutputError();
program.parseAsync().catch((error: unknown) => {
  process.exitCode = report(error);
});
