import { expectOption, expectOptions } from "../../engine/evaluate/arguments.js";
import { harmless } from "../shared/listeners.js";
import { isOrigin } from "./http.js";

export interface OfrepOptions {
  /** Clients must send it as a bearer token, or in `X-API-Key`. */
  token?: string;
  /** The origins whose pages may call, or `"*"` for any. */
  cors?: string | string[];
  /** A longer body gets 413. The default is 1 MiB. */
  maxBodyBytes?: number;
  /** Is given the faults of the rules and of the source, whose details clients are not told. */
  onError?: (error: unknown) => void;
}

export interface OfrepSettings {
  token: string | undefined;
  origins: string[];
  maxBodyBytes: number;
  report(error: unknown): void;
}

const NAMES = ["token", "cors", "maxBodyBytes", "onError"];

/** Checks the options at once, since a misspelt or empty token would leave the flags open to all. */
export function ofrepSettingsOf(options: OfrepOptions): OfrepSettings {
  const { token, cors = [], maxBodyBytes = 1024 * 1024, onError = (): void => {} } = expectOptions(options, NAMES);
  const origins = [cors].flat();
  const fitsHeader = typeof token === "string" && /^[!-~]([ -~]*[!-~])?$/.test(token);
  expectOption(
    token === undefined || fitsHeader,
    "token",
    "printable ASCII, not empty and with no space at either end",
  );
  expectOption(
    origins.every(isOrigin),
    "cors",
    '"*" or origins such as "https://example.com", in lower case, with no path or default port',
  );
  expectOption(typeof maxBodyBytes === "number" && maxBodyBytes >= 0, "maxBodyBytes", "a number, 0 or more");
  expectOption(typeof onError === "function", "onError", "a function");

  return { token, origins, maxBodyBytes, report: harmless(onError) };
}
