import { parseDuration } from "../values/duration.js";
import { under } from "../values/pointer.js";
import { quote } from "../values/suggest.js";
import { DAY, MAX_TIME } from "../values/zone.js";
import type { Checker } from "./checker.js";
import { checkMemberSteps } from "./paths.js";

/** The milliseconds of a duration that has a fixed length. */
export function checkSpan(text: string, at: string, checker: Checker): number {
  const { months, days = 0, milliseconds: rest = 0 } = parseDuration(text) ?? {};
  const milliseconds = days * DAY + rest;
  if (months || !(milliseconds > 0 && milliseconds < MAX_TIME)) {
    const message = `Expected a positive ISO 8601 duration without years or months, not ${quote(text)}.`;
    checker.report("bad-value", at, message, 'Write it like "PT5M" or "P30D".');
  }
  return milliseconds;
}

export function checkCollections(checker: Checker): void {
  for (const [name, { open, key, ttl, time, epoch, consume }] of Object.entries(checker.document.collections ?? {})) {
    const at = under("/collections", name);
    if (name[0] === "$") checker.report("bad-value", at, "Names that start with $ are reserved.");
    if (ttl === undefined && time !== undefined) checker.report("bad-value", `${at}/time`, '"time" needs "ttl".');
    if (time === undefined && epoch) checker.report("bad-value", `${at}/epoch`, '"epoch" needs "time".');
    checker.model.collections[name] = {
      open,
      key: key === undefined ? key : checkMemberSteps(key, `${at}/key`, checker),
      ttl: ttl === undefined ? ttl : checkSpan(ttl, `${at}/ttl`, checker),
      time: time === undefined ? time : checkMemberSteps(time, `${at}/time`, checker),
      epoch,
      consume,
    };
  }
}

/** Checks what rules write. It comes last, because what they may write depends on all the collections. */
export function checkWrites(checker: Checker): void {
  const { model, writes } = checker;
  const { collections } = model;
  model.assigned = [...new Set(writes.flatMap(({ verb, key }) => (verb === "assign" ? key : [])))];
  for (const { verb, key } of writes) {
    if (verb !== "assign") checker.noteCollection(key);
    if (verb === "derive") collections[key].derived = true;
  }
  for (const { verb, key, at } of writes) {
    const collection = collections[key];
    const refuse = (reason: string, help?: string): void =>
      checker.report("read-only", at, `${quote(key)} ${reason}.`, help);
    if (key[0] === "$") refuse("is reserved");
    else if (collection?.machine) refuse("holds the instances of a machine, which only the machine can change");
    else if (verb === "assign" && collection) refuse("is a collection, so it cannot be assigned", 'Use "insert".');
    else if (verb === "change" && collection.derived) refuse("is derived, so its facts cannot be changed");
    else if (verb === "insert" && collection.derived && !collection.open) {
      refuse("is derived, so facts cannot be stated in it", 'Mark it "open" in "collections".');
    }
  }
  for (const [name, { derived, open, machine, key, ttl, consume }] of Object.entries(collections)) {
    if (derived && !open && !machine && (key || ttl || consume)) {
      checker.report(
        "read-only",
        under("/collections", name),
        `${quote(name)} is derived, and "key", "ttl" and "consume" are for stated facts.`,
      );
    }
  }
}
