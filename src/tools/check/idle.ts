import type { Program } from "../../engine/evaluate/program.js";
import type { EmbeddedTest, RulesetDocument } from "../../language/model/document.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { under } from "../../language/values/pointer.js";
import { nearest, quote } from "../../language/values/suggest.js";
import { everyPart } from "../describe/walk.js";
import { expectsNothing, HOW_TO_EXPECT } from "../test/run.js";
import { MAX_SUGGESTIONS, warning } from "./warning.js";

/** Entries of `collections` whose options reach no rule, as when the name is misspelt. */
export function lintCollections({ model, reads }: Program, { collections = {} }: RulesetDocument): Diagnostic[] {
  const names = Object.keys(collections);
  if (!names.length) return [];
  const { keys, matched, dynamic } = reads(everyPart(model));
  const written = model.rules.flatMap(({ writes }) => writes);
  const ofMachines = model.machines.flatMap(({ name, events }) => [name, events]);
  const used = new Set([...keys, ...matched, ...written, ...ofMachines, ...model.previous]);
  // A document that reads nothing is there to keep facts for the caller.
  if (dynamic || !used.size) return [];
  const unlisted = [...used].filter((name) => name[0] !== "$" && !Object.hasOwn(collections, name));
  return names
    .filter((name) => !used.has(name))
    .map((name, index) => {
      const meant = index < MAX_SUGGESTIONS ? nearest(name, unlisted) : undefined;
      const help = meant === undefined ? "Remove it, unless only your code uses it." : `Did you mean ${quote(meant)}?`;
      const message = `Nothing in these rules matches, reads or writes the collection ${quote(name)}.`;
      return warning("unused-collection", under("/collections", name), message, help);
    });
}

export function lintTests({ tests = [] }: RulesetDocument<EmbeddedTest>): Diagnostic[] {
  return tests.flatMap((test, index) =>
    expectsNothing(test)
      ? warning(
          "empty-test",
          `/tests/${index}/${"steps" in test ? "steps" : "expect"}`,
          `The test ${quote(test.name)} expects nothing.`,
          HOW_TO_EXPECT,
        )
      : [],
  );
}
