import { spawnSync } from "node:child_process";
import { appendFileSync, mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { watchRuleset } from "../../../src/entries/node.js";
import { InputError } from "../../../src/index.js";
import { directoryWith } from "../../formats/files/files.js";
import { root } from "../../support/command.js";

// The files are real and the clock is not, so the machine's load cannot change the outcome.
beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());
const settle = () => vi.advanceTimersByTime(10_000);

const giving = (value, name = "limit") => JSON.stringify({ decisions: { [name]: { rules: [], default: value } } });

function watching(files, path = "rules.json", options = {}) {
  const directory = typeof files === "string" ? files : directoryWith(files);
  const at = (name) => join(directory, name);
  const [onChange, onError] = [vi.fn(), vi.fn()];
  const rules = watchRuleset(at(path), { onChange, onError, ...options });
  onTestFinished(rules.close);
  const write = (name, text) => writeFileSync(at(name), text);
  const settled = () => settle() && rules().evaluate({}).decisions;
  return { rules, at, write, settled, onChange, onError };
}

test("throws if the first load fails, and leaves no timer", () => {
  expect(() => watching({ "rules.json": "{" })).toThrow(/rules\.json:1/);
  expect(() => watching({})).toThrow(/Cannot read/);
  expect(vi.getTimerCount()).toBe(0);
});

test("swaps in an edit of the same size, and leaves the old ruleset as it was", () => {
  const { rules, write, settled, onChange } = watching({ "rules.json": giving(1) });
  const first = rules();
  write("rules.json", giving(2));
  expect(settled()).toEqual({ limit: 2 });
  expect(onChange.mock.calls).toEqual([[rules()]]);
  expect(first.decide("limit", {})).toBe(1);
});

test.each([
  ["rules.json", ""],
  ["rules.json", giving(2).slice(0, 20)],
  ["rules.json", '{ "decisions": { "limit": { "rules": 7 } } }'],
  ["rules.yaml", ""],
  ["rules.yaml", "# Limits\n"],
  ["rules.yaml", "decisions:\n"],
])("keeps the last good version when %s becomes %j, and says so once", (name, text) => {
  const { write, settled, onChange, onError } = watching({ [name]: giving(1) }, name);
  write(name, text);
  expect(settled()).toEqual({ limit: 1 });
  expect(onError).toHaveBeenCalledTimes(1);
  expect(onError.mock.calls[0][0].message).toContain(name);
  expect(onChange).not.toHaveBeenCalled();
  write(name, giving(3));
  expect(settled()).toEqual({ limit: 3 });
});

test("does not swap when only the layout changes", () => {
  const { rules, write, onChange } = watching({ "rules.json": giving(1) });
  const first = rules();
  write("rules.json", `// A note\n${giving(1)}`);
  settle();
  expect(rules()).toBe(first);
  expect(onChange).not.toHaveBeenCalled();
});

test.each(["rules.yaml", "new.yaml"])("waits for the end of a slow write of %s, though each part is valid", (name) => {
  const { at, write, settled, onChange } = watching({ "rules.yaml": giving(1) }, "rules.yaml");
  write("rules.yaml", "include: [new.yaml]");
  write(name, "decisions:\n");
  for (let line = 0; line < 20; line++) {
    appendFileSync(at(name), `  d${line}: { rules: [], default: 1 }\n`);
    vi.advanceTimersByTime(400);
  }
  expect(Object.keys(settled())).toHaveLength(20);
  expect(onChange).toHaveBeenCalledTimes(1);
});

test("follows saves by rename", () => {
  const { at, write, settled } = watching({ "rules.json": giving(1) });
  for (const limit of [2, 3]) {
    write("draft", giving(limit));
    renameSync(at("draft"), at("rules.json"));
    expect(settled()).toEqual({ limit });
  }
});

test("follows includes, also one that is missing or broken at first", () => {
  const { write, settled, onError } = watching({ "rules.json": { include: ["a.json"] }, "a.json": giving(1) });
  write("a.json", giving(2));
  expect(settled()).toEqual({ limit: 2 });
  write("rules.json", '{ "include": ["b.json"] }');
  expect(settled()).toEqual({ limit: 2 });
  write("b.json", "{");
  expect(settled()).toEqual({ limit: 2 });
  expect(onError).toHaveBeenCalledTimes(2);
  write("b.json", giving(3));
  expect(settled()).toEqual({ limit: 3 });
});

