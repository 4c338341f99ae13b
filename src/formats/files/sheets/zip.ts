// fflate trusts the sizes that an archive states, and would go on inflating one that lies. zlib can be told to stop.

import { inflateRawSync } from "node:zlib";
import { InputError } from "../../../language/values/errors.js";
import { MAX_RULE_FILE_BYTES, MEBIBYTE, TooLargeError } from "../source.js";

const UNKNOWN_SIZE = 0xffffffff;

interface Entry {
  size: number;
  packedSize: number;
  offset: number;
  isStored: boolean;
}

function directoryOf(zip: Buffer): Map<string, Entry> {
  const end = zip.lastIndexOf("PK\x05\x06");
  let at = zip.readUInt32LE(end < 0 ? zip.length : end + 16);
  if (at === UNKNOWN_SIZE) at = Number(zip.readBigUInt64LE(zip.lastIndexOf("PK\x06\x06", end) + 48));
  const entries = new Map<string, Entry>();
  while (zip.toString("latin1", at, at + 4) === "PK\x01\x02") {
    const [name, extra, comment] = [28, 30, 32].map((field) => zip.readUInt16LE(at + field));
    // Zip64 keeps the numbers that do not fit in an extra field, in this order.
    let wide = at + 46 + name;
    while (wide < at + 46 + name + extra && zip.readUInt16LE(wide) !== 1) wide += 4 + zip.readUInt16LE(wide + 2);
    const [size, packedSize, offset] = [24, 20, 42].map((field) => {
      if (zip.readUInt32LE(at + field) !== UNKNOWN_SIZE) return zip.readUInt32LE(at + field);
      wide += 8;
      return Number(zip.readBigUInt64LE(wide - 4));
    });
    const path = zip.toString("utf8", at + 46, at + 46 + name).replaceAll("\\", "/");
    entries.set(path.toLowerCase(), { size, packedSize, offset, isStored: !zip.readUInt16LE(at + 10) });
    at += 46 + name + extra + comment;
  }
  return entries;
}

/** Opens an archive, and gives the function from the path of a file in it to its bytes. */
export function unzip(zip: Buffer, file: string): (path: string) => Buffer | undefined {
  function undamaged<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (cause) {
      throw new InputError(`Cannot read ${file}: the workbook is cut off or damaged.`, { cause });
    }
  }

  const entries = undamaged(() => directoryOf(zip));
  if ([...entries.values()].reduce((total, { size }) => total + size, 0) > MAX_RULE_FILE_BYTES)
    throw new TooLargeError(`${file} unpacks to more than ${MAX_RULE_FILE_BYTES / MEBIBYTE} MiB.`);
  return (path) => {
    const entry = entries.get(path.toLowerCase());
    return (
      entry &&
      undamaged(() => {
        const { size, packedSize, offset, isStored } = entry;
        const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
        const packed = zip.subarray(start, start + packedSize);
        return isStored ? packed : inflateRawSync(packed, { maxOutputLength: size || 1 });
      })
    );
  };
}
