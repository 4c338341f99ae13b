import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { ruleloom, scratchDirectory } from "../support/command.js";
import { expectAccessible, hasChromium, MARKUP, PHONE, shows, tabTo, useBrowser } from "./browser.js";

function build(rules, ...more) {
  const directory = scratchDirectory();
  const [file, out] = [join(directory, "rules.json"), join(directory, "page.html")];
  if (typeof rules !== "string") writeFileSync(file, JSON.stringify(rules));
  const result = ruleloom(["build", typeof rules === "string" ? rules : file, "--page", "--out", out, ...more]);
  return { ...result, url: pathToFileURL(out).href };
}

/** Answers by keyboard alone, each question by the first words that it has. Gives the questions that were asked. */
async function answer(page, answers) {
  const asked = [];
  while (await page.locator("form").count()) {
    const question = await page.locator("form h2").innerText();
    const reply = Object.entries(answers).find(([words]) => question.includes(words))?.[1];
    if (reply === undefined) break;
    asked.push(question);
    const form = await page.locator("form").elementHandle();
    const radios = (await page.locator(".choices label").allInnerTexts()).indexOf(reply);
    await tabTo(page, page.locator("input:checked").or(page.locator("form:not(:has(:checked)) input")).first());
    if (radios < 0) {
      await page.keyboard.press("Control+A");
      await page.keyboard.type(reply);
    } else {
      await page.keyboard.press("Space");
      while (!(await page.getByRole("radio").nth(radios).isChecked())) await page.keyboard.press("ArrowDown");
    }
    await page.keyboard.press("Enter");
    await form.waitForElementState("hidden");
  }
  return asked;
}

const family = {
  "60 or older": "No",
  "from work": "1650",
  "other income": "0",
  "child support": "0",
  "How many": "3",
  dependents: "100",
  rent: "700",
  "Which utilities": "Single",
};

