const ODD_TEXT = [
  ...` \t\n\0\\"'.,:;/~$%&#*+-=<>!?|^_(){}[]019aeZé٣\u00a0\u2028😀`,
  ...["\ud83d", "\udc00", "{{", "}}", "${", "*/", "__proto__", "constructor", "length", "1e999", "9007199254740993"],
];

const ODD_VALUES = [
  ...[null, true, false, 0, 1, 2, -1, 0.5, 1e21, 1e308, -1e308, 2 ** 31, 2 ** 53 - 1, 8.64e15],
  ...["", ".", "x", "__proto__", "constructor", "toString", "then", "$previous", "$timeouts", "$job", "PT1M"],
  ...["{{ $now }}", "{{ $params }}", "{{ $batch }}", "{{ x.length }}"],
  ...[[], [[]], [null], {}, { toString: 1, valueOf: 1 }, { $literal: "{{" }, JSON.parse('{ "__proto__": [1] }')],
];

/** A few edits. `words` are what the format is made of. */
export function mutateText(random, original, words = ODD_TEXT) {
  let text = original;
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const start = random.below(text.length + 1);
    const end = start + random.pick([0, 0, 1, 1, 1, 2, 5, 40]);
    const part = text.slice(start, end);
    const replacements = ["", random.pick(ODD_TEXT), random.pick(words), random.pick(words), part + part];
    text = text.slice(0, start) + (random.chance(1) ? part.repeat(300) : random.pick(replacements)) + text.slice(end);
  }
  return text;
}

/** The text as it is half of the time, so that what is valid is tried as often as what is not. */
export const perhapsMutated = (random, text, words) => (random.chance(50) ? text : mutateText(random, text, words));

const isContainer = (value) => typeof value === "object" && value !== null;

/** Every value inside a container, with what holds it and its key there. */
export const placesIn = (holder) =>
  Object.entries(holder).flatMap(([key, value]) => [
    { holder, key, value },
    ...(isContainer(value) ? placesIn(value) : []),
  ]);

function put(holder, key, value) {
  const field = { value: structuredClone(value), enumerable: true, writable: true, configurable: true };
  Object.defineProperty(holder, key, field);
}

function remove(holder, key) {
  if (Array.isArray(holder)) holder.splice(+key, 1);
  else delete holder[key];
}

function nearby(random, value) {
  if (typeof value === "string") return mutateText(random, value);
  return typeof value === "number" ? value + random.pick([-1, 1, 0.5, 3_600_000]) : [value];
}

/** A copy with a few edits. `donors` are places in other values, whose keys and values are grafted in. */
export function mutateJson(random, original, donors) {
  const root = JSON.parse(JSON.stringify(original));
  for (let edits = random.pick([1, 1, 1, 2, 3, 5]); edits > 0; edits--) {
    const places = placesIn(root);
    if (!places.length) break;
    const { holder, key, value } = random.pick(places);
    const donor = random.pick(random.chance(50) ? places : donors);
    // A value from under the same key is likely to fit, and so to get past the first checks.
    const namesake = () => random.pick([...places, ...donors].filter((place) => place.key === key)).value;
    const add = (name, added) => put(holder, Array.isArray(holder) ? holder.length : name, added);
    random.pick([
      () => remove(holder, key),
      () => put(holder, key, random.pick(ODD_VALUES)),
      () => put(holder, key, nearby(random, value)),
      () => put(holder, key, donor.value),
      () => put(holder, key, namesake()),
      () => put(holder, key, namesake()),
      () => add(donor.key, donor.value),
      () => add(random.pick(ODD_VALUES.filter((odd) => typeof odd === "string")), value),
    ])();
  }
  return root;
}

/** Gives a name or a word an awkward spelling wherever it is used, so that the whole still fits together. */
export function renameWord(random, json) {
  const text = JSON.stringify(json);
  const [, word] = random.pick([...text.matchAll(/"([a-z]\w*)"/g)]) ?? [];
  const awkward = random.pick(["__proto__", "constructor", "toString", "length", "then", "0", "a/b~", "é*/`${'"]);
  return JSON.parse(text.replace(new RegExp(`(?<=["{ .])${word}(?=["} .])`, "g"), () => awkward));
}
