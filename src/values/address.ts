/** Groups of 16 bits: two for IPv4, eight for IPv6. */
export type Address = number[];

export interface AddressRange {
  base: Address;
  /** How many leading bits an address shares with the base. */
  bits: number;
}

function parseIpv4(text: string): Address | undefined {
  let address = 0;
  let octets = 0;
  let octet = -1;
  for (let at = 0; at <= text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    // A leading zero is refused, since some software reads it as octal.
    if (digit >= 0 && digit <= 9 && octet !== 0) {
      octet = Math.max(octet, 0) * 10 + digit;
    } else {
      if (octet < 0 || octet > 255 || (at < text.length && text[at] !== ".")) return undefined;
      address = (address << 8) | octet;
      octets++;
      octet = -1;
    }
  }
  return octets === 4 ? [address >>> 16, address & 0xffff] : undefined;
}

const parseGroups = (text: string): number[] =>
  text ? text.split(":").map((group) => (/^[\da-f]{1,4}$/i.test(group) ? Number.parseInt(group, 16) : -1)) : [];

function parseIpv6(text: string): Address | undefined {
  if (text.length > 45) return undefined;
  // The last two groups may be written as an IPv4 address.
  const last = text.lastIndexOf(":") + 1;
  const dotted = parseIpv4(text.slice(last));
  const [head, tail, extra] = (dotted ? `${text.slice(0, last)}0:0` : text).split("::").map(parseGroups);
  if (tail) {
    do head.push(0);
    while (head.length + tail.length < 8);
    head.push(...tail);
  }
  if (dotted) head.splice(-2, 2, ...dotted);
  return extra || head.length !== 8 || head.includes(-1) ? undefined : head;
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
