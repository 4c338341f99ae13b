import { encodeId } from "../ids.js";
import { type Disk, ifPresent } from "./disk.js";
import {
  dataFile,
  draftOf,
  freshBin,
  hashOf,
  headFile,
  homeOf,
  idFile,
  isDead,
  MARKERS,
  markerFile,
  SCRATCH,
  SESSIONS,
  type Token,
  tokensIn,
} from "./layout.js";

/** A draft this old is taken for abandoned. If its writer was only paused, its commit fails and it starts again. */
export const DRAFT_LIFE = 600_000;

/** Litter harms nothing and is met again later, so a failure to clear it must not change what a call reports. */
export const tidily = (clearing: Promise<void>): Promise<void> => clearing.catch(() => {});

/** Written before the commit, so that no committed timer is ever without its marker. */
async function mark(disk: Disk, id: string, hash: string, token: Token): Promise<void> {
  if (token.due === null) return;
  await disk.write(markerFile(hash, token), encodeId(id));
  await disk.sync(MARKERS);
}

/** False if the directory has been taken away. */
async function fill(disk: Disk, directory: string, files: [name: string, text: string][]): Promise<boolean> {
  const written = Promise.all(files.map(([name, text]) => disk.write(name, text)));
  if (!(await ifPresent(written))) return false;
  await disk.sync(directory);
  return true;
}

async function discard(disk: Disk, hash: string, home: string, token: Token): Promise<void> {
  if (token.due !== null) await disk.delete(markerFile(hash, token));
  await disk.delete(dataFile(home, token));
}

/** Deletes the saves that a commit has replaced or beaten, those of killed writers included. */
async function sweep(disk: Disk, hash: string, head: Token): Promise<void> {
  const home = homeOf(hash);
  const names = (await disk.list(home)) ?? [];
  // By now the directory may be that of a later incarnation, whose files this commit cannot judge.
  if (!tokensIn(names, "head").some(({ incarnation }) => incarnation === head.incarnation)) return;
  for (const token of tokensIn(names, "data")) if (isDead(token, head)) await discard(disk, hash, home, token);
}

export async function create(disk: Disk, id: string, token: Token, data: string): Promise<boolean> {
  const hash = await hashOf(id);
  const draft = draftOf(token);
  await disk.makeDirectory(draft);
  const filled = await fill(disk, draft, [
    [idFile(draft), encodeId(id)],
    [dataFile(draft, token), data],
    [headFile(draft, token), ""],
  ]);
  if (filled) await mark(disk, id, hash, token);
  if (filled && (await disk.move(draft, homeOf(hash)))) {
    await disk.sync(SESSIONS);
    return true;
  }
  await tidily(discard(disk, hash, draft, token).then(() => disk.deleteTree(draft)));
  return false;
}

export async function replace(disk: Disk, id: string, old: Token, token: Token, data: string): Promise<boolean> {
  const hash = await hashOf(id);
  const home = homeOf(hash);
  // Only the rename decides. This spares a writer that has already lost its syncs.
  if (!(await disk.exists(headFile(home, old)))) return false;
  // The session's maker may have died before it synced the directory's name.
  if (old.sequence === 0) await disk.sync(SESSIONS);
  const filled = await fill(disk, home, [[dataFile(home, token), data]]);
  if (filled) await mark(disk, id, hash, token);
  if (filled && (await disk.move(headFile(home, old), headFile(home, token)))) {
    await disk.sync(home);
    await tidily(sweep(disk, hash, token));
    return true;
  }
  await tidily(discard(disk, hash, home, token));
  return false;
}

export async function remove(disk: Disk, id: string): Promise<void> {
  const hash = await hashOf(id);
  const bin = freshBin();
  // Without the folder, the rename would fail just as if there were no session.
  await disk.fs.access(disk.at(SCRATCH));
  const moved = await disk.move(homeOf(hash), bin);
  await disk.sync(SESSIONS);
  if (!moved) return;
  const discardSaves = async (): Promise<void> => {
    for (const token of tokensIn((await disk.list(bin)) ?? [], "data")) await discard(disk, hash, bin, token);
  };
  await tidily(discardSaves());
  await tidily(disk.deleteTree(bin));
}

/** Deletes what writers left when they were killed while making or removing a session. */
export async function clearScratch(disk: Disk): Promise<void> {
  for (const name of (await disk.list(SCRATCH)) ?? []) {
    const path = `${SCRATCH}/${name}`;
    if (/^old\.[0-9a-f]{24}$/.test(name)) await disk.deleteTree(path);
    const isDraft = tokensIn([name], "new").length > 0;
    if (!isDraft || Date.now() - ((await disk.changed(path)) ?? Infinity) < DRAFT_LIFE) continue;
    // Moved first, so that a paused writer cannot commit a half-deleted draft.
    const bin = freshBin();
    if (await disk.move(path, bin)) await disk.deleteTree(bin);
  }
}
