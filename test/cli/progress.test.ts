import { fstatSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { Progress } from "../../src/cli/progress.js";

vi.mock("node:fs", () => ({ fstatSync: vi.fn() }));
afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test.each([
  ["a file", true, [["\r5 records"]]],
  ["a pipe", false, []],
])("the count on a terminal, when results go to %s", (_, isFile, written) => {
  const write = vi.fn();
  fstatSync.mockReturnValue({ isFile: () => isFile });
  vi.stubGlobal("process", { ...process, stderr: { isTTY: true, write }, stdout: { fd: 1 } });
  const clock = vi.spyOn(performance, "now").mockReturnValue(0);
  const progress = new Progress();
  clock.mockReturnValue(1000);
  progress.show(5);
  expect(write.mock.calls).toEqual(written);
});
