// Random states of Unleash, and contexts.

const TEXTS = ["a", "A", "ab", " a", "", "{{ a }}", "a\rb", "a\u00a0b", "a b"];
const NUMBERS = ["5", "05", "5.0", " 5", "-1", "12", "0", "", "x", "0x10"];
const VERSIONS = ["1.2.3", "1.2.3-rc.1", "1.10.0", "v1.2.3", "1.2", "1.2.3+b", " 1.2.3 ", "01.2.3", "1.2.3.4"];
const ADDRESSES = ["10.0.0.1", "10.1.0.1", "192.0.2.7", "2001:db8::1", "::1", "nowhere"];
const RANGES = [...ADDRESSES, "10.0.0.0/16", "10.0.0.0/8", "2001:db8::/32", "10.0.0.0/33"];
const TIMES = ["2026-01-01T00:00:00.000Z", "2026-01-01T01:00:00+01:00", "2025-06-01T12:00:00Z", "2030-01-01"];
const PATTERNS = ["^a", "a.b", "(?i)^A$", "a\\sb", "^\\S+$", "[.\\s]", "b\\-?$"];
const FIELDS = ["plan", "userId", "environment", "odd key", "if"];
const SIGNS = ["EQ", "LT", "LTE", "GT", "GTE"];

function constraint(dice) {
  const some = (options) => dice.list(0, 3, (each) => each.pick(options));
  const kinds = [
    [["IN", "NOT_IN", "STR_STARTS_WITH", "STR_ENDS_WITH", "STR_CONTAINS"], FIELDS, { values: some(TEXTS) }],
    [SIGNS.map((sign) => `NUM_${sign}`), ["count"], { value: dice.pick(NUMBERS) }],
    [SIGNS.map((sign) => `SEMVER_${sign}`), ["version"], { value: dice.pick(VERSIONS) }],
    [["DATE_BEFORE", "DATE_AFTER"], ["currentTime"], { value: dice.pick([...TIMES, "never"]) }],
    [["REGEX"], FIELDS, { value: dice.pick(PATTERNS) }],
    [["IN_CIDR", "IN_CIDR", "UNKNOWN"], ["remoteAddress"], { values: some(RANGES) }],
  ];
  const [operators, fields, operand] = dice.pick(kinds);
  const options = { inverted: dice.chance(35), caseInsensitive: dice.chance(30) };
  return { contextName: dice.pick(fields), operator: dice.pick(operators), ...operand, ...options };
}

function variants(dice) {
  const stickiness = dice.pick(["default", undefined, "tenant", "sessionId"]);
  const variant = (each, index) => ({
    name: `v${index}`,
    weight: each.pick([500, 333, 1, 0]),
    ...(stickiness && { stickiness }),
    ...each.maybe(40, { payload: { type: "string", value: "{{ p }}" } }),
    ...each.maybe(20, { overrides: [{ contextName: each.pick(FIELDS), values: [each.pick(TEXTS)] }] }),
  });
  return dice.list(0, 3, variant);
}

function strategy(dice) {
  const groupId = dice.pick(["g", "grüppe"]);
  const percentage = dice.pick(["50", 100, "0", 25, "33.3", "x"]);
  const stickiness = dice.pick(["default", "userId", "tenant", "sessionId"]);
  const [name, parameters] = dice.pick([
    ["default", {}],
    ["flexibleRollout", { rollout: percentage, stickiness }],
    ["flexibleRollout", { rollout: percentage }],
    ["gradualRolloutUserId", { percentage }],
    ["gradualRolloutSessionId", { percentage }],
    ["gradualRolloutRandom", { percentage: dice.pick(["0", "100"]) }],
    ["userWithId", { userIds: dice.pick(["a, ab", " a,A ", ""]) }],
    ["remoteAddress", { IPs: `${dice.pick(RANGES)}, ${dice.pick(RANGES)}` }],
  ]);
  return {
    name,
    parameters: { ...parameters, groupId },
    constraints: dice.list(0, 2, constraint),
    ...dice.maybe(20, { segments: [dice.pick([1, 1, 2])] }),
    ...dice.maybe(40, { variants: variants(dice) }),
  };
}

export function stateOf(dice) {
  const names = ["one", "two.2", "three-3"];
  const dependency = (each) => ({
    feature: each.pick([...names, "unknown"]),
    ...each.maybe(30, { enabled: false }),
    ...each.maybe(40, { variants: [each.pick(["v0", "v1", "disabled"])] }),
  });
  const feature = (each, index) => ({
    name: names[index],
    enabled: !each.chance(10),
    strategies: each.list(0, 3, strategy),
    ...each.maybe(50, { variants: variants(each) }),
    ...each.maybe(index * 20, { dependencies: each.list(1, 2, dependency) }),
  });
  return { features: dice.list(3, 3, feature), segments: [{ id: 1, constraints: dice.list(0, 2, constraint) }] };
}

/** Each has a session and a tenant, since Unleash draws at random without. */
export function contextOf(dice) {
  const some = (fields) => Object.fromEntries(Object.entries(fields).filter(() => dice.chance(75)));
  const custom = () => ({
    plan: dice.pick(TEXTS),
    "odd key": dice.pick(TEXTS),
    if: dice.pick(TEXTS),
    count: dice.pick([...NUMBERS, 5, 0]),
    version: dice.pick(VERSIONS),
  });
  return {
    sessionId: `s${dice.below(1e6)}`,
    ...some({
      userId: dice.pick([`u${dice.below(1e6)}`, `ü€${dice.below(1e6)}`, dice.pick(TEXTS.filter(Boolean))]),
      environment: dice.pick(TEXTS),
      remoteAddress: dice.pick([...ADDRESSES, "::ffff:10.0.0.1"]),
      currentTime: dice.pick(TIMES),
    }),
    ...dice.maybe(20, some(custom())),
    properties: { ...some(custom()), tenant: dice.below(1e6) },
  };
}
