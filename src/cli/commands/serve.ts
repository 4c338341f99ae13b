import { type Command, InvalidArgumentError } from "commander";
import { isOrigin } from "../../hosts/openfeature/http.js";
import { bucketsOption, optionsModule, parsePort } from "../arguments.js";
import type { ServeOptions } from "../server.js";

/** Node takes an empty host for every interface, which an unset shell variable must not bring about. */
function parseHost(text: string): string {
  if (text.trim()) return text;
  throw new InvalidArgumentError("Give an address or a host name.");
}

function addOrigin(text: string, earlier: string[] = []): string[] {
  if (isOrigin(text)) return [...earlier, text];
  throw new InvalidArgumentError('Give "*", or an origin with no path, such as https://app.example.com.');
}

export function addServe(program: Command): void {
  program
    .command("serve")
    .description("answer OpenFeature clients over HTTP (OFREP), and reload the rules when they change")
    .argument("<rules>", "a rule file, a directory of them, or a flagd file")
    .option("--port <number>", "the port; 0 takes any free one", parsePort, 8016)
    .option("--host <host>", "the address to listen on", parseHost, "127.0.0.1")
    .option(
      "--cors <origin>",
      'let pages from this origin call the server, or from any with "*"; may be repeated',
      addOrigin,
    )
    .option("--token-file <file>", "require the token in this file (default: $RULELOOM_TOKEN, if it is set)")
    .addOption(bucketsOption())
    .addOption(optionsModule())
    .addHelpText("after", "\nA bad edit is reported, and the last good version stays. SIGINT or SIGTERM stops it.")
    .action(async (path: string, options: ServeOptions): Promise<void> => {
      const { serve } = await import("../server.js");
      await serve(path, options);
    });
}
