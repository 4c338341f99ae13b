/** Groups of 16 bits: two for IPv4, eight for IPv6. */
export type Address = number[];

export interface AddressRange {
  base: Address;
  /** How many leading bits an address shares with the base. */
  bits: number;
}

const DOT = 46;
const ZERO = 48;

function parseIpv4(text: string): Address | undefined {
  let address = 0;
  let octets = 0;
  let octet = -1;
  for (let at = 0; at <= text.length; at++) {
    // The end of the text closes an octet as a dot does.
    const digit = (at < text.length ? text.charCodeAt(at) : DOT) - ZERO;
    // A leading zero is refused, since some software reads it as octal.
    if (digit >= 0 && digit <= 9 && octet !== 0) {
      octet = Math.max(octet, 0) * 10 + digit;
    } else {
      if (octet < 0 || octet > 255 || digit !== DOT - ZERO) return undefined;
      address = (address << 8) | octet;
      octets++;
      octet = -1;
    }
  }
  return octets === 4 ? [address >>> 16, address & 0xffff] : undefined;
}

/** Groups with colons between them, perhaps ending in an IPv4 address. How many is checked afterwards. */
const IPV6 = /^(?:::)?(?:[\da-f]{1,4}(?:::?(?!$)|::$|$)){0,8}(?:\d+\.[\d.]+)?$/i;

function parseIpv6(text: string): Address | undefined {
  if (!IPV6.test(text)) return undefined;
  const groups: number[] = [];
  let gap = -1;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === ":") {
      // The first colon of a leading "::" is no gap by itself.
      if (at === 0) continue;
      if (gap >= 0) return undefined;
      gap = groups.length;
      continue;
    }
    const start = at;
    let group = 0;
    for (; at < text.length && text[at] !== ":"; at++) {
      const code = text.charCodeAt(at);
      group = code === DOT ? Number.NaN : group * 16 + (code & 15) + (code >> 6) * 9;
    }
    const read = group >= 0 ? [group] : parseIpv4(text.slice(start));
    if (!read) return undefined;
    for (const each of read) groups.push(each);
  }
  if (gap < 0) return groups.length === 8 ? groups : undefined;
  const address = [0, 0, 0, 0, 0, 0, 0, 0];
  groups.forEach((group, at) => {
    address[at < gap ? at : at + 8 - groups.length] = group;
  });
  return groups.length < 8 ? address : undefined;
}

const isMapped = (address: Address): boolean => address[5] === 0xffff && address.findIndex(Boolean) === 5;

/** Reads an IPv4 or IPv6 address. An IPv4-mapped address gives its IPv4 one. */
export function parseAddress(text: string): Address | undefined {
  const address = parseIpv4(text) ?? parseIpv6(text);
  return address?.length === 8 && isMapped(address) ? address.slice(6) : address;
}

/** Reads a range in CIDR notation, or an address as a range of one. */
export function parseAddressRange(text: string): AddressRange | undefined {
  const [, address = "", prefix] = /^([^/]+)(?:\/(0|[1-9]\d*))?$/.exec(text) ?? [];
  const base = parseIpv4(address) ?? parseIpv6(address);
  if (!base) return undefined;
  const bits = prefix ? +prefix : base.length * 16;
  if (bits > base.length * 16) return undefined;
  return bits >= 96 && isMapped(base) ? { base: base.slice(6), bits: bits - 96 } : { base, bits };
}

/** An address is never in a range of the other family. */
export function inRange(address: Address, { base, bits }: AddressRange): boolean {
  for (let at = 0, left = bits; left > 0; at++, left -= 16) {
    if ((address[at] ^ base[at]) >> Math.max(16 - left, 0)) return false;
  }
  return address.length === base.length;
}
