import type { Ruleset } from "../engine/api.js";
import { type FlagdFlags, type FlagdOptions, ofrepHandler, readFlagd } from "../entries/openfeature.js";
import { parseEmbedded } from "../formats/files/includes.js";
import { compileSource, type LoadedSource, refusal, withPlaces } from "../formats/files/load.js";
import { MEBIBYTE, readSource } from "../formats/files/source.js";
import { structuralFaults } from "../formats/flagd/file.js";
import { isManifest, unwrapFlagd } from "../formats/flagd/kubernetes.js";
import { listen } from "../hosts/server/http.js";
import { watchSource } from "../hosts/server/watch.js";
import type { CompileOptions } from "../language/model/options.js";
import { InputError } from "../language/values/errors.js";
import { type Fields, isObject } from "../language/values/json.js";
import { printable } from "../tools/describe/text.js";
import { importOptions } from "./arguments.js";
import { stopSignal, urlOf } from "./listening.js";
import { report } from "./report.js";

export interface ServeOptions extends FlagdOptions {
  port: number;
  host: string;
  cors?: string[];
  tokenFile?: string;
  options?: string;
}

type Served = Ruleset | FlagdFlags;

function say(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

/** Never an argument, which other users of the machine could read. An empty one must not leave the server open. */
function readToken(file: string | undefined): string | undefined {
  const token = (file === undefined ? process.env.RULELOOM_TOKEN : readSource(file, MEBIBYTE).text)?.trim();
  if (token === undefined || /^[!-~]+$/.test(token)) return token;
  const fault = token ? "must be printable ASCII with no spaces" : "is empty";
  throw new InputError(`The token in ${file ?? "RULELOOM_TOKEN"} ${fault}.`);
}

/** A fault that the first version has costs only its flag. An edit that adds one is refused. */
function flagdReader(options: FlagdOptions): (source: LoadedSource) => FlagdFlags {
  let tolerated: Set<string> | undefined;
  return (source) => {
    const { document, pointerOf } = withPlaces(source, () => unwrapFlagd(source.document, parseEmbedded));
    const flags = readFlagd(document, options);
    const faults = structuralFaults(document as Fields);
    const added = faults.filter(({ message }) => tolerated?.has(message) === false);
    if (added.length)
      throw refusal(added.map((fault) => source.locate({ ...fault, pointer: pointerOf(fault.pointer) })));
    tolerated = new Set(faults.map(({ message }) => message));
    return flags;
  };
}

/** The first version settles the format, so a flagd file that loses its flags is not taken for an empty ruleset. */
function builderFor(
  path: string,
  options: CompileOptions | undefined,
  buckets: FlagdOptions["buckets"],
): (source: LoadedSource) => Served {
  let isFlagd: boolean | undefined;
  const readFlags = flagdReader({ buckets });
  return (source) => {
    const { document, files } = source;
    isFlagd ??= isManifest(document) || (isObject(document) && "flags" in document && !("decisions" in document));
    if (!isFlagd && buckets)
      throw new InputError(`--buckets is for flagd files. In ${path}, give each split a "scheme".`);
    if (!isFlagd) return compileSource(source, options);
    if (files.length > 1) throw new InputError(`flagd files cannot be merged, and ${path} has several. Name one.`);
    return readFlags(source);
  };
}

/** Resolves when the server has stopped. */
export async function serve(
  path: string,
  { port, host, cors, tokenFile, options, buckets }: ServeOptions,
): Promise<void> {
  const token = readToken(tokenFile);
  const listeners = {
    onChange: (): void => say(`Reloaded ${path}`),
    onError(error: Error): void {
      report(error);
      say(`Kept the last good version of ${path}`);
    },
  };
  const onRevert = (): void => say(`${path} is good again, and is the version being served`);
  const source = watchSource(path, builderFor(path, await importOptions(options), buckets), listeners, { onRevert });
  const shared = { maxBodyBytes: MEBIBYTE, onError: (error: unknown): void => void report(error) };
  const server = await listen(ofrepHandler(source, { token, cors, ...shared }), { host, port, ...shared });
  const stopped = stopSignal();
  say(`Serving ${path} at ${urlOf(server.address)}`);
  if (!token && !/^(127\.|::1$)/.test(server.address.address))
    say("warning: anyone who can reach this address can evaluate flags. Set RULELOOM_TOKEN to require a token.");
  await stopped;
  source.close();
  await server.close();
}
