import { type BigIntStats, statSync } from "node:fs";
import { InputError } from "../../language/values/errors.js";
import { Files } from "./files.js";

const SECOND_NS = 1_000_000_000n;
/** FAT has the coarsest file times, in steps of two seconds. */
const COARSEST_STEP_MS = 2000;

function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Links are followed, so a swapped link shows as another inode. */
function stampOf(stats: BigIntStats | undefined): string {
  if (!stats) return "missing";
  if (stats.isDirectory()) return "directory";
  const { dev, ino, size, mtimeNs, ctimeNs, ctimeMs } = stats;
  // Coarse times hide a second write within one step, so the end of that step counts as a change.
  const inDoubt = ctimeNs % SECOND_NS === 0n && Math.abs(Date.now() - Number(ctimeMs)) < COARSEST_STEP_MS;
  return `${dev} ${ino} ${size} ${mtimeNs} ${ctimeNs} ${inDoubt}`;
}

/** All that one load asked of the file system, kept so that the same questions can be asked again. */
export class Footprint extends Files {
  private readonly questions: (() => string)[] = [];
  private readonly answers: string[] = [];

  override note(path: string): void {
    const stats = statOf(path);
    this.questions.push(() => stampOf(statOf(path)));
    this.answers.push(stampOf(stats));
    if (stats && !stats.isFile() && !stats.isDirectory())
      throw new InputError(`Cannot watch ${path}: it is a pipe or a device. Save the rules to a file.`);
  }

  override glob(...args: Parameters<Files["glob"]>): string[] {
    const list = (): string[] => super.glob(...args);
    const paths = list();
    this.questions.push(() => JSON.stringify(list()));
    this.answers.push(JSON.stringify(paths));
    return paths;
  }

  /** The state of the files as the load found them. */
  asLoaded(): string {
    return this.answers.join("\n");
  }

  asNow(): string {
    return this.questions.map((ask) => ask()).join("\n");
  }
}
