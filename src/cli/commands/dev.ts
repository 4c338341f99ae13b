import { spawn } from "node:child_process";
import type { Command } from "commander";
import type { Workbench } from "../../hosts/workbench/workbench.js";
import type { CompileOptions } from "../../language/model/options.js";
import { printable } from "../../tools/describe/text.js";
import { importOptions, optionsModule, parsePort } from "../arguments.js";
import { stopSignal, urlOf } from "../listening.js";
import { report } from "../report.js";
import { openRules } from "../rules.js";

interface DevOptions {
  port: number;
  open: boolean;
  options?: string;
}

/** Where there is no browser to open, the address has been printed. */
function openInBrowser(url: string): void {
  const program = process.platform === "darwin" ? "open" : process.platform === "win32" ? "explorer" : "xdg-open";
  spawn(program, [url], { stdio: "ignore", detached: true })
    .on("error", () => {})
    .unref();
}

async function openWorkbench(path: string, options: CompileOptions | undefined): Promise<Workbench> {
  const { Workbench } = await import("../../hosts/workbench/workbench.js");
  try {
    return new Workbench(path, options);
  } catch (error) {
    // This reports the fault as the other commands do, with the path as it was typed, and their hints.
    await openRules(path, options);
    throw error;
  }
}

async function run(path: string, { port, open, options }: DevOptions): Promise<void> {
  const workbench = await openWorkbench(path, await importOptions(options));
  const { listen } = await import("../../hosts/server/http.js");
  const { MAX_BODY_BYTES, workbenchHandler } = await import("../../hosts/workbench/handler.js");
  const handler = workbenchHandler(workbench, (): number => server.address.port);
  const server = await listen(handler, { host: "127.0.0.1", port, maxBodyBytes: MAX_BODY_BYTES, onError: report });
  const stopped = stopSignal();
  const url = urlOf(server.address);
  process.stdout.write(`The workbench for ${printable(path)} is at ${url}\n`);
  if (open) openInBrowser(url);
  await stopped;
  const closed = server.close();
  workbench.close();
  await closed;
}

export function addDev(program: Command): void {
  program
    .command("dev")
    .description("try the rules on a local page, which follows their files as you edit them")
    .argument("<rules>", "a rule file or a directory of them")
    .option("--port <number>", "the port; 0 takes any free one", parsePort, 0)
    .option("--no-open", "only print the address")
    .addOption(optionsModule())
    .action(run);
}
