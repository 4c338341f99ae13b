import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { reasonOf } from "../node/source.js";
import { RuleloomError } from "../values/errors.js";

/** Writes a new file. False if something has that name already, be it only a broken link. */
export function create(path: string, text: string): boolean {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: "wx" });
    return true;
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "open") return false;
    const reason = code === "EEXIST" ? `${dirname(path)} is not a directory` : reasonOf(cause);
    throw new RuleloomError(`Cannot write ${path}: ${reason}.`, { cause });
  }
}
