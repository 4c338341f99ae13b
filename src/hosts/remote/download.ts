import type { Ruleset } from "../../engine/api.js";
import { RuleloomError } from "../../language/values/errors.js";
import { readBody } from "../shared/body.js";
import type { RemoteSettings } from "./options.js";

/** A Worker has 128 MB for the text, its document and the ruleset. */
const MAX_MEBIBYTES = 16;

/** A good reply. Its text is kept, so that a server without ETags does not make each reply a change. */
export interface Download {
  rules: Ruleset;
  text: string;
  etag: string | null;
}

/** The query is left out, since that of a signed URL is a secret. */
export function fetchError({ origin, pathname }: URL, reason: string, cause?: unknown): RuleloomError {
  const message = `Cannot load the rules at ${origin}${pathname}: ${reason}`;
  return new RuleloomError(message, cause === undefined ? undefined : { cause });
}

/** Node's `fetch` says "fetch failed", and gives the reason as the cause. */
function reasonOf(error: unknown): string {
  const { message = String(error), cause } = Object(error) as Partial<Error>;
  return cause instanceof Error && cause.message ? `${message} (${cause.message})` : message;
}

/** Requests the document. Where it is the same as `last`, so are the rules. */
export async function download(
  { url, headers: given, fetch, compile }: RemoteSettings,
  last: Download | undefined,
  signal: AbortSignal,
): Promise<Download> {
  async function attempt<Result>(failure: string, work: () => Promise<Result> | Result): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      throw fetchError(url, `${failure}: ${reasonOf(error)}`, error);
    }
  }

  const headers = new Headers(given);
  if (last?.etag) headers.set("if-none-match", last.etag);
  const response = await attempt("the request failed", () =>
    fetch(url.href, { headers: Object.fromEntries(headers), signal }),
  );
  if (response.status === 304 && last) return last;
  if (response.status !== 200) throw fetchError(url, `the server answered with status ${response.status}.`);
  const text = await attempt("the reply cannot be read", () => readBody(response, MAX_MEBIBYTES * 2 ** 20));
  if (text === undefined) throw fetchError(url, `the reply is too large, at over ${MAX_MEBIBYTES} MiB.`);
  const etag = response.headers.get("etag");
  if (text === last?.text) return { ...last, etag };
  return { rules: compile(await attempt("the reply is not JSON", () => JSON.parse(text))), text, etag };
}
