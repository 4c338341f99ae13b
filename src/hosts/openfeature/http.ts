import { hex, sha256 } from "../../language/values/digest.js";

/** Compares digests, and every byte of them, so that the time taken tells nothing of the token or its length. */
async function isToken(given: string, token: string): Promise<boolean> {
  const [left, right] = await Promise.all([sha256(given), sha256(token)]);
  return left.reduce((difference, byte, index) => difference | (byte ^ right[index]), 0) === 0;
}

export async function carriesToken({ headers }: Request, token: string): Promise<boolean> {
  const bearer = /^bearer +(.*)/i.exec(headers.get("authorization") ?? "")?.[1] ?? "";
  const matches = await Promise.all([isToken(bearer, token), isToken(headers.get("x-api-key") ?? "", token)]);
  return matches.includes(true);
}

export async function entityTagOf(body: string): Promise<string> {
  const digest = (await sha256(body)).subarray(0, 16);
  return `"${hex(digest)}"`;
}

/** A proxy that compresses may have weakened the tag, so `W/` is ignored. */
export function hasEntityTag({ headers }: Request, tag: string): boolean {
  return (headers.get("if-none-match") ?? "").split(",").some((held) => held.trim().replace(/^W\//, "") === tag);
}

/** Whether it is "*", or an origin as a browser sends it: in lower case, with no path and no default port. */
export function isOrigin(text: unknown): boolean {
  if (typeof text !== "string" || !/^[\w+.-]+:\/\/[^\s/*]+$/.test(text)) return text === "*";
  try {
    // URL knows no origin for the schemes of apps, such as capacitor://localhost.
    return [text, "null"].includes(new URL(text).origin);
  } catch {
    return false;
  }
}

/** The headers that let a page from one of these origins read the response. */
export function corsHeaders({ method, headers }: Request, origins: readonly string[]): Record<string, string> {
  if (!origins.length) return {};
  const origin = origins.includes("*") ? "*" : origins.find((allowed) => allowed === headers.get("origin"));
  if (!origin) return { vary: "Origin" };
  const allowed = { vary: "Origin", "access-control-allow-origin": origin, "access-control-expose-headers": "ETag" };
  if (method !== "OPTIONS") return allowed;
  // Tracing libraries add headers of their own, and none that is not read here can do harm.
  const asked = headers.get("access-control-request-headers");
  return {
    ...allowed,
    vary: "Origin, Access-Control-Request-Headers",
    "access-control-allow-methods": "POST",
    "access-control-allow-headers": `Authorization, Content-Type, If-None-Match, X-API-Key${asked ? `, ${asked}` : ""}`,
    "access-control-max-age": "7200",
  };
}
