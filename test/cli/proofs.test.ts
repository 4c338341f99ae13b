// Proofs by the built command, whose shortened property names the tests of the source never meet.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadDocument } from "../../src/entries/node.js";
import { root, ruleloom, scratchDirectory } from "../support/command.js";

// Without its tests, so that only the solver can find an input.
const { tests: _, ...snap } = loadDocument(join(root, "fixtures/snap.yaml"));

test.each([
  ['"3":509', '"3":510', ["same", "differs"]],
  ['"shelterCap":586', '"shelterCap":587', ["differs", "differs"]],
  ["medical - 35", "medical - 36", ["differs", "differs"]],
  ["wages + otherIncome", "otherIncome + wages", ["same", "same"]],
])(
  "in the SNAP rules, %s against %s is %j",
  (before, after, verdicts) => {
    const cwd = scratchDirectory();
    writeFileSync(join(cwd, "old.json"), JSON.stringify(snap));
    writeFileSync(join(cwd, "new.json"), JSON.stringify(snap).replace(before, after));
    const { effects } = JSON.parse(ruleloom(["diff", "old.json", "new.json", "--json"], { cwd }).stdout);
    expect(["eligible", "benefit"].map((name) => effects.find((effect) => effect.name === name).verdict)).toEqual(
      verdicts,
    );
  },
  60_000,
);
