import { spawnSync } from "node:child_process";
import { dirname, join, posix, relative, resolve, sep } from "node:path";
import type { GlobOptions } from "tinyglobby";
import { InputError } from "../../language/values/errors.js";
import { Files } from "./files.js";
import { MAX_RULE_FILE_BYTES } from "./source.js";

const LINK_MODE = "120000";

/** Undefined if git is not installed, or fails. */
function git(cwd: string, args: string[], input?: string): Buffer | undefined {
  const { status, stdout } = spawnSync("git", args, { cwd, input, maxBuffer: MAX_RULE_FILE_BYTES });
  return status === 0 ? stdout : undefined;
}

/** The files as they are in a commit. They are read from git into memory, so nothing is checked out. */
export class Committed extends Files {
  private constructor(
    readonly commit: string,
    private readonly directory: string,
    /** The path of that directory in the repository. */
    private readonly prefix: string,
  ) {
    super();
  }

  /** The last commit of the repository that holds a path, if there is one. */
  static around(path: string): Committed | undefined {
    const directory = resolve(new Files().kindOf(path) === "directory" ? path : dirname(path));
    const lines = git(directory, ["rev-parse", "--show-prefix", "--verify", "HEAD"])?.toString().split("\n");
    return lines && new Committed(lines[1], directory, lines[0]);
  }

  #object(path: string): { id: string; type: string; content: Buffer } | undefined {
    const inRepository = posix.join(this.prefix, relative(this.directory, resolve(path)).split(sep).join("/"));
    // Git would take such a path from the working directory.
    if (inRepository.split("/")[0] === "..") return undefined;
    const name = `${this.commit}:${inRepository.replace(/^\.$|\/$/, "")}\n`;
    const reply = git(this.directory, ["cat-file", "--batch", "--follow-symlinks"], name);
    const [header, id, type] = /^(\w+) (blob|tree) \d+\n/.exec(reply?.toString("latin1", 0, 200) ?? "") ?? [];
    return reply && header ? { id, type, content: reply.subarray(header.length, -1) } : undefined;
  }

  override kindOf(path: string): "file" | "directory" | undefined {
    const type = this.#object(path)?.type;
    return type === undefined ? type : type === "tree" ? "directory" : "file";
  }

  override identityOf(path: string): string {
    return resolve(path);
  }

  override bytesOf(path: string): Buffer {
    const object = this.#object(path);
    if (object?.type !== "blob") throw new InputError(`${path} is not in the last commit.`);
    return object.content;
  }

  override glob(pattern: string, options: GlobOptions, keep: (paths: string[]) => string[]): string[] {
    const readdirSync = (path: string): unknown[] => {
      const id = this.#object(path)?.id;
      const listing = id && git(this.directory, ["ls-tree", "-z", "--full-tree", id])?.toString();
      return Array.from((listing || "").matchAll(/(\d+) (\w+) \w+\t([^\0]+)/g), ([, mode, type, name]) => {
        const target = mode === LINK_MODE ? this.#object(join(path, name))?.type : type;
        return {
          name,
          isFile: () => target === "blob",
          isDirectory: () => target === "tree",
          isSymbolicLink: () => false,
        };
      });
    };
    return super.glob(pattern, { ...options, fs: { readdirSync } as GlobOptions["fs"] }, keep);
  }
}
