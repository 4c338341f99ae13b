const rotate = (word: number, by: number): number => (word << by) | (word >>> (32 - by));

const scramble = (block: number): number => Math.imul(rotate(Math.imul(block, 0xcc9e2d51), 15), 0x1b873593);

/** Unsigned MurmurHash3 x86-32, seed 0, of the UTF-8 bytes of salt + key. */
export function murmur3(salt: string, key: string): number {
  // ASCII is its own UTF-8, so the text is encoded only if something else turns up.
  return hashBytes(salt, key);
}

function hashBytes(salt: string, key: string, bytes?: Uint8Array): number {
  const split = salt.length;
  const length = bytes ? bytes.length : split + key.length;
  let hash = 0;
  let block = 0;
  for (let at = 0; at < length; at++) {
    const byte = bytes ? bytes[at] : at < split ? salt.charCodeAt(at) : key.charCodeAt(at - split);
    if (byte > 127 && !bytes) return hashBytes(salt, key, new TextEncoder().encode(salt + key));
    block |= byte << ((at & 3) * 8);
    if ((at & 3) === 3) {
      hash = (Math.imul(rotate(hash ^ scramble(block), 13), 5) + 0xe6546b64) | 0;
      block = 0;
    }
  }
  hash ^= scramble(block) ^ length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** floor(hash × total / 2³²), exactly. */
export function bucketOf(hash: number, total: number): number {
  const product = hash * total;
  return product < 2 ** 53 ? Math.floor(product / 2 ** 32) : Number((BigInt(hash) * BigInt(total)) >> 32n);
}
