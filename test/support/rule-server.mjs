// A local server of rules that can be told to fail, for the tests of `remoteRuleset` in Node and in workerd.
import { once } from "node:events";
import { createServer } from "node:http";

export const documentOf = (version) => ({ decisions: { version: { rules: [], default: version } } });

function flood(response) {
  const chunk = " ".repeat(2 ** 20);
  const write = () => {
    while (!response.destroyed && response.write(chunk));
  };
  response.on("drain", write);
  write();
}

/** Each way to fail, with what its error says. */
export const FAILURES = {
  status: [(response) => response.writeHead(503).end("{}"), /status 503/],
  reset: [(response) => response.destroy(), /the request failed/],
  silent: [() => {}, /timed out/],
  stalled: [(response) => response.write('{ "decisions": '), /timed out/],
  cut: [
    (response) => response.writeHead(200, { "content-length": 99 }).write("{}", () => response.destroy()),
    /cannot be read|request failed/,
  ],
  announced: [(response) => response.writeHead(200, { "content-length": 2 ** 30 }).write("{"), /too large/],
  endless: [flood, /too large/],
  empty: [(response) => response.end(), /not JSON/],
  page: [(response) => response.end("<html>"), /not JSON/],
  binary: [(response) => response.end(Buffer.from([0xff, 0xfe])), /cannot be read/],
  invalid: [(response) => response.end('{ "decisions": { "version": { "when": "1 +" } } }'), /\/decisions\/version/],
};

/** Set `version` or `failure` on the result. `requests` has the headers of each request. */
export async function startRuleServer() {
  const state = { version: 1, failure: undefined, tagged: true, requests: [] };
  const server = createServer(({ headers }, response) => {
    state.requests.push(headers);
    // workerd repeats a request that fails on a connection which it has used before.
    response.setHeader("connection", "close");
    if (state.failure) return FAILURES[state.failure][0](response);
    const etag = `"v${state.version}"`;
    if (headers["if-none-match"] === etag) return response.writeHead(304).end();
    response.writeHead(200, state.tagged ? { etag } : {}).end(JSON.stringify(documentOf(state.version)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `127.0.0.1:${server.address().port}`;
  const close = () => void server.close().closeAllConnections();
  return Object.assign(state, { address, url: `http://${address}/rules.json`, close });
}
