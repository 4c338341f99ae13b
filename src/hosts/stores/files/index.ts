import { InputError } from "../../../language/values/errors.js";
import { expectId } from "../arguments.js";
import { damaged } from "../errors.js";
import { idsByDueTime } from "../ids.js";
import type { SessionStore } from "../types.js";
import { Disk } from "./disk.js";
import { hashOf, homeOf, MARKERS, parseToken, SCRATCH, SESSIONS, tokenAfter } from "./layout.js";
import { readDue, readSession } from "./read.js";
import { clearScratch, create, DRAFT_LIFE, remove, replace, tidily } from "./write.js";

/**
 * Keeps sessions in a directory, which the processes of one machine may share. It has no locks: each change is
 * prepared under a fresh name and committed by one rename, which only one of several rivals can make.
 */
export function fileStore(directory: string): SessionStore {
  if (typeof directory !== "string" || !directory || directory.includes("\0"))
    throw new InputError("The directory of a file store must be a path.");
  const cwd = globalThis.process?.cwd?.() ?? "/";
  let opened: Disk | undefined;
  let nextClearing = 0;

  async function open(): Promise<Disk> {
    opened ??= await Disk.open(cwd, directory, [SESSIONS, MARKERS, SCRATCH]);
    if (Date.now() >= nextClearing) {
      nextClearing = Date.now() + DRAFT_LIFE;
      await tidily(clearScratch(opened));
    }
    return opened;
  }

  return {
    async load(id) {
      expectId(id);
      const [disk, hash] = await Promise.all([open(), hashOf(id)]);
      const found = await readSession(disk, hash);
      if (found !== "damaged") return found;
      throw damaged(id, `${disk.at(homeOf(hash))} does not hold exactly one head file with its data file`);
    },
    async save(id, expectedVersion, data, due) {
      expectId(id);
      if (due !== null && !Number.isFinite(due)) throw new InputError("A due time must be a finite number or null.");
      if (expectedVersion === null) return create(await open(), id, tokenAfter(null, due), data);
      const old = parseToken(expectedVersion);
      return !!old && replace(await open(), id, old, tokenAfter(old, due), data);
    },
    async remove(id) {
      expectId(id);
      await remove(await open(), id);
    },
    due: async (now) => idsByDueTime(await readDue(await open(), now)),
  };
}
