import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ruleloom, scratchDirectory } from "../support/command.js";

function graph(document, ...args) {
  const cwd = scratchDirectory();
  writeFileSync(join(cwd, "rules.json"), JSON.stringify(document));
  return ruleloom(["graph", "rules.json", ...args], { cwd });
}

const when = [
  { match: "users", as: "u" },
  { match: "orders", as: "o", with: { user: "{{ u.id }}" } },
];
const shared = { decisions: { one: { when }, two: { when } } };

test.each(["mermaid", "dot", "svg"])("%s draws a shared join once, with its key", (format) => {
  const { status, stdout } = graph(shared, "--format", format);
  expect([status, stdout.match(/on o\.user = u\.id/g).length]).toEqual([0, 1]);
});

test("--decision leaves the others out, and suggests a name", () => {
  expect(graph(shared, "--decision", "one").stdout).not.toContain("two");
  expect(graph(shared, "--decision", "twoo")).toMatchObject({ status: 1, stderr: expect.stringContaining('"two"') });
});

test.each([
  ["mermaid", "#60;b#62;#34;#92;N#38;lt#59; x"],
  ["dot", '<b>\\"\\\\N&amp;lt; x'],
  ["svg", "&lt;b&gt;&quot;\\N&amp;lt; x"],
])("a name stays text in %s", (format, escaped) => {
  expect(graph({ decisions: { '<b>"\\N&lt;\nx': { when: true } } }, "--format", format).stdout).toContain(escaped);
});

test("refuses to lay out what nobody could read", () => {
  const rules = Array.from({ length: 1500 }, (_, value) => ({ value }));
  const refusal = graph({ decisions: { d: { rules } } }, "--format", "svg");
  expect(refusal).toMatchObject({ status: 1, stderr: expect.stringContaining("--decision") });
});

test("an unknown format is wrong usage", () => {
  expect(graph(shared, "--format", "png").status).toBe(2);
});