test.each(["flags", "glob.json", "folder.json"])("follows files and folders that come and go under %s", (path) => {
  const includes = { "glob.json": { include: ["flags/**/*.json"] }, "folder.json": { include: ["flags"] } };
  const { at, write, settled, onError } = watching({ ...includes, "flags/a.json": giving(1, "a") }, path);
  mkdirSync(at("flags/team"));
  write("flags/team/b.json", giving(2, "b"));
  expect(settled()).toEqual({ a: 1, b: 2 });
  rmSync(at("flags/a.json"));
  expect(settled()).toEqual({ b: 2 });
  rmSync(at("flags"), { recursive: true });
  expect(settled()).toEqual({ b: 2 });
  expect(onError).toHaveBeenCalledTimes(1);
  mkdirSync(at("flags"));
  write("flags/c.json", giving(3, "c"));
  expect(settled()).toEqual({ c: 3 });
});

test.each(["rules.json", "."])("follows the link swap of a mounted volume, watching %s", (path) => {
  const directory = directoryWith({ "..1/rules.json": giving(1), "..2/rules.json": giving(2) });
  symlinkSync("..1", join(directory, "..data"));
  symlinkSync("..data/rules.json", join(directory, "rules.json"));
  const { at, settled, onError } = watching(directory, path);
  expect(settled()).toEqual({ limit: 1 });
  symlinkSync("..2", at("..data_tmp"));
  renameSync(at("..data_tmp"), at("..data"));
  expect(settled()).toEqual({ limit: 2 });
  expect(onError).not.toHaveBeenCalled();
});

test("compiles each version with the options", () => {
  const { write, settled } = watching({ "rules.json": giving(1) }, "rules.json", { functions: { seven: () => 7 } });
  write("rules.json", JSON.stringify({ decisions: { ok: { rules: [{ when: { logic: { seven: [] } }, value: 1 }] } } }));
  expect(settled()).toEqual({ ok: 1 });
});

test("a listener that throws is reported, one can be stopped, and close stops all", () => {
  const { rules, write, settled, onError } = watching({ "rules.json": giving(1) });
  const [stopped, last] = [vi.fn(), vi.fn(rules.close)];
  rules.onChange(() => {
    throw new Error("from a listener");
  });
  rules.onChange(stopped)();
  rules.onChange(last);
  for (const limit of [2, 3]) {
    write("rules.json", giving(limit));
    expect(settled()).toEqual({ limit: 2 });
  }
  expect(onError.mock.calls).toEqual([[new Error("from a listener")]]);
  expect([stopped.mock.calls.length, last.mock.calls.length]).toEqual([0, 1]);
});

test("does not keep the process alive", () => {
  const path = join(directoryWith({ "rules.json": giving(1) }), "rules.json");
  const script = 'require("ruleloom/node").watchRuleset(process.argv[1])';
  expect(spawnSync(process.execPath, ["-e", script, path], { cwd: root, timeout: 60_000 }).status).toBe(0);
});

test("a wrong path or listener is refused, and leaves no timer", () => {
  const path = join(directoryWith({ "rules.json": giving(1) }), "rules.json");
  for (const args of [[], [""], [{}], [path, null], [path, () => {}], [path, { onChange: 1 }], [path, { onError: 1 }]])
    expect(() => watchRuleset(...args)).toThrow(InputError);
  expect(vi.getTimerCount()).toBe(0);
});

test("a listener that rejects is reported", async () => {
  const error = new Error("no database");
  const { write, onError } = watching({ "rules.json": giving(1) }, "rules.json", {
    onChange: () => Promise.reject(error),
  });
  write("rules.json", giving(2));
  await vi.advanceTimersByTimeAsync(10_000);
  expect(onError.mock.calls).toEqual([[error]]);
});

test("an edit that is too deep is refused with a diagnostic", () => {
  const { write, settled, onError } = watching({ "rules.json": giving(1) });
  write("rules.json", `{ "meta": ${"[".repeat(50_000)}${"]".repeat(50_000)} }`);
  expect(settled()).toEqual({ limit: 1 });
  expect(onError.mock.calls[0][0].diagnostics).toMatchObject([{ code: "limit" }]);
});
