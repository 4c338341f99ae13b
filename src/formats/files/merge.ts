import { type Fields, isArray, isObject, put } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { compare } from "../../language/values/order.js";
import { stepsOf, under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import type { RuleFile } from "./includes.js";
import { faultAt, type LocatedDiagnostic, type Place } from "./source.js";

const MAPS = new Set(["constants", "formulas", "conditions", "decisions", "collections", "machines", "invariants"]);
/** Any number of files may give these, if they agree. */
const SHARED: Record<string, string> = { input: "input schema", timeZone: "time zone" };
const LISTS = new Set(["rules", "tests"]);

/** Where a part of the merged document was written. */
interface Origin {
  file: RuleFile;
  steps: string[];
}

/** One document made of several files, which remembers where each part came from. */
export class Merged {
  readonly document: Fields = {};
  readonly faults: LocatedDiagnostic[] = [];
  /** By pointer: the top-level keys, and the members of the maps and lists among them. */
  private readonly origins = new Map<string, Origin>();

  constructor(private readonly files: RuleFile[]) {
    for (const file of files) {
      for (const [key, value] of Object.entries(file.value)) if (key !== "include") this.add(file, key, value);
    }
  }

  placeOf(pointer: string, offset?: number): Place {
    const parts = pointer.split("/");
    const depth = [3, 2].find((length) => this.origins.has(parts.slice(0, length).join("/"))) ?? 1;
    const origin = this.origins.get(parts.slice(0, depth).join("/"));
    const rest = stepsOf(pointer).slice(depth - 1);
    return (origin?.file ?? this.files[this.files.length - 1]).placeOf([...(origin?.steps ?? []), ...rest], offset);
  }

  private add(file: RuleFile, key: string, value: unknown): void {
    const at = under("", key);
    const origin = { file, steps: [key] };
    const earlier = obtain(this.origins, at, () => origin);
    if (MAPS.has(key) && isObject(value)) this.addNames(file, key, value);
    else if (LISTS.has(key) && isArray(value)) this.addMembers(file, key, value);
    else if (MAPS.has(key) || LISTS.has(key)) {
      const message = `${quote(key)} must be ${MAPS.has(key) ? "an object" : "a list"}.`;
      this.faults.push(faultAt(file.placeOf([key]), "schema", message, "Leave it out if there are none.", at));
    } else if (Object.hasOwn(SHARED, key) && earlier !== origin) {
      if (compare(this.document[key], value) !== 0)
        this.refuseSecond(`A different ${SHARED[key]}`, at, earlier, origin);
    } else if (key !== "version" || (this.document.version ?? 1) === 1) {
      // The last file's notes win, which are those of the file that includes the rest. No file hides a bad version.
      put(this.document, key, value);
      this.origins.set(at, origin);
    }
  }

  private addNames(file: RuleFile, key: string, members: Fields): void {
    this.document[key] ??= {};
    for (const name of Object.keys(members)) {
      const at = under(`/${key}`, name);
      const origin = { file, steps: [key, name] };
      const earlier = obtain(this.origins, at, () => origin);
      if (earlier === origin) put(this.document[key] as Fields, name, members[name]);
      else this.refuseSecond(`The name ${quote(name)}`, at, earlier, origin);
    }
  }

  private addMembers(file: RuleFile, key: string, members: readonly unknown[]): void {
    this.document[key] ??= [];
    const list = this.document[key] as unknown[];
    for (const [index, member] of members.entries()) {
      this.origins.set(`/${key}/${list.length}`, { file, steps: [key, `${index}`] });
      list.push(member);
    }
  }

  private refuseSecond(subject: string, pointer: string, first: Origin, second: Origin): void {
    const { file, line, column } = first.file.placeOf(first.steps);
    const message = `${subject} is already defined at ${file}:${line}:${column}.`;
    this.faults.push(
      faultAt(second.file.placeOf(second.steps), "duplicate-name", message, "Define it in one file only.", pointer),
    );
  }
}
