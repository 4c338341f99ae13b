// What version 0.1.0 left in fixtures/compatibility. A failure in this folder is never mended by changing a fixture.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../support/command.js";

export const fixture = (name) => join(root, "fixtures/compatibility", name);

export const rowsOf = (name) =>
  readFileSync(fixture(name), "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

export const document = JSON.parse(readFileSync(fixture("everything.json"), "utf8"));
