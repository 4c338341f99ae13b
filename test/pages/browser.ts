import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

const executablePath = process.env.PATH.split(delimiter)
  .map((directory) => join(directory, "chromium"))
  .find(existsSync);
export const hasChromium = !!executablePath;
if (!hasChromium) {
  if (process.env.REQUIRE_PROGRAMS) throw new Error("REQUIRE_PROGRAMS is set, but chromium is not installed.");
  process.stderr.write("Skipped the tests of a page, because chromium is not installed.\n");
}

const args = [
  "--disable-gpu",
  "--disable-background-networking",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];
export const PHONE = { viewport: { width: 320, height: 640 } };
/** It would run, or show, if it were ever taken for markup. */
export const MARKUP = "</script></title><img src=x onerror=alert(1)><!--";

/** Starts a browser for the enclosing suite. Gives the function that opens a page, in which any error fails the test. */
export function useBrowser() {
  let browser = null;
  beforeAll(async () => {
    // Chromium cannot start its sandbox as root.
    browser = await chromium.launch({ executablePath, args, chromiumSandbox: process.getuid?.() !== 0 });
  }, 120_000);
  afterAll(() => browser?.close());
  return async (url, options) => {
    const page = await browser.newPage({ locale: "en-US", ...options });
    const [errors, requests] = [[], []];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
    page.on("request", (request) => requests.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(url);
    return Object.assign(page, { requested: requests });
  };
}

/** Waits until what a locator finds has some text. */
export const shows = (locator, text) => expect.poll(() => locator.innerText(), { timeout: 60_000 }).toMatch(text);

/** In both colour schemes: axe finds nothing, and the page does not scroll sideways. */
export async function expectAccessible(page) {
  await page.evaluate(axe.source);
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  }
  expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
}

/** Presses Tab until something has the focus. */
export async function tabTo(page, locator) {
  for (let presses = 0; !(await locator.evaluate((element) => element === document.activeElement)); presses++) {
    expect(presses).toBeLessThan(80);
    await page.keyboard.press("Tab");
  }
}
