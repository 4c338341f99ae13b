import { OFREPProvider } from "@openfeature/ofrep-provider";
import { expect, test, vi } from "vitest";
import { ofrepHandler, readFlagd } from "../../../src/entries/openfeature.js";
import { compile, InputError } from "../../../src/index.js";

const variants = { on: true, off: false };
const flags = readFlagd({
  metadata: { set: "shop" },
  flags: {
    "a/b é": { state: "ENABLED", variants, defaultVariant: "off", targeting: { var: "pick" } },
    off: { state: "DISABLED", variants },
    broken: { state: "ENABLED", variants, targeting: { secretOperation: [] } },
  },
});
const metadata = { set: "shop" };
const base = "http://localhost/ofrep/v1/evaluate/flags";
const post = (path, body = "{}", headers = {}) =>
  new Request(base + path, { method: "POST", body, headers, duplex: "half" });
const context = (fields) => JSON.stringify({ context: fields });
const handle = ofrepHandler(flags);

test.each([
  [
    "/a%2Fb%20%C3%A9",
    context({ pick: "on" }),
    200,
    { key: "a/b é", reason: "TARGETING_MATCH", value: true, variant: "on" },
  ],
  ["/a/b é", "", 200, { key: "a/b é", reason: "DEFAULT", value: false, variant: "off" }],
  ["/off", "{}", 200, { key: "off", reason: "DISABLED", variant: "disabled" }],
  ["/50%-off", "{}", 404, { key: "50%-off", errorCode: "FLAG_NOT_FOUND", errorDetails: expect.any(String) }],
  ["/broken", "{}", 400, { key: "broken", errorCode: "PARSE_ERROR", errorDetails: expect.any(String) }],
])("%s with %j", async (path, body, status, expected) => {
  const response = await handle(post(path, body));
  expect([response.status, response.headers.get("content-type")]).toEqual([status, "application/json"]);
  expect(await response.json()).toEqual({ ...expected, metadata });
});

test.each([
  ["{", "PARSE_ERROR"],
  [new Uint8Array([34, 255, 34]), "PARSE_ERROR"],
  ["[]", "INVALID_CONTEXT"],
  ['{"plan":"pro"}', "INVALID_CONTEXT"],
  ['{"context":3}', "INVALID_CONTEXT"],
])("the body %j is refused", async (body, errorCode) => {
  const response = await handle(post("/off", body));
  expect([response.status, await response.json()]).toMatchObject([400, { key: "off", errorCode }]);
});

test("other paths and methods are refused, and a prefix is allowed", async () => {
  expect((await handle(post("x"))).status).toBe(404);
  expect((await handle(new Request(base))).status).toBe(405);
  expect((await handle(new Request(base.replace("/ofrep", "/prod/ofrep"), { method: "POST" }))).status).toBe(200);
});

test("bulk evaluation has successes and failures, and a tag that follows the answers", async () => {
  const first = await handle(post(""));
  const results = [{ value: false }, { reason: "DISABLED" }, { errorCode: "PARSE_ERROR" }];
  expect(await first.json()).toMatchObject({ flags: results, metadata });
  const tag = first.headers.get("etag");
  for (const held of [tag, `"other", W/${tag}`]) {
    const again = await handle(post("", "{}", { "if-none-match": held }));
    expect([again.status, again.headers.get("etag"), await again.text()]).toEqual([304, tag, ""]);
  }
  expect((await handle(post("", context({ pick: "on" }), { "if-none-match": tag }))).status).toBe(200);
});

test.each([
  [{}, 401],
  [{ authorization: "Bearer sesam" }, 401],
  [{ authorization: "sesame" }, 401],
  [{ "x-api-key": "sesame!" }, 401],
  [{ authorization: "bearer sesame" }, 200],
  [{ authorization: "Bearer other", "x-api-key": "sesame" }, 200],
])("with a token, %j gets %i", async (headers, status) => {
  expect((await ofrepHandler(flags, { token: "sesame" })(post("", "{}", headers))).status).toBe(status);
});

test("CORS is off unless asked for, and then covers preflights and refusals", async () => {
  const origin = "https://shop.test";
  const allowed = (response) => response.headers.get("access-control-allow-origin");
  const guarded = ofrepHandler(flags, { token: "sesame", cors: [origin] });
  const preflight = await guarded(new Request(base, { method: "OPTIONS", headers: { origin } }));
  expect([preflight.status, allowed(preflight)]).toEqual([204, origin]);
  expect(allowed(await guarded(post("", "{}", { origin })))).toBe(origin);
  expect(allowed(await guarded(post("", "{}", { origin: "https://other.test" })))).toBeNull();
  expect(allowed(await handle(post("", "{}", { origin })))).toBeNull();
  expect(allowed(await ofrepHandler(flags, { cors: "*" })(post("")))).toBe("*");
  const app = "capacitor://localhost";
  expect(allowed(await ofrepHandler(flags, { cors: app })(post("", "{}", { origin: app })))).toBe(app);
});

