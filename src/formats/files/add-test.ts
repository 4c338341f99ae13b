// Adds a test to a rule file by inserting text, so that every comment and line of the file stays as it was.
import { isUtf8 } from "node:buffer";
import { appendFileSync, truncateSync, writeFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { isMap, isSeq, type Node, parseDocument, stringify } from "yaml";
import { InputError, RuleloomError } from "../../language/values/errors.js";
import { type Fields, isArray, isObject } from "../../language/values/json.js";
import { equal } from "../../language/values/order.js";
import { Files } from "./files.js";
import { isYaml, parseRules, readRuleFiles } from "./includes.js";
import { ParseError } from "./parse-error.js";
import { reasonOf } from "./source.js";

/** A list or an object in brackets: where they are, and where its last member starts and ends. */
interface Bracketed {
  open: number;
  close: number;
  last?: [start: number, end: number];
}

const insert = (text: string, at: number, more: string): string => text.slice(0, at) + more + text.slice(at);
const indentAt = (text: string, at: number): string =>
  /[ \t]*/.exec(text.slice(text.lastIndexOf("\n", at) + 1, at + 1))?.[0] ?? "";
const newlineOf = (text: string): string => (text.includes("\r\n") ? "\r\n" : "\n");
const indented = (text: string, lines: string[], indent: string): string =>
  lines.map((line) => newlineOf(text) + (line && indent + line)).join("");

/** JSON on one line, with the spaces that people put there. */
function inline(value: unknown): string {
  if (isArray(value)) return `[${value.map(inline).join(", ")}]`;
  const fields = Object.entries(isObject(value) ? value : {}).map(
    ([key, field]) => `${JSON.stringify(key)}: ${inline(field)}`,
  );
  return fields.length ? `{ ${fields.join(", ")} }` : JSON.stringify(value);
}

function intoBrackets(text: string, { open, close, last }: Bracketed, lines: string[], unit: string): string {
  const end = open + text.slice(open, close).trimEnd().length;
  const outer = indentAt(text, open);
  const isOneLine = !text.slice(open, close).includes("\n");
  const member =
    isOneLine && (last || lines.length === 1)
      ? ` ${lines.map((line) => line.trim()).join(" ")}`
      : indented(text, lines, last ? indentAt(text, last[0]) : outer + unit) +
        (isOneLine ? newlineOf(text) + outer : "");
  const hasComma = !last || /^(\s|\/\*.*?\*\/|(\/\/|#)[^\n]*\n)*,/s.test(text.slice(last[1], close));
  return hasComma ? insert(text, end, member) : insert(insert(text, end, member), last[1], ",");
}

function intoJson(text: string, test: Fields): string[] {
  const root = parseTree(text, [], { allowTrailingComma: true });
  if (!root) return [];
  const list = findNodeAtLocation(root, ["tests"]);
  const { offset, length, children = [] } = list ?? root;
  const child = children.at(-1);
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const fields = Object.entries(test).map(([key, value]) => `${unit}"${key}": ${inline(value)},`);
  const object = ["{", ...fields.with(-1, (fields.at(-1) as string).slice(0, -1)), "}"];
  const lines = list ? object : ['"tests": [', ...object.map((line) => unit + line), "]"];
  const last: Bracketed["last"] = child && [child.offset, child.offset + child.length];
  return [intoBrackets(text, { open: offset, close: offset + length - 1, last }, lines, unit)];
}

/** The second way spells each value as JSON, for where plain YAML would be read as something else. */
function intoYaml(text: string, test: Fields): string[] {
  const root = parseDocument(text).contents;
  if (!isMap(root)) return [];
  const list = root.get("tests", true);
  const holder = isSeq(list) ? list : root;
  const [start, end] = holder.range as number[];
  if (holder.flow) {
    const item = isSeq(list) ? (list.items.at(-1) as Node | undefined) : (root.items.at(-1)?.value as Node | undefined);
    const member = isSeq(list) ? inline(test) : `tests: [${inline(test)}]`;
    return [
      intoBrackets(
        text,
        { open: start, close: end - 1, last: item?.range?.slice(0, 2) as Bracketed["last"] },
        [member],
        "  ",
      ),
    ];
  }
  // Comments after a list's last member are taken to be about what comes next.
  const content = isSeq(list) ? text.slice(0, end).replace(/(\n[ \t]*(#.*)?\r?)+$/, "") : text.slice(0, end).trimEnd();
  const at = content.length + text.slice(content.length).search(/\r?\n|$/) - +content.endsWith("\r");
  const asJson = Object.entries(test).map(([key, value]) => `${key}: ${inline(value)}`);
  return [stringify(test, { lineWidth: 0, aliasDuplicateObjects: false }).trimEnd().split("\n"), asJson].map(
    (fields) => {
      const item = fields.map((line, index) => `${index ? " " : "-"} ${line}`);
      const lines = isSeq(list) ? item : ["", "tests:", ...item.map((line) => `  ${line}`)];
      return insert(text, at, indented(text, lines, indentAt(text, start)));
    },
  );
}

/** The text of a rule file with one more test. It is read back, and must differ from the old in that alone. */
export function withTest(file: string, text: string, test: Fields): string {
  const before = parseRules({ file, text }).value as Fields;
  const wanted = { ...before, tests: [...((before.tests as unknown[]) ?? []), test] };
  const edited = (isYaml({ file, text }) ? intoYaml : intoJson)(text, test).find((each) => {
    try {
      return equal(parseRules({ file, text: each }).value, wanted);
    } catch (error) {
      if (error instanceof ParseError) return false;
      throw error;
    }
  });
  if (edited) return edited;
  throw new InputError(`The layout of ${file} leaves no safe place for a test. Add this one yourself: ${inline(test)}`);
}

/** Writes in place, so that links, permissions and the editor that has the file open all stay with it. */
function lengthen(file: string, length: number, content: Buffer): void {
  try {
    // The room is claimed first, so that a full disk leaves the file as it was.
    appendFileSync(file, content.subarray(length));
  } catch (error) {
    truncateSync(file, length);
    throw error;
  }
  writeFileSync(file, content, { flag: "r+" });
}

/** Adds a test to the file at a path or, in a directory, to the last file that has tests. Gives that file. */
export function addTest(path: string, test: Fields): string {
  const disk = new Files();
  const { files } = readRuleFiles(path, disk);
  // A file that is included from outside may belong to other rulesets too.
  const isOwn = (each: { path: string }): boolean => relative(path, each.path).split(sep)[0] !== "..";
  const holder =
    disk.kindOf(path) === "directory" ? files.findLast((each) => each.value.tests && isOwn(each)) : undefined;
  const file = (holder ?? files.at(-1))?.path ?? path;
  const bytes = disk.bytesOf(file);
  if (!isUtf8(bytes) || bytes.includes(0)) throw new InputError(`${file} is not UTF-8, so it is left as it is.`);
  const [, mark, text] = /^(\ufeff?)(.*)$/s.exec(bytes.toString()) as string[];
  const edited = mark + withTest(file, text, test);
  try {
    lengthen(file, bytes.length, Buffer.from(edited));
  } catch (cause) {
    throw new RuleloomError(`Cannot write ${file}: ${reasonOf(cause)}.`, { cause });
  }
  return file;
}
