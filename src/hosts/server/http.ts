import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { reasonOf } from "../../formats/files/source.js";
import { InputError } from "../../language/values/errors.js";

const REQUEST_TIMEOUT_MS = 30_000;
/** Longer than the minute for which load balancers tend to keep a connection, so that they close it first. */
const KEEP_ALIVE_MS = 65_000;
const GRACE_MS = 5000;

export interface ListenOptions {
  host: string;
  port: number;
  /** The handler's own limit. It is given just enough of a longer body to see that it is too long. */
  maxBodyBytes: number;
  onError: (error: unknown) => void;
}

export interface Listening {
  address: AddressInfo;
  /** Lets requests under way finish, for a few seconds at most. */
  close(): Promise<void>;
}

/** The excess is read and dropped, since a client that is cut off while sending would never see the 413. */
function bodyOf(incoming: IncomingMessage, maxBytes: number): Promise<Buffer<ArrayBuffer>> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (): void => {
      incoming.off("data", keep);
      resolve(Buffer.concat(chunks.splice(0)));
    };
    const keep = (chunk: Buffer): void => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > maxBytes) finish();
    };
    incoming.on("data", keep).on("end", finish).on("error", reject);
  });
}

/** Undefined if the client left, or sent what a Request cannot hold, such as the method TRACE. */
async function requestOf(incoming: IncomingMessage, maxBytes: number): Promise<Request | undefined> {
  const { method, url = "/", headersDistinct } = incoming;
  try {
    const body = await bodyOf(incoming, maxBytes);
    return new Request(url.startsWith("/") ? `http://localhost${url}` : url, {
      method,
      headers: Object.entries(headersDistinct).map(([name, values = []]): [string, string] => [
        name,
        values.join(", "),
      ]),
      body: method === "GET" || method === "HEAD" ? undefined : body,
    });
  } catch {
    return undefined;
  }
}

/** Runs a handler of web requests on Node's HTTP server. */
export async function listen(
  handler: (request: Request) => Response | Promise<Response>,
  { host, port, maxBodyBytes, onError }: ListenOptions,
): Promise<Listening> {
  async function answer(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const request = await requestOf(incoming, maxBodyBytes);
    const response = request ? await handler(request) : new Response(null, { status: 400 });
    const body = Buffer.from(await response.arrayBuffer());
    outgoing.statusCode = response.status;
    for (const [name, value] of response.headers) outgoing.setHeader(name, value);
    if (!server.listening) outgoing.setHeader("connection", "close");
    outgoing.end(body);
  }

  const timeouts = { requestTimeout: REQUEST_TIMEOUT_MS, keepAliveTimeout: KEEP_ALIVE_MS };
  const server = createServer(timeouts, (incoming, outgoing) => {
    answer(incoming, outgoing).catch((error: unknown) => {
      outgoing.statusCode = 500;
      outgoing.end();
      onError(error);
    });
  });
  await once(server.listen(port, host), "listening").catch((cause: unknown) => {
    throw new InputError(`Cannot listen on ${host}, port ${port}: ${reasonOf(cause)}.`, { cause });
  });
  server.on("error", onError);

  async function close(): Promise<void> {
    const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
    await new Promise((resolve) => server.close(resolve));
    clearTimeout(deadline);
  }
  return { address: server.address() as AddressInfo, close };
}
