const rotate = (word, by) => (word << by) | (word >>> (32 - by));

/** MurmurHash3 x86-32. Two systems give it code units in place of bytes, and those overlap in a block. */
export function hash(text, seed = 0, bytes = [...Buffer.from(text, "utf8")]) {
  let state = seed;
  for (let start = 0; start < bytes.length; start += 4) {
    const size = Math.min(4, bytes.length - start);
    const block = bytes.slice(start, start + 4).reduce((word, byte, index) => word ^ rotate(byte, index * 8), 0);
    state ^= Math.imul(rotate(Math.imul(block, 0xcc9e2d51), 15), 0x1b873593);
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

const unitsOf = (text) => text.split("").map((unit) => unit.charCodeAt(0));
const fnv = (text) =>
  Number(unitsOf(text).reduce((state, unit) => ((state ^ BigInt(unit)) * 16777619n) % 2n ** 32n, 2166136261n));
const unleash = (text, seed) =>
  hash(
    text,
    seed,
    unitsOf(text).map((unit) => unit % 256),
  );

const percents = {
  "flagd-legacy": (key, salt) => (Math.abs(hash("", 0, unitsOf(salt + key)) | 0) / 2 ** 31) * 100,
  unleash: (key, salt) => (unleash(`${salt}:${key}`, 0) % 100) + 1,
  "growthbook-1": (key, salt) => (fnv(key + salt) % 1000) / 10,
  "growthbook-2": (key, salt) => (fnv(String(fnv(salt + key))) % 10000) / 100,
};

export function isInRollout(key, salt, percent, scheme) {
  if (!scheme) return hash(salt + key) < (percent / 100) * 2 ** 32;
  return percent > 0 && percents[scheme](key, salt) <= percent;
}

export function variantOfSplit(key, salt, { scheme, variants }) {
  if (!scheme) return variantFor(salt + key, variants);
  const total = variants.reduce((soFar, { weight }) => soFar + weight, 0);
  const percent = percents[scheme](key, salt);
  let running = 0;
  return variants.find(({ weight }) => {
    running += { unleash: weight, "flagd-legacy": (weight * 100) / total }[scheme] ?? weight / total;
    if (scheme === "unleash") return running >= (unleash(`${salt}:${key}`, 86028157) % total) + 1;
    return scheme === "flagd-legacy" ? percent <= running : Math.round(percent * 100) / 10000 < running;
  });
}
