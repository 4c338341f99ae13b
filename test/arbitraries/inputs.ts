// Domains are tiny, so that joins hit. The fields k, v and s never hold an array or an object, because
// JsonLogic's equality on those is not defined; tags and o are there for joins by content.

export const NOW = "2026-03-31T12:00:00.000Z";
export const LATER = [NOW, "2026-03-31T12:05:00.000Z", "2026-04-30T12:00:00.000Z", "2026-03-01T00:00:00.000Z"];

export const smallNumber = (dice) => dice.below(3);
export const scalar = (dice) =>
  dice.chance(12) ? dice.pick([null, "1", true, false, "", 0.1, 0.7, -1, "a"]) : smallNumber(dice);

export const TEXTS = ["a", "A", "ab", "Ab", "b"];
export const LISTS = [[0], [0, 1], [1, 0], [], [1, 1], ["a", "B"], ["A", "b"], [0, null, 2]];
export const OBJECTS = [{ x: 0, y: 1 }, { y: 1, x: 0 }, { x: 0 }, { x: 0, y: null }, [0], '{"x":0}'];

const item = (dice) => (dice.chance(8) ? dice.pick([null, 1]) : { k: smallNumber(dice), v: scalar(dice) });

export const fact = (dice) => ({
  ...(dice.chance(5) ? {} : { k: scalar(dice) }),
  ...(dice.chance(5) ? {} : { v: scalar(dice) }),
  ...dice.maybe(75, { s: dice.pick([...TEXTS, ...TEXTS, 1]) }),
  ...dice.maybe(70, { tags: dice.pick([...LISTS, ...LISTS, "a"]) }),
  ...dice.maybe(65, { o: dice.pick(OBJECTS) }),
  ...dice.maybe(65, { items: dice.chance(6) ? { k: 0 } : dice.list(0, 3, item) }),
});

/** What the key `probe` may hold, for the operators that read a format. */
export const PROBES = {
  number: [0, 1, 2, 1.5, -1, 1e21],
  text: [...TEXTS, "", "a\nb", "é😀", "ÉB"],
  list: LISTS,
  range: [[0, 1], [1, 1], [2, 0], [0], [0, "2"], [0, 1, 2]],
  time: [
    ...[NOW, "2026-03-31T11:55:00Z", "2026-03-31T13:58:00+02:00", "2026-02-28T12:00:00", "2026-03-01", "2008-03-31"],
    ...["2027-01-01", "2021-02-30", "06/04/2021", Date.parse(NOW), Date.parse(NOW) / 1000 - 60],
  ],
  duration: ["PT5M", "P1M", "P30D", "P18Y", "P1Y1M1DT1H", "30 days"],
  version: ["1.2.0", "v1.10.3", "1.2", "2.0.0-rc.1", "2.0.0-rc.10", "2.0.0-1", "2.0.0+build", "0.9.9", "one"],
  versions: [">=1.2 <2", "=2.0.0", "!=1.2.0", ">2.0.0-rc.2", "<=1.10.3", "newest"],
  address: ["192.0.2.7", "192.0.2.200", "198.51.100.1", "::ffff:192.0.2.7", "2001:db8::1", "192.0.2.256"],
  network: ["192.0.2.0/25", "2001:db8::/32", "0.0.0.0/0", ["198.51.100.0/24", "2001:db8::/127"], "192.0.2.0/33"],
};

const probe = (dice) =>
  Object.fromEntries(
    Object.entries(PROBES).flatMap(([key, fitting]) => {
      const [given, wrong, value] = [dice.chance(92), dice.chance(12), dice.pick(fitting)];
      return given ? [[key, wrong ? dice.pick([null, 1, "1", true, [], {}]) : value]] : [];
    }),
  );

/** The collections that callers state, and a member of each. */
export const STATED = { a: fact, b: fact, c: fact, n: (dice) => scalar(dice) ?? 0 };
export const CONTEXT = { ctx: fact, flag: scalar, probe };

function collection(dice, member) {
  const members = dice.list(0, 3, (each) => (each.chance(4) ? null : member(each)));
  return [...members, ...dice.list(0, 2, member)];
}

/** `collections` maps each name to the builder of its members. */
export function input(dice, collections) {
  const lists = Object.entries(collections).map(([name, member]) => [name, (each) => collection(each, member)]);
  const given = [...Object.entries(CONTEXT), ...lists].flatMap(([key, build]) =>
    dice.part((each) => (each.chance(94) ? [[key, each.chance(2) ? null : build(each)]] : [])),
  );
  return Object.fromEntries(given);
}

const listing = (keys, more) => ({ properties: { ...Object.fromEntries(keys.map((key) => [key, {}])), ...more } });
const FACT = listing(["k", "v", "s", "tags"], {
  o: listing(["x", "y"]),
  items: { ...listing(["k"]), items: listing(["k", "v"]) },
});
const FACTS = { items: FACT };

/** Lists every key that an input can have. */
export const SCHEMA = listing(["flag", "n"], {
  ctx: FACT,
  probe: listing(Object.keys(PROBES)),
  a: FACTS,
  b: FACTS,
  c: FACTS,
});
