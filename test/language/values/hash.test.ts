import fc from "fast-check";
import { expect, test } from "vitest";
import { bucketOf, murmur3 } from "../../../src/language/values/hash.js";
import { runs } from "../../support/runs.js";

test.each([
  ["", 0],
  ["hello", 0x248bfa47],
  ["test", 0xba6bd213],
  ["Hello, world!", 0xc0363e43],
  ["The quick brown fox jumps over the lazy dog", 0x2e4ff723],
])("hashes %j", (text, hash) => expect(murmur3("", text)).toBe(hash));

/** The algorithm on a buffer, in BigInt. */
function plainHash(bytes) {
  const times = (a, b) => BigInt.asUintN(32, a * b);
  const rotate = (word, by) => BigInt.asUintN(32, word << by) | (word >> (32n - by));
  const padded = Buffer.concat([bytes, Buffer.alloc(4)]);
  let hash = 0n;
  for (let at = 0; at < bytes.length; at += 4) {
    hash ^= times(rotate(times(BigInt(padded.readUInt32LE(at)), 0xcc9e2d51n), 15n), 0x1b873593n);
    if (at + 4 <= bytes.length) hash = BigInt.asUintN(32, rotate(hash, 13n) * 5n + 0xe6546b64n);
  }
  hash ^= BigInt(bytes.length);
  hash = times(hash ^ (hash >> 16n), 0x85ebca6bn);
  hash = times(hash ^ (hash >> 13n), 0xc2b2ae35n);
  return Number(hash ^ (hash >> 16n));
}

test("hashes the UTF-8 of salt and key together", () => {
  const text = fc.oneof(fc.string(), fc.string({ unit: fc.constantFrom(..."aé日😀", "\ud83d", "\ude00") }));
  fc.assert(
    fc.property(text, text, (salt, key) => murmur3(salt, key) === plainHash(Buffer.from(salt + key))),
    runs(1000),
  );
});

test("buckets are exact", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 0, max: 2 ** 32 - 1 }),
      fc.oneof(fc.nat(100), fc.nat(), fc.maxSafeNat()),
      (hash, total) => {
        expect(bucketOf(hash, total)).toBe(Number((BigInt(hash) * BigInt(total)) / 2n ** 32n));
      },
    ),
    runs(1000),
  );
});
