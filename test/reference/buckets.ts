const rotate = (word, by) => (word << by) | (word >>> (32 - by));

/** MurmurHash3 x86-32 with seed 0. */
export function hash(text) {
  const bytes = Buffer.from(text, "utf8");
  let state = 0;
  for (let start = 0; start < bytes.length; start += 4) {
    const size = Math.min(4, bytes.length - start);
    state ^= Math.imul(rotate(Math.imul(bytes.readUIntLE(start, size), 0xcc9e2d51), 15), 0x1b873593);
    if (size === 4) state = Math.imul(rotate(state, 13), 5) + 0xe6546b64;
  }
  state ^= bytes.length;
  state = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  state = Math.imul(state ^ (state >>> 13), 0xc2b2ae35);
  return (state ^ (state >>> 16)) >>> 0;
}

export const isKey = (key) => typeof key === "number" || (typeof key === "string" && key !== "");

export function variantFor(text, variants) {
  const total = variants.reduce((soFar, { weight }) => soFar + weight, 0);
  const bucket = Number((BigInt(hash(text)) * BigInt(total)) >> 32n);
  let running = 0;
  return variants.find(({ weight }) => {
    running += weight;
    return running > bucket;
  });
}
