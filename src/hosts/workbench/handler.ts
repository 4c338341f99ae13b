import { expectObject } from "../../engine/evaluate/arguments.js";
import { InputError, RuleloomError } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { writeHtml } from "../../tools/build/html.js";
import type { AnswersRequest, ChartRequest, KeepRequest } from "../../tools/workbench/types.js";
import { script, style } from "./page.generated.js";
import type { Workbench } from "./workbench.js";

export const MAX_BODY_BYTES = 8 * 2 ** 20;

const { html, policy } = writeHtml({ title: "ruleloom", style, script }, true);
const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": `${policy}; frame-ancestors 'none'`,
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

const refusal = (status: number, error: string): Response => Response.json({ error }, { status, headers: HEADERS });

async function bodyOf(request: Request): Promise<AnswersRequest & ChartRequest & KeepRequest> {
  const body = await request.json().catch(() => {
    throw new InputError("The request is not JSON, or is too long.");
  });
  const { input, pages = [], steps = [""], answer = {} } = expectObject(body, "The request");
  expectObject(input, "The input");
  expectObject(answer, "The answer");
  const isSound =
    isArray(pages) &&
    pages.every(isArray) &&
    isArray(steps) &&
    steps.length &&
    steps.every((each) => typeof each === "string");
  if (!isSound) throw new InputError('"pages" or "steps" is malformed.');
  return { ...(body as AnswersRequest & ChartRequest & KeepRequest), ...({ pages, steps, answer } as object) };
}

async function route(workbench: Workbench, request: Request): Promise<Response> {
  const { pathname, searchParams } = new URL(request.url);
  const init = { headers: HEADERS };
  switch (`${request.method} ${pathname}`) {
    case "GET /":
      return new Response(html, { headers: { ...HEADERS, "content-type": "text/html; charset=utf-8" } });
    case "GET /status":
      return Response.json(await workbench.status(searchParams.get("seen")), init);
    case "POST /answers":
      return Response.json(workbench.answers(await bodyOf(request)), init);
    case "POST /chart":
      return Response.json(workbench.chart(await bodyOf(request)), init);
    case "POST /tests":
      return Response.json(workbench.keep(await bodyOf(request)), init);
    default:
      return refusal(404, "There is no such page.");
  }
}

/** Answers only the workbench's own page. Any other site can send requests to loopback, or point its name there. */
export function workbenchHandler(workbench: Workbench, port: () => number): (request: Request) => Promise<Response> {
  return async (request) => {
    const [host, origin, type] = ["host", "origin", "content-type"].map((name) => request.headers.get(name));
    const isOurs = ["127.0.0.1", "localhost"].some((name) => host === new URL(`http://${name}:${port()}`).host);
    if (!isOurs || (origin !== null && origin !== `http://${host}`))
      return refusal(403, "Only the workbench's own page may call it.");
    // A form on another site cannot send this type.
    if (request.method === "POST" && !type?.startsWith("application/json")) return refusal(415, "Send JSON.");
    try {
      return await route(workbench, request);
    } catch (error) {
      if (error instanceof RuleloomError) return refusal(400, error.message);
      throw error;
    }
  };
}