describe.skipIf(!hasChromium)("a screener", () => {
  const open = useBrowser();

  test("asks only what matters, goes back, gives reasons, and makes no request", async () => {
    const { url } = build("fixtures/snap.yaml");
    const page = await open(url, PHONE);
    await expectAccessible(page);
    const asked = await answer(page, { ...family, "Which state": "IL", savings: "2251" });
    expect(asked.join()).not.toMatch(/savings|medical/);
    await shows(page.locator("main"), /Yes.*gross income is within the limit.*\b290\b/s);
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe("Your result");
    await expectAccessible(page);

    await page.getByRole("button", { name: "Back" }).press("Enter");
    await shows(page.locator("form h2"), asked.at(-1));
    await page.keyboard.press("Enter");
    await page.getByRole("button", { name: "Change: Which state" }).press("Enter");
    expect(await page.getByLabel("IL", { exact: true }).isChecked()).toBe(true);
    await answer(page, { ...family, "Which state": "VA", savings: "2251" });
    await shows(page.locator("main"), /No.*Your assets of \$2,251 are above the limit of \$2,250/s);
    expect(page.requested).toEqual([url]);
  });

  test("refuses an answer that the schema does", async () => {
    const page = await open(build("fixtures/snap.yaml", "--decision", "eligible").url);
    await answer(page, { "60 or older": "No" });
    await page.keyboard.press("Enter");
    await shows(page.getByRole("alert"), "This needs an answer.");
    await page.keyboard.type("-1\n");
    await shows(page.getByRole("alert"), "It must be at least 0.");
    await expectAccessible(page);
  });

  test("builds a list, and ranks the advice", async () => {
    const page = await open(build("fixtures/classics/privacy.json", "--decision", "recommendations").url, PHONE);
    await page.getByRole("button", { name: "Does not apply" }).click();
    await answer(page, { "one password": "Yes", "add one": "Yes", called: MARKUP, When: "Always", another: "No" });
    const advice = ["Use a password manager", "Turn on a second factor", `Limit location access for ${MARKUP}`];
    await expect.poll(() => page.locator("ol li > p").allInnerTexts()).toEqual(advice);
    await expectAccessible(page);
  });

  test("runs action rules, checks formats, and keeps the rules' text as text", async () => {
    const input = { properties: { mail: { title: MARKUP, type: "string", format: "email", not: { const: MARKUP } } } };
    const rules = [
      { id: "r", when: "mail is not missing", then: [{ assign: "greeting", value: `${MARKUP} {{ mail }}` }] },
    ];
    const page = await open(build({ name: MARKUP, input, rules, decisions: { d: { formula: "greeting" } } }).url);
    expect([await page.title(), await page.locator("h1").innerText()]).toEqual([MARKUP, MARKUP]);
    await page.getByLabel(MARKUP).pressSequentially("nobody\n");
    await shows(page.getByRole("alert"), "email");
    await answer(page, { "<img": "a@b.example" });
    await shows(page.locator(".value"), `${MARKUP} a@b.example`);
    expect(await page.locator("img").count()).toBe(0);
  });

  test("refuses what is no number, and takes one with a thousands mark", async () => {
    const input = { required: ["pay"], properties: { pay: { type: "number" } } };
    const page = await open(build({ input, decisions: { d: { formula: "pay" } } }).url);
    for (const text of ["30k", "15000,50"]) {
      await page.getByLabel("Pay").fill(text);
      await page.keyboard.press("Enter");
      await shows(page.getByRole("alert"), "Write a number, such as 1,250.5");
    }
    await answer(page, { Pay: "15,000.50" });
    await shows(page.locator(".value"), "15,000.5");
  });

  test("lets a record be declined, keeps the signs of choices, and words reasons that read the unanswered", async () => {
    const car = { title: "Your car", required: ["value"], properties: { value: { type: "number" } } };
    const document = {
      input: { required: ["blood"], properties: { car, blood: { enum: ["O-", "O"] }, name: {} } },
      conditions: { donor: { formula: "blood == 'O-'", label: "You can give to all" } },
      decisions: {
        hidden: { formula: "18" },
        donor: { when: { ref: "donor" } },
        owner: {
          when: { formula: "(car.value ?? 0) > 0", otherwise: "Sorry{{ name }}, ask at {{ $decision.hidden }}" },
        },
        nothing: { formula: "null" },
      },
    };
    const page = await open(
      build(document, ...["donor", "owner", "nothing"].flatMap((name) => ["--decision", name])).url,
    );
    expect(await answer(page, { Blood: "O-", "Is there one": "No" })).toHaveLength(2);
    await shows(
      page.locator("section").first(),
      /^Your result\s+Donor.*You can give to all.*Sorry, ask at 18.*no answer/s,
    );
  });

  test("says why an answer is asked for again", async () => {
    const page = await open(build({ decisions: { d: { when: "semver(app.version, '>=2')" } } }).url);
    await page.getByLabel("Version").pressSequentially("abc\n");
    await shows(page.locator("form"), /App.*Version.*cannot be used/s);
    await answer(page, { Version: "2.1.0" });
    expect(await page.locator(".given li").count()).toBe(1);
  });

  test("needs no schema", async () => {
    const page = await open(build({ decisions: { adult: { when: "age(born) >= 18 and yearlyPay > 1.05" } } }).url);
    await page.getByLabel("Born").fill("1990-02-03");
    await page.getByRole("button", { name: "Next" }).click();
    await answer(page, { "Yearly pay": "1.06" });
    await shows(page.locator(".value"), "Yes");
  });
});

test("build --page says what it cannot make", () => {
  const refusal = (...args) => build(...args).stderr;
  expect(refusal({})).toContain("needs a decision");
  expect(refusal("fixtures/snap.yaml", "--decision", "benfit")).toContain('Did you mean "benefit"?');
  expect(refusal({ decisions: { q: { params: ["p"], when: true } } }, "--decision", "q")).toContain("is a query");
  expect(refusal("fixtures/snap.yaml", "--explain")).toContain("cannot be used with");
  const options = join(scratchDirectory(), "options.mjs");
  writeFileSync(options, "export default { functions: { f: () => 1 } };");
  expect(refusal({ decisions: { d: { formula: "f()" } } }, "--options", options)).toContain("custom operators");
  expect(ruleloom(["build", "fixtures/snap.yaml", "--page"]).stderr).toContain("ends in .html");
});
