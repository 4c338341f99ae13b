import type { Failure, FlagSet, Metadata } from "../../formats/flagd/outcome.js";
import { type Fields, isObject } from "../../language/values/json.js";
import type { Lifetime } from "../remote/remote.js";
import { readBody } from "../shared/body.js";
import { carriesToken, corsHeaders, entityTagOf, hasEntityTag } from "./http.js";
import { type OfrepOptions, type OfrepSettings, ofrepSettingsOf } from "./ofrep-options.js";
import { type FlagSource, follow } from "./source.js";

export type { OfrepOptions };

/** Any prefix is allowed, such as the stage of an API gateway. Some clients leave the slashes of a key as they are. */
const ROUTE = /\/ofrep\/v1\/evaluate\/flags(?:\/(.*))?$/;

/** All that a client is told of a failure. */
const DETAILS: Record<Failure["code"], string> = {
  FLAG_NOT_FOUND: "There is no such flag.",
  PARSE_ERROR: "The flag's definition has a fault.",
  INVALID_CONTEXT: "The context does not suit this flag.",
  GENERAL: "The flag could not be evaluated.",
};

interface Reply {
  status: number;
  body?: string;
  headers?: Record<string, string>;
}

const reply = (status: number, body: Fields, headers?: Reply["headers"]): Reply => ({
  status,
  body: JSON.stringify(body),
  headers,
});

const unlessEmpty = (metadata: Metadata): Metadata | undefined => (Object.keys(metadata).length ? metadata : undefined);

function decodeKey(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    // From a client that does not encode keys, "50%-off" means itself.
    return encoded;
  }
}

async function readContext(
  request: Request,
  key: string | undefined,
  limit: number,
): Promise<Reply | { context: Fields }> {
  const refuse = (status: number, errorCode: string, errorDetails: string): Reply =>
    reply(status, { key, errorCode, errorDetails });
  let body: unknown;
  try {
    const text = await readBody(request, limit);
    if (text === undefined) return refuse(413, "GENERAL", `The body is longer than ${limit} bytes.`);
    body = text ? JSON.parse(text) : {};
  } catch {
    return refuse(400, "PARSE_ERROR", "The body is not JSON.");
  }
  // Attributes that are sent without "context" around them must not pass for an empty context.
  const isEnvelope = isObject(body) && ("context" in body || !Object.keys(body).length);
  const context = isEnvelope ? ((body as Fields).context ?? {}) : undefined;
  return isObject(context) ? { context } : refuse(400, "INVALID_CONTEXT", 'The body must be { "context": { ... } }.');
}

function evaluate(flags: FlagSet, key: string, context: Fields, now: number, { report }: OfrepSettings): Fields {
  const outcome = flags.resolve(key, context, now);
  const metadata = unlessEmpty(outcome.metadata);
  if (outcome.reason !== "ERROR") {
    // Python's provider fails on an answer without a variant.
    const { reason, value, variant = reason.toLowerCase() } = outcome;
    return { key, reason, value, variant, metadata };
  }
  if (outcome.code !== "FLAG_NOT_FOUND") report(outcome.error);
  return { key, errorCode: outcome.code, errorDetails: DETAILS[outcome.code], metadata };
}

/** The flag set that flagd's header asks for. Its other selectors name a source, and there is only one. */
function selected(flags: FlagSet, { headers }: Request): FlagSet {
  const id = /(?:^|,)\s*flagSetId\s*=([^,]*)/.exec(headers.get("flagd-selector") ?? "")?.[1];
  return id === undefined ? flags : (flags.select?.(id.trim()) ?? flags);
}

async function answer(
  request: Request,
  current: () => FlagSet | Promise<FlagSet>,
  settings: OfrepSettings,
): Promise<Reply> {
  const route = ROUTE.exec(new URL(request.url).pathname);
  if (!route) return reply(404, { errorDetails: "Flags are at /ofrep/v1/evaluate/flags." });
  // A browser sends no credentials with a preflight.
  if (request.method === "OPTIONS") return { status: 204, headers: { allow: "OPTIONS, POST" } };
  if (settings.token !== undefined && !(await carriesToken(request, settings.token))) {
    return reply(401, { errorDetails: "The token is missing or wrong." }, { "www-authenticate": "Bearer" });
  }
  if (request.method !== "POST") return reply(405, { errorDetails: "Use POST." }, { allow: "OPTIONS, POST" });

  const key = route[1] ? decodeKey(route[1]) : undefined;
  const read = await readContext(request, key, settings.maxBodyBytes);
  if ("status" in read) return read;

  // One ruleset and one instant serve the whole request.
  const flags = selected(await current(), request);
  const now = Date.now();
  if (key !== undefined) {
    const result = evaluate(flags, key, read.context, now, settings);
    return reply(result.errorCode === "FLAG_NOT_FOUND" ? 404 : result.errorCode ? 400 : 200, result);
  }
  const results = flags.keys.map((each) => evaluate(flags, each, read.context, now, settings));
  const body = JSON.stringify({ flags: results, metadata: unlessEmpty(flags.metadata) });
  const etag = await entityTagOf(body);
  return hasEntityTag(request, etag) ? { status: 304, headers: { etag } } : { status: 200, body, headers: { etag } };
}

const isLifetime = (value: unknown): value is Lifetime => typeof (value as Lifetime | null)?.waitUntil === "function";

/**
 * Serves flags by the OpenFeature Remote Evaluation Protocol. The handler never rejects. It passes on to a remote
 * ruleset the last of its arguments, if that has `waitUntil`.
 */
export function ofrepHandler(
  source: FlagSource,
  options: OfrepOptions = {},
): (request: Request, ...host: unknown[]) => Promise<Response> {
  const settings = ofrepSettingsOf(options);
  const current = follow(source);
  return async (request, ...host) => {
    const lifetime = host.slice(-1).find(isLifetime);
    const { status, body, headers } = await answer(request, () => current(lifetime), settings).catch((error) => {
      settings.report(error);
      return reply(500, { errorDetails: "The flags could not be evaluated." });
    });
    const content = body && { "content-type": "application/json", "x-content-type-options": "nosniff" };
    return new Response(body, {
      status,
      headers: { ...content, ...headers, ...corsHeaders(request, settings.origins) },
    });
  };
}
