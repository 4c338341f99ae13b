import { randomUUID } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { mkdir, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { reasonOf } from "../formats/files/source.js";
import { InputError, RuleloomError } from "../language/values/errors.js";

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

/** Files are compared by identity, since links and case give one file many names. */
export async function expectWritable(target: string, inputs: string[]): Promise<void> {
  const existing = await stat(target, { bigint: true }).catch(() => undefined);
  if (!existing) return;
  if (!existing.isFile()) throw new InputError(`Cannot write ${target}: it is not a file.`);
  for (const input of inputs) {
    const { dev, ino } = await stat(input, { bigint: true });
    if (dev === existing.dev && ino === existing.ino)
      throw new InputError(`${target} would overwrite the input ${input}.`);
  }
}

/** No file is replaced until all are written, and none is ever seen half written. */
export async function writeAll(files: [path: string, text: string][]): Promise<void> {
  const directory = dirname(files[0][0]);
  const drafts = files.map(() => resolve(directory, `.${randomUUID()}.tmp`));
  try {
    await mkdir(directory, { recursive: true });
    for (const [index, [, text]] of files.entries()) await writeFile(drafts[index], text, { flag: "wx" });
    for (const [index, [path]] of files.entries()) await rename(drafts[index], path);
  } catch (cause) {
    await Promise.allSettled(drafts.map((draft) => rm(draft)));
    throw new RuleloomError(`Cannot write ${files[0][0]}: ${reasonOf(cause as NodeJS.ErrnoException)}.`, { cause });
  }
}
