import { describe, expect, test } from "vitest";
import { jit } from "../../src/entries/jit.js";
import { assess, compile, explain, validate } from "../../src/index.js";
import { lint } from "../../src/tools/check/index.js";
import { built } from "../tools/build/built.js";

const pairs = (first, second) => ({
  decisions: {
    pairs: {
      mode: "collect",
      rules: [
        {
          when: [
            { as: "a", ...first },
            { as: "b", ...second },
          ],
          value: ["{{ a }}", "{{ b }}"],
        },
      ],
    },
  },
});
const faultsOf = (document) => validate(document).map(({ code, pointer }) => `${code} ${pointer}`);

describe.each([
  ["closures", compile],
  ["jit", (document) => jit(compile(document))],
  ["a built module", built],
])("%s", (_, make) => {
  test.each(["xs", "o.xs"])("equal members of %s are other facts", (match) => {
    const input = { xs: [7, 7], o: { xs: [7, 7] } };
    expect(make(pairs({ match }, { match, otherThan: "a" })).decide("pairs", input)).toHaveLength(2);
    expect(make(pairs({ match }, { match, after: "a" })).decide("pairs", input)).toHaveLength(1);
  });

  test("across collections, an input is stated in the order of its keys", () => {
    const rules = make(pairs({ match: "logins" }, { match: "orders", after: "a" }));
    expect(rules.decide("pairs", { logins: [1, 2], orders: [3] })).toEqual([
      [1, 3],
      [2, 3],
    ]);
    expect(rules.decide("pairs", { orders: [3, 4, 5], logins: [1] })).toEqual([]);
  });

  test("inside a group, equal facts get answers of their own", () => {
    const when = [{ match: "xs", as: "a" }, { not: { match: "xs", after: "a" } }];
    expect(
      make({ decisions: { last: { mode: "sum", rules: [{ when, value: 1 }] } } }).decide("last", { xs: [7, 7, 7] }),
    ).toBe(1);
  });
});

test("an update keeps a fact's place, and so does a snapshot", () => {
  const rules = compile(pairs({ match: "xs" }, { match: "ys", after: "a" }));
  const session = rules.session();
  const early = session.insert("ys", { n: 1 });
  session.insert("xs", 2);
  session.insert("ys", 3);
  session.update(early, { n: 4 });
  expect([session, rules.restore(session.snapshot())].map((each) => each.decide("pairs"))).toEqual([
    [[2, 3]],
    [[2, 3]],
  ]);
});

test("a rule that gains otherThan does not fire again for old matches", () => {
  const rule = (more) => ({
    id: "r",
    when: [
      { match: "xs", as: "a" },
      { match: "xs", as: "b", ...more },
    ],
    then: [{ emit: "e" }],
  });
  const session = compile({ rules: [rule({})] }).session({ xs: [1, 2] });
  expect(session.fire().fired).toBe(4);
  session.use(compile({ rules: [rule({ otherThan: "a" })] }));
  expect(session.fire().fired).toBe(0);
});

test("the name must be that of an earlier, like match", () => {
  const at = "/decisions/pairs/rules/0/when/1";
  expect(faultsOf(pairs({ match: "xs" }, { match: "xs", after: "b" }))).toEqual([`unbound-name ${at}/after`]);
  expect(faultsOf(pairs({ match: "xs" }, { match: "xs", after: ["a"] }))).toEqual([`schema ${at}/after`]);
  for (const [first, second] of [
    ["xs", "o.xs"],
    ["o.xs", "xs"],
    ["o.xs", "o.ys"],
  ])
    expect(faultsOf(pairs({ match: first }, { match: second, otherThan: ["a"] }))).toEqual([
      `bad-value ${at}/otherThan`,
    ]);
});

test("explain says which test failed, and assess waits for the list", () => {
  const rules = compile(pairs({ match: "xs" }, { match: "xs", otherThan: "a" }));
  expect(JSON.stringify(explain(rules, "pairs", { xs: [1] }).tried)).toContain(
    '"text":"b is other than a","holds":false',
  );
  expect(assess(rules, "pairs", {}).needs).toEqual(["xs"]);
});

describe("check", () => {
  const warnings = (...patterns) => {
    const when = patterns.map((more, index) => ({ match: "xs", as: "abc"[index], with: { k: 1 }, ...more }));
    const document = { collections: { xs: { consume: true } }, rules: [{ id: "r", when, then: [{ emit: "e" }] }] };
    return lint(compile(document), document).flatMap(({ code, message }) =>
      code === "same-event" ? message.slice(0, 11) : [],
    );
  };

  test("warns where two patterns can take one event", () => {
    expect(warnings({}, {})).toEqual(['"a" and "b"']);
    expect(warnings({}, { where: "b.n >= a.n" })).toEqual(['"a" and "b"']);
    expect(warnings({}, { otherThan: "a" }, { otherThan: "b" })).toEqual(['"a" and "c"']);
  });

  test("does not where they cannot", () => {
    for (const second of [{ otherThan: "a" }, { with: { k: 2 } }, { where: "b.n > a.n" }, { where: "b.id != a.id" }])
      expect(warnings({}, second)).toEqual([]);
    expect(warnings({}, { after: "a" }, { after: "b" })).toEqual([]);
  });

  test("says that no derived fact is after another", () => {
    const rules = [{ id: "r", when: { match: "xs", as: "x" }, derive: { ys: "{{ x }}" } }];
    const document = { ...pairs({ match: "ys" }, { match: "ys", after: "a" }), rules };
    expect(lint(compile(document), document).map(({ code }) => code)).toContain("never-holds");
  });
});

describe("negation within a collection", () => {
  const rule = (p, unless, id = p) => ({
    id,
    when: [{ match: "t", as: "x", with: { p: "base" } }, { not: { match: "t", as: "y", ...unless } }],
    derive: { t: { p, k: "{{ x.k }}" } },
  });
  const faults = (...rules) => faultsOf({ constants: { b: "b" }, collections: { t: { open: true } }, rules });

  test.each([
    { with: { p: "b" } },
    { with: { p: "{{ $const.b }}" } },
    { where: "y.p == 'b' and y.k == x.k" },
    { with: { q: 1 } },
  ])("is allowed with %j", (unless) => expect(faults(rule("a", unless))).toEqual([]));

  test.each([
    [[rule("a", { with: { p: "a" } })]],
    [[rule("a", { with: { k: 1 } })]],
    [[rule("a", { where: { fact: "y.p", op: "eq", value: "A", ignoreCase: true } })]],
    [[rule("a", { where: "x.p == 'b'" })]],
    [[rule("a", { with: { p: "b" }, where: "count(t) > 1" })]],
    [[rule("a", { with: { p: "b" } }), rule("b", { with: { p: "a" } })]],
    [[rule("{{ x.k }}", { with: { p: "b" } }, "any")]],
  ])("is a cycle in %j", (rules) => expect(faults(...rules)).toEqual([expect.stringMatching(/^unstratified/)]));
});
