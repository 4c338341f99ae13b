import { BlockList, isIP } from "node:net";
import fc from "fast-check";
import { expect, test } from "vitest";
import { inRange, parseAddress, parseAddressRange } from "../../../src/language/values/address.js";
import { runs } from "../../support/runs.js";

test("accepts the addresses that node:net does", () => {
  const piece = fc.constantFrom(
    ":",
    ":",
    "::",
    ".",
    "0",
    "1",
    "01",
    "256",
    "fFfF",
    "g",
    "1:2:3",
    "a:b:",
    "1.2.3.4",
    " ",
  );
  const text = fc.oneof(fc.ipV4(), fc.ipV4Extended(), fc.ipV6(), fc.string({ unit: piece }));
  fc.assert(
    fc.property(text, (each) => (parseAddress(each) !== undefined) === (isIP(each) !== 0)),
    runs(5000),
  );
});

test.each([
  ["ipv4", 4, 8, (parts) => parts.join(".")],
  ["ipv6", 8, 16, (parts) => parts.map((part) => part.toString(16)).join(":")],
])("agrees with node:net on %s ranges", (family, count, width, spell) => {
  const parts = fc.array(fc.integer({ min: 1, max: 2 ** width - 1 }), { minLength: count, maxLength: count });
  fc.assert(
    fc.property(parts, fc.nat(count * width), fc.nat(count - 1), fc.nat(width - 1), (base, bits, part, bit) => {
      const address = spell(base.with(part, base[part] ^ (1 << bit)));
      const list = new BlockList();
      list.addSubnet(spell(base), bits, family);
      expect(inRange(parseAddress(address), parseAddressRange(`${spell(base)}/${bits}`))).toBe(
        list.check(address, family),
      );
    }),
    runs(1000),
  );
});

test.each([
  ["192.0.2.1", "192.0.2.1", true],
  ["192.0.2.2", "192.0.2.1", false],
  ["::ffff:192.0.2.1", "192.0.2.0/24", true],
  ["::ffff:c000:201", "192.0.2.1", true],
  ["192.0.2.1", "::ffff:192.0.2.0/120", true],
  ["192.0.2.1", "::ffff:0:0/96", true],
  ["192.0.2.1", "::ffff:0:0/95", false],
  ["192.0.2.1", "::/0", false],
  ["::192.0.2.1", "0.0.0.0/0", false],
  ["2001:db8::1", "2001:DB8:0:0:0:0:0:1", true],
])("%s in %s is %s", (address, range, holds) =>
  expect(inRange(parseAddress(address), parseAddressRange(range))).toBe(holds),
);

test.each(["", "/8", "192.0.2.0/", "192.0.2.0/33", "192.0.2.0/08", "192.0.2.0/8/8", "::/129", "::/-1", "fe80::1%eth0"])(
  "%j is not a range",
  (text) => expect(parseAddressRange(text)).toBeUndefined(),
);

test("reads every spelling of an IPv6 address alike", () => {
  fc.assert(
    fc.property(fc.ipV6(), (text) => {
      expect(parseAddress(text)).toEqual(parseAddress(new URL(`http://[${text}]`).hostname.slice(1, -1)));
    }),
    runs(500),
  );
});