test("the body is limited in bytes, even if it never ends", async () => {
  expect((await handle(post("", "{}".padEnd(2 ** 20)))).status).toBe(200);
  expect((await handle(post("", "{}".padEnd(2 ** 20 + 1)))).status).toBe(413);
  expect((await ofrepHandler(flags, { maxBodyBytes: 9 })(post("", '{"é":"é"}'))).status).toBe(413);
  const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(65_536).fill(32)) });
  expect((await handle(post("", endless))).status).toBe(413);
});

test("the details of a fault go to onError, and not to the client", async () => {
  const fail = () => {
    throw new Error("secret");
  };
  const rules = compile({ decisions: { broken: { when: { logic: { fail: [] } } } } }, { functions: { fail } });
  for (const [source, status] of [
    [flags, 400],
    [rules, 400],
    [fail, 500],
  ]) {
    const onError = vi.fn(fail);
    const response = await ofrepHandler(source, { onError })(post("/broken"));
    expect(response.status).toBe(status);
    expect(await response.text()).not.toContain("secret");
    expect(onError).toHaveBeenCalledExactlyOnceWith(
      expect.objectContaining({ message: expect.stringMatching("secret") }),
    );
  }
});

test.each([
  { token: "" },
  { tokn: "x" },
  { cors: "https://shop.test/" },
  { cors: "https://Shop.test" },
  { cors: "https://shop.test:443" },
  { maxBodyBytes: Number.NaN },
  { onError: 1 },
])("the options %j are refused", (options) => expect(() => ofrepHandler(flags, options)).toThrow(InputError));

test("OpenFeature's own client understands the answers", async () => {
  const provider = new OFREPProvider({ baseUrl: "http://localhost", fetchImplementation: handle });
  const details = await provider.resolveBooleanEvaluation("a/b é", false, { pick: "on" });
  expect(details).toMatchObject({ value: true, variant: "on", flagMetadata: metadata });
});

test("a decision's default has a variant too", async () => {
  const response = await ofrepHandler(compile({ decisions: { d: { when: false } } }))(post("/d"));
  expect(await response.json()).toEqual({ key: "d", reason: "DEFAULT", value: false, variant: "default" });
});

test.each([
  ["flagSetId=web", ["web"]],
  ["flagSetId=app", ["app", "app"]],
  ["flagSetId=other", []],
  ["source=flags.json", ["app", "app"]],
])("the selector %s picks its flag set", async (selector, values) => {
  const flag = (key, id, metadata) => ({ key, state: "ENABLED", variants: { id }, defaultVariant: "id", metadata });
  const list = [flag("a", "web", { flagSetId: "web" }), flag("a", "app"), flag("b", "app")];
  const sets = ofrepHandler(readFlagd({ metadata: { flagSetId: "app" }, flags: list }));
  const { flags } = await (await sets(post("", "{}", { "flagd-selector": selector }))).json();
  expect(flags.map(({ value }) => value)).toEqual(values);
});

test.each([
  ["https://a.example", expect.stringContaining("traceparent,baggage")],
  ["https://b.example", null],
])("tracing headers from %s", async (origin, allowed) => {
  const headers = { origin, "access-control-request-headers": "traceparent,baggage" };
  const response = await ofrepHandler(flags, { cors: "https://a.example" })(
    new Request(base, { method: "OPTIONS", headers }),
  );
  expect(response.headers.get("access-control-allow-headers")).toEqual(allowed);
});

test("fractional takes a null weight for 1, and a number for no targeting key", async () => {
  const splitting = (weight) => {
    const targeting = {
      fractional: [
        ["on", weight],
        ["off", 1],
      ],
    };
    const handler = ofrepHandler(
      readFlagd({ flags: { f: { state: "ENABLED", variants, defaultVariant: "off", targeting } } }),
    );
    return async (targetingKey) => (await handler(post("/f", context({ targetingKey })))).json();
  };
  const keys = [..."abcdefgh"];
  expect(await Promise.all(keys.map(splitting(null)))).toEqual(await Promise.all(keys.map(splitting(1))));
  expect(await splitting(1)(7)).toMatchObject({ reason: "DEFAULT" });
});
