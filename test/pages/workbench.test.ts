import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { binary, root, ruleloom, scratchDirectory } from "../support/command.js";
import { expectAccessible, hasChromium, MARKUP, PHONE, shows, tabTo, useBrowser } from "./browser.js";

const SNAP = readFileSync(join(root, "fixtures/snap.yaml"), "utf8");

/** Runs the command on the first of some files. */
async function dev(files, prepare = () => {}) {
  const cwd = scratchDirectory();
  const save = (name, text) => writeFileSync(join(cwd, name), typeof text === "string" ? text : JSON.stringify(text));
  for (const [name, text] of Object.entries(files)) save(name, text);
  prepare(cwd);
  const child = spawn(process.execPath, [binary, "dev", Object.keys(files)[0], "--no-open"], { cwd });
  const exited = once(child, "exit");
  onTestFinished(() => void child.kill("SIGKILL"));
  const [line] = await once(child.stdout, "data");
  const stop = () => child.kill("SIGINT") && exited;
  return { cwd, save, stop, url: /http:\/\/127\.0\.0\.1:\d+/.exec(line)[0] };
}

function commit(cwd) {
  for (const args of [
    ["init"],
    ["add", "."],
    ["-c", "user.name=t", "-c", "user.email=t@example.com", "commit", "-m", "t"],
  ])
    execFileSync("git", args, { cwd, stdio: "pipe" });
}

describe.skipIf(!hasChromium)("the workbench", () => {
  const open = useBrowser();
  const card = (page, name) => page.getByRole("article", { name, exact: true });

  test("answers as one types, follows saves, and keeps a test, all by keyboard", async () => {
    const { cwd, save, url, stop } = await dev({ "snap.yaml": SNAP });
    const page = await open(url);
    await shows(card(page, "benefit"), /\b290\b/);
    await tabTo(page, page.getByLabel("earn from work"));
    await page.keyboard.press("Backspace");
    await shows(card(page, "benefit"), /Not known yet.*Still needed: wages/s);
    await page.keyboard.type("9000");
    await shows(card(page, "eligible"), /No.*Your gross income of \$9,000 is above the limit of \$2,987/s);
    await page.getByLabel("earn from work").fill("1000");
    await tabTo(page, card(page, "benefit").getByText("Working"));
    await page.keyboard.press("Enter");
    await shows(card(page, "benefit"), /524.*maximum = 535/s);
    await expectAccessible(page);

    const changed = SNAP.replace("3: 535", "3: 600");
    save("snap.yaml", changed);
    await shows(card(page, "benefit"), /\b589\b/);
    await shows(page.locator("header"), "1 of 6 tests failing");
    await shows(page.locator("main"), "decisions.benefit: expected 290, got 355");

    save("snap.yaml", changed.replace("max(minimum, maximum", "max(minimum,, maximum"));
    await shows(page.getByRole("alert"), /snap\.yaml:\d+:\d+ Expected a value/);
    await shows(card(page, "benefit"), /\b589\b/);
    await expectAccessible(page);
    await page.getByRole("button", { name: "Keep as a test" }).press("Enter");
    await shows(page.locator("form.keep"), "Mend that first");

    save("snap.yaml", SNAP);
    await shows(card(page, "benefit"), /\b524\b/);
    await tabTo(page, page.getByLabel("Name of a new test"));
    await page.keyboard.type("a low wage\n");
    await shows(page.locator("header"), "7 tests passing");
    const kept = readFileSync(join(cwd, "snap.yaml"), "utf8");
    expect([kept.slice(0, SNAP.length), kept.slice(SNAP.length)]).toEqual([
      SNAP,
      expect.stringMatching(/a low wage.*benefit: 524/s),
    ]);
    expect([ruleloom(["test", "snap.yaml"], { cwd }).status, readdirSync(cwd)]).toEqual([0, ["snap.yaml"]]);
    expect(await stop()).toEqual([0, null]);
    await shows(page.getByRole("alert"), "has stopped");
  });

  test("draws a cliff beside the last commit, and has a JSON view", async () => {
    const { save, url } = await dev({ "snap.yaml": SNAP }, commit);
    save("snap.yaml", SNAP.replace("grossShare: 1.65", "grossShare: 1.3"));
    const page = await open(url, PHONE);
    await shows(page.locator("figure").first(), "At wages 2,353.01, it jumps from 48 to 0.");
    await shows(page.locator("figure").last(), /Last commit.*No jump/s);
    expect(await page.locator("figure canvas").count()).toBe(2);
    await page.getByLabel("Answer", { exact: true }).selectOption("eligible");
    await shows(page.locator("figure").last(), "it jumps from Yes to No");
    await page.getByRole("button", { name: "JSON" }).click();
    await page.getByLabel("Input as JSON").fill('{ "state": "VA"');
    await expectAccessible(page);
    await page.getByLabel("Input as JSON").fill('{ "state": "VA" }');
    await shows(card(page, "eligible"), "assets");
  });

  test("shows one page of a sheet of 10,000 rows, at the row that matches", async () => {
    const sheet = (scale) =>
      [
        "Zone,Weight,Price",
        ...Array.from({ length: 10_000 }, (_, n) => `z${n % 10},<= ${1 + Math.floor(n / 10)},${n * scale}`),
      ].join("\n");
    const table = { file: "rates.csv", inputs: { Zone: "zone", Weight: "weight" }, output: "Price" };
    const { save, url } = await dev({ "rules.json": { decisions: { price: { table } } }, "rates.csv": sheet(1) });
    const page = await open(url, PHONE);
    await page.getByLabel("zone").first().fill("z3");
    await page.getByLabel("weight").first().fill("700");
    await shows(page.locator("tr.matched"), /row 6995\s+z3\s+<= 700\s+6993/);
    expect(await page.locator("tbody tr:has(th[scope=row])").count()).toBe(20);
    expect(await page.locator("tr", { hasText: "row 6984" }).locator(".failed").allInnerTexts()).toEqual([
      expect.stringContaining("z2"),
      expect.stringContaining("<= 699"),
    ]);
    await expectAccessible(page);
    save("rates.csv", sheet(2));
    await shows(page.locator("tr.matched"), "13986");
    await page.getByRole("button", { name: "Later rows" }).click();
    await shows(card(page, "price"), "7,001 to 7,020 of 10,000");
  });

  test("forgets a fault once its file is gone, and shows what the schema says of the whole", async () => {
    const input = { additionalProperties: false, properties: { n: { type: "number" } } };
    const tests = [{ name: "t", input: { stray: 1 }, expect: { decisions: { d: true } } }];
    const { cwd, save, url } = await dev({
      "a.json": { include: ["[bc].json"], input, decisions: { d: { when: true } }, tests },
      "c.json": {},
    });
    const page = await open(url);
    await shows(page.locator("main"), "additional properties");
    save("b.json", "{");
    await shows(page.getByRole("alert"), "b.json");
    rmSync(join(cwd, "b.json"));
    await expect.poll(() => page.getByRole("alert").count(), { timeout: 60_000 }).toBe(0);
  });

  test("fills in lists, and keeps text as text", async () => {
    const privacy = JSON.parse(readFileSync(join(root, "fixtures/classics/privacy.json"), "utf8"));
    const { url } = await dev({ "rules.json": { ...privacy, name: MARKUP, tests: [], constants: { [MARKUP]: 1 } } });
    const page = await open(url, PHONE);
    await page.getByRole("button", { name: "Add: Apps" }).click();
    await page.getByLabel("What is the app called?").fill(MARKUP);
    await page.getByLabel("Always").check();
    for (const no of await page.getByLabel("No", { exact: true }).all()) await no.check();
    await shows(card(page, "recommendations"), `Limit location access for ${MARKUP}`);
    await shows(page.locator("header"), "1 warning");
    expect(await page.locator("img").count()).toBe(0);
    await expectAccessible(page);
  });
});

