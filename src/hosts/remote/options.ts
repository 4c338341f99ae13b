import type { Ruleset } from "../../engine/api.js";
import { compile, readSettings } from "../../engine/compile.js";
import { expectOption, expectOptions } from "../../engine/evaluate/arguments.js";
import type { CompileOptions } from "../../language/model/options.js";
import { InputError } from "../../language/values/errors.js";
import { harmless } from "../shared/listeners.js";

export interface RemoteOptions {
  /** For how many milliseconds a reply, or a failure, stands before the next request. The default is 30,000. */
  maxAge?: number;
  /** How many milliseconds a request may take, with its body. The default is 3,000. */
  timeout?: number;
  /** A document or a ruleset to answer from until a request succeeds. */
  fallback?: object;
  headers?: ConstructorParameters<typeof Headers>[0];
  /** Takes the place of the global `fetch`. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** The options of `compile`, or a function to use in its place. */
  compile?: CompileOptions | ((document: unknown) => Pick<Ruleset, "plan">);
  /** Is told why a request gave no rules. */
  onError?: (error: Error) => void;
}

export interface RemoteSettings extends Required<Pick<RemoteOptions, "maxAge" | "timeout" | "fetch" | "onError">> {
  url: URL;
  headers: Headers;
  fallback: Ruleset | undefined;
  compile(document: unknown): Ruleset;
}

const NAMES = ["maxAge", "timeout", "fallback", "headers", "fetch", "compile", "onError"];
/** A timer that is set for longer goes off at once. */
const MAX_TIMEOUT = 2 ** 31 - 1;

function urlOf(url: string | URL): URL {
  try {
    return new URL(url, (globalThis as { location?: URL }).location?.href);
  } catch {
    throw new InputError('The URL of the rules must be whole, as "https://example.com/rules.json" is.');
  }
}

function headersOf(headers: RemoteOptions["headers"]): Headers {
  try {
    return new Headers(headers);
  } catch {
    // The runtime's own message quotes the value, which may be a secret.
    throw new InputError("options.headers must be valid names and values of HTTP headers.");
  }
}

/** Checks the options and compiles the fallback at once, so that a mistake does not wait for an outage. */
export function remoteSettingsOf(address: string | URL, options: RemoteOptions | undefined): RemoteSettings {
  const {
    maxAge = 30_000,
    timeout = 3000,
    fallback,
    headers,
    fetch = (href: string, init: RequestInit): Promise<Response> => globalThis.fetch(href, init),
    compile: compiler,
    onError = (): void => {},
  } = expectOptions(options, NAMES);
  expectOption(typeof maxAge === "number" && maxAge >= 0, "maxAge", "a number of milliseconds, 0 or more");
  const isDelay = typeof timeout === "number" && timeout > 0 && timeout <= MAX_TIMEOUT;
  expectOption(isDelay, "timeout", `a number of milliseconds, above 0 and at most ${MAX_TIMEOUT}`);
  expectOption(typeof fetch === "function", "fetch", "a function");
  expectOption(typeof onError === "function", "onError", "a function");
  if (typeof compiler !== "function") readSettings(compiler);
  const url = urlOf(address);
  if (url.username || url.password) throw new InputError("Send credentials in options.headers, and not in the URL.");

  function build(document: unknown): Ruleset {
    const rules = typeof compiler === "function" ? compiler(document) : compile(document, compiler);
    if (typeof (rules as Partial<Ruleset> | undefined)?.decide === "function") return rules as Ruleset;
    // The error below is the one to report, and a promise's own would go unhandled.
    Promise.resolve(rules).catch(() => {});
    throw new InputError("options.compile must return a ruleset, and cannot be async.");
  }
  const isCompiled = fallback === undefined || typeof (fallback as Partial<Ruleset> | null)?.decide === "function";
  return {
    url,
    maxAge,
    timeout,
    fetch,
    headers: headersOf(headers),
    fallback: isCompiled ? (fallback as Ruleset | undefined) : build(fallback),
    compile: build,
    onError: harmless(onError),
  };
}
