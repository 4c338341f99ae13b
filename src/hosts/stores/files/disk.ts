import type * as Fs from "node:fs/promises";
import type * as Path from "node:path";

/** Bundlers do not follow a computed name, so the rest of the entry can be bundled for hosts that have no files. */
const builtIn = <Module>(name: string): Promise<Module> =>
  import(/* webpackIgnore: true */ /* @vite-ignore */ ["node", name].join(":"));

export const hasCode = (error: unknown, ...codes: string[]): boolean =>
  codes.includes((error as NodeJS.ErrnoException).code as string);

/** What an operation gives, or undefined if its file or directory is not there. */
export async function ifPresent<T>(operation: Promise<T>): Promise<T | undefined> {
  try {
    return await operation;
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

/** The file operations that the store needs, on paths inside its directory. */
export class Disk {
  private constructor(
    readonly fs: typeof Fs,
    readonly path: typeof Path,
    readonly root: string,
  ) {}

  /** Makes the directory and its folders if they are missing. */
  static async open(cwd: string, directory: string, folders: string[]): Promise<Disk> {
    const [fs, path] = await Promise.all([builtIn<typeof Fs>("fs/promises"), builtIn<typeof Path>("path")]);
    const disk = new Disk(fs, path, path.resolve(cwd, directory));
    const firstMade = await fs.mkdir(disk.root, { recursive: true });
    for (const folder of folders) await fs.mkdir(disk.at(folder), { recursive: true });
    await disk.sync(".");
    for (let made = disk.root; firstMade && made.length >= firstMade.length; made = path.dirname(made)) {
      await disk.sync(path.dirname(made));
    }
    return disk;
  }

  at(name: string): string {
    return this.path.resolve(this.root, name);
  }

  list(directory: string): Promise<string[] | undefined> {
    return ifPresent(this.fs.readdir(this.at(directory)));
  }

  read(file: string): Promise<string | undefined> {
    return ifPresent(this.fs.readFile(this.at(file), "utf8"));
  }

  /** When it last changed, in epoch milliseconds. */
  async changed(name: string): Promise<number | undefined> {
    return (await ifPresent(this.fs.stat(this.at(name))))?.mtimeMs;
  }

  async exists(name: string): Promise<boolean> {
    return (await this.changed(name)) !== undefined;
  }

  makeDirectory(name: string): Promise<void> {
    return this.fs.mkdir(this.at(name));
  }

  /** Makes a new file, and syncs its content. */
  async write(file: string, text: string): Promise<void> {
    const handle = await this.fs.open(this.at(file), "wx");
    try {
      await handle.writeFile(text);
      await handle.sync();
    } finally {
      await handle.close();
    }
  }

  /** Makes the names in a directory last, unless it has been removed. Windows has no way to do so. */
  async sync(directory: string): Promise<void> {
    const handle = process.platform === "win32" ? undefined : await ifPresent(this.fs.open(this.at(directory), "r"));
    try {
      await handle?.sync();
    } finally {
      await handle?.close();
    }
  }

  /** False if the source has gone, or if a directory is in the way. */
  async move(from: string, to: string): Promise<boolean> {
    try {
      await this.fs.rename(this.at(from), this.at(to));
      return true;
    } catch (error) {
      if (hasCode(error, "ENOENT", "ENOTEMPTY", "EEXIST")) return false;
      throw error;
    }
  }

  async delete(file: string): Promise<void> {
    await ifPresent(this.fs.unlink(this.at(file)));
  }

  deleteTree(name: string): Promise<void> {
    return this.fs.rm(this.at(name), { recursive: true, force: true, maxRetries: 3 });
  }
}