test("a fault at the start is reported as by the other commands", () => {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "bad.json"), '{ "decisions": { "d": { "when": "1 +" } } }');
  const { status, stderr } = ruleloom(["dev", "bad.json", "--no-open"], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^bad\.json:1:\d+: error: Expected a value/)]);
});

test("the server answers only its own page", async () => {
  const { url, cwd } = await dev({ "rules.json": { decisions: { d: { when: true } } } });
  const { port } = new URL(url);
  const statusOf = async (path, headers, body) => {
    const [response] = await once(
      request(url + path, { method: body ? "POST" : "GET", headers }).end(body),
      "response",
    );
    return response.resume().statusCode;
  };
  const json = { "content-type": "application/json" };
  const keep = JSON.stringify({
    name: "t",
    input: {},
    revision: (await (await fetch(`${url}/status`)).json()).revision,
  });
  expect([await statusOf("/"), await statusOf("/", { host: `localhost:${port}` })]).toEqual([200, 200]);
  for (const headers of [
    { host: `other.example:${port}` },
    { host: "127.0.0.1:1" },
    { origin: "http://other.example" },
    { origin: "null" },
  ])
    expect([await statusOf("/status", headers), await statusOf("/tests", { ...json, ...headers }, keep)]).toEqual([
      403, 403,
    ]);
  expect([await statusOf("/tests", { "content-type": "text/plain" }, keep), await statusOf("/../rules.json")]).toEqual([
    415, 404,
  ]);
  for (const body of ["{", "[]", '{"input":1}', '{"input":{},"pages":[1]}', '{"input":{},"revision":"old","name":"t"}'])
    expect([await statusOf("/tests", json, body), await statusOf("/chart", json, body)]).toEqual([400, 400]);
  expect(readFileSync(join(cwd, "rules.json"), "utf8")).not.toContain("tests");
});

test("the last commit is read whole from git, with files that have gone since", async () => {
  const files = { "rules.json": { include: ["parts/*.json"], decisions: { d: { formula: "x * $const.rate" } } } };
  const { url } = await dev(files, (cwd) => {
    cpSync(join(root, "fixtures/pricing"), join(cwd, "parts"), { recursive: true });
    writeFileSync(join(cwd, "parts/old.json"), '{ "include": ["premiums.yaml"], "constants": { "rate": 2 } }');
    commit(cwd);
    execFileSync("git", ["rm", "-r", "parts"], { cwd });
    cpSync(join(cwd, "rules.json"), join(cwd, "parts/new.json"));
    writeFileSync(join(cwd, "parts/new.json"), '{ "constants": { "rate": 3 } }');
  });
  const body = JSON.stringify({
    input: {},
    answer: { kind: "decision", name: "d" },
    steps: ["x"],
    from: 0,
    to: 1,
    isWhole: true,
  });
  const response = await fetch(`${url}/chart`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body,
  });
  const { current, committed } = await response.json();
  expect([current.points.at(-1), committed.points?.at(-1) ?? committed]).toEqual([
    { x: 1, y: 3 },
    { x: 1, y: 2 },
  ]);
});
