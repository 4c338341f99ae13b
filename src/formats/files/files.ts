import { realpathSync, statSync } from "node:fs";
import { type GlobOptions, globSync } from "tinyglobby";
import { MAX_RULE_FILE_BYTES, readBytes } from "./source.js";

/** Where a ruleset's files are read from: by default, the disk. */
export class Files {
  /** Told of each path that a load depends on, which need not exist, before it is read. */
  note(_path: string): void {}

  kindOf(path: string): "file" | "directory" | undefined {
    try {
      return statSync(path).isDirectory() ? "directory" : "file";
    } catch {
      return undefined;
    }
  }

  /** The same for every route to a file. */
  identityOf(path: string): string {
    try {
      return realpathSync.native(path);
    } catch {
      return path;
    }
  }

  bytesOf(path: string): Buffer {
    return readBytes(path, MAX_RULE_FILE_BYTES);
  }

  glob(pattern: string, options: GlobOptions, keep: (paths: string[]) => string[]): string[] {
    return keep(globSync(pattern, options));
  }
}
