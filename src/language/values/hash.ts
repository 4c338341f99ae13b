const rotate = (word: number, by: number): number => (word << by) | (word >>> (32 - by));

const scramble = (block: number): number => Math.imul(rotate(Math.imul(block, 0xcc9e2d51), 15), 0x1b873593);

/**
 * Unsigned MurmurHash3 x86-32 of the UTF-8 bytes of salt + key. With a mask, it takes those bits of each UTF-16 code
 * unit for a byte, as the libraries in some other systems do.
 */
export function murmur3(salt: string, key: string, seed = 0, mask?: number, bytes?: Uint8Array): number {
  const split = salt.length;
  const length = bytes ? bytes.length : split + key.length;
  let hash = seed;
  let block = 0;
  for (let at = 0; at < length; at++) {
    let byte = bytes ? bytes[at] : at < split ? salt.charCodeAt(at) : key.charCodeAt(at - split);
    if (byte > 127 && !bytes) {
      // ASCII is its own UTF-8, so the text is encoded only if something else turns up.
      if (!mask) return murmur3(salt, key, seed, mask, new TextEncoder().encode(salt + key));
      byte &= mask;
    }
    block ^= rotate(byte, (at & 3) * 8);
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

/** Unsigned 32-bit FNV-1a of UTF-16 code units. */
export function fnv1a(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x1000193);
  return hash >>> 0;
}

/** floor(hash × total / 2³²), exactly. */
export function bucketOf(hash: number, total: number): number {
  const product = hash * total;
  return product < 2 ** 53 ? Math.floor(product / 2 ** 32) : Number((BigInt(hash) * BigInt(total)) >> 32n);
}
