import { describe, expect, test } from "vitest";
import { compile, EvaluationError, InputError, LimitError, validate } from "../../../src/index.js";

const x = { match: "xs", as: "x" };
const announce = { id: "announce", when: x, then: [{ emit: "seen", data: "{{ x }}" }] };
const dataOf = ({ events }) => events.map(({ data }) => data);
const throughJson = (session) => JSON.parse(JSON.stringify(session.snapshot()));
const plusOne = (path) => ({ $logic: { "+": [{ var: path }, 1] } });

describe("facts", () => {
  test("sessions share nothing with each other or with the caller", () => {
    const rules = compile({ rules: [announce] });
    const fact = { n: 1 };
    const [one, other] = [rules.session(), rules.session()];
    const id = one.insert("xs", fact);
    fact.n = 2;
    one.facts("xs")[0].n = 3;
    expect(dataOf(one.fire())).toEqual([{ n: 1 }]);
    expect(other.fire().fired).toBe(0);
    expect([one.retract(id), one.retract(id), one.update(id, {})]).toEqual([true, false, false]);
  });

  test("a collection that no rule reads is kept, and plain paths see it", () => {
    const session = compile({ decisions: { size: { rules: [{ value: "{{ log.length }}" }] } } }).session({
      log: ["a"],
    });
    session.insert("log", "b");
    expect([session.facts("log"), session.decide("size"), session.facts("other")]).toEqual([["a", "b"], 2, []]);
  });

  test.each([
    [(session) => session.insert("ys", 1), /derived/],
    [(session) => session.insert("flag", 1), /assigned/],
    [(session) => session.insertAll("xs", [2, null]), /null/],
    [(session) => session.set("xs", []), /collection/],
    [(session) => session.update(1, { n: 1 }), /not an object/],
    [(session) => session.fire({ max: -1 }), /max/],
    [(session) => session.on("emitt", () => {}), /Did you mean "emit"/],
  ])("%s is refused, and changes nothing", (call, message) => {
    const rules = [
      { id: "d", when: x, derive: { ys: 1 } },
      { id: "a", when: true, then: [{ assign: "flag", value: 1 }] },
    ];
    const session = compile({ rules }).session({ xs: [1] });
    const before = session.snapshot();
    expect(() => call(session)).toThrow(InputError);
    expect(() => call(session)).toThrow(message);
    expect(session.snapshot()).toEqual(before);
  });

  const linked = { match: "links", as: "l" };
  const reached = { match: "reached", with: { ".": "{{ l.0 }}" } };
  test.each([
    [reached],
    [{ any: [false, reached] }],
    [{ exists: [{ ...reached, as: "r" }, { match: "links" }] }],
    [{ union: [{ ...reached, as: "r" }] }],
    [{ ref: "reached", params: { node: "{{ l.0 }}" } }],
  ])("facts that hold each other up through %j go with their outside support", (from) => {
    const session = compile({
      conditions: { reached: { match: "reached", with: { ".": "{{ $params.node }}" } } },
      rules: [
        { id: "start", when: x, derive: { reached: "{{ x }}" } },
        { id: "step", when: [linked, from], derive: { reached: "{{ l.1 }}" } },
      ],
    }).session({
      links: [
        ["a", "b"],
        ["b", "c"],
        ["c", "a"],
      ],
    });
    const [a, b] = session.insertAll("xs", ["a", "b"]);
    expect(session.facts("reached")).toEqual(["a", "b", "c"]);
    session.retract(a);
    expect(session.facts("reached")).toEqual(["a", "b", "c"]);
    session.retract(b);
    expect(session.facts("reached")).toEqual([]);
  });

  test("a change costs only what it affects", () => {
    let calls = 0;
    const total = { aggregate: "sum", over: x, of: { $logic: { counted: { var: "x" } } }, as: "sum" };
    const counted = (value) => {
      calls++;
      return value;
    };
    const rules = compile(
      { decisions: { d: { rules: [{ when: total, value: "{{ sum }}" }] } } },
      { functions: { counted } },
    );
    const session = rules.session({ xs: Array(1000).fill(0.1) });
    expect(session.decide("d")).toBe(100);
    session.retract(1);
    session.insert("xs", 5);
    expect([session.decide("d"), calls]).toEqual([104.9, 1001]);
  });

  test("decide runs only the rules that it needs", () => {
    const loop = { id: "loop", when: x, then: [{ insert: "xs", fact: 1 }] };
    const rules = compile({
      rules: [loop, { id: "d", when: true, derive: { ys: 1 } }],
      decisions: { d: { when: { match: "ys" } } },
    });
    expect(rules.decide("d", { xs: "not a list" })).toBe(true);
  });
});

describe("listeners", () => {
  test("hear of each change in order, may call back, and can be stopped", () => {
    const session = compile({ rules: [{ ...announce, then: [...announce.then, { retract: "x" }] }] }).session();
    const heard = [];
    const stops = ["insert", "retract", "fire", "emit"].map((kind) =>
      session.on(kind, (news) => heard.push([kind, news])),
    );
    session.on("insert", () => session.fire());
    session.insert("xs", 7);
    for (const stop of stops) stop();
    session.insert("xs", 8);
    expect(heard).toEqual([
      ["insert", { collection: "xs", id: 1, fact: 7 }],
      ["fire", { rule: "announce", match: { x: 7 } }],
      ["emit", { name: "seen", data: 7, rule: "announce" }],
      ["retract", { collection: "xs", id: 1, fact: 7 }],
    ]);
  });

  test("one that throws stops no other, and loses no event", () => {
    const session = compile({ rules: [announce] }).session({ xs: [1, 2] });
    const heard = [];
    const stop = session.on("emit", () => {
      throw new Error("listener");
    });
    session.on("emit", ({ data }) => heard.push(data));
    expect(() => session.fire()).toThrow("listener");
    stop();
    expect([heard, dataOf(session.fire()), dataOf(session.fire())]).toEqual([[1, 2], [1, 2], []]);
  });

  test("a watch reports each fire that changed its query", () => {
    const above = { ...x, where: { fact: "x", op: "gt", value: "{{ $params.least }}" } };
    const session = compile({
      decisions: { q: { mode: "collect", params: ["least"], rules: [{ when: above, value: "{{ x }}" }] } },
    }).session();
    const changes = [];
    const stop = session.watch("q", (change) => changes.push(change), { params: { least: 5 } });
    for (const value of [1, 9, 2]) {
      session.insert("xs", value);
      session.decide("q", { params: { least: 0 } });
      session.fire();
    }
    stop();
    session.insert("xs", 10);
    session.fire();
    expect(changes).toEqual([{ value: [9], previous: [] }]);
  });
});

describe("after an error the session goes on, and has lost nothing", () => {
  test("too many firings", () => {
    const count = {
      id: "count",
      when: [{ fact: "stop", op: "missing" }, x],
      then: [{ update: "x", set: { n: plusOne("x.n") } }],
    };
    const session = compile({ rules: [count] }, { limits: { firings: 10 } }).session({ xs: [{ n: 0 }] });
    expect(() => session.fire()).toThrow(/10 firings.*"count" \(10\)/);
    session.set("stop", true);
    expect([session.fire().fired, session.facts("xs")]).toEqual([0, [{ n: 10 }]]);
  });

  test.each([
    [{ facts: 50 }, /"grow".*limits.facts/],
    [{ matches: 50 }, /"grow".*limits.matches/],
  ])("past the limit %j", (limits, message) => {
    const rules = [
      announce,
      { id: "seed", when: { match: "seeds" }, derive: { ns: 0 } },
      { id: "grow", when: { match: "ns", as: "n" }, derive: { ns: plusOne("n") } },
    ];
    const session = compile({ rules }, { limits }).session({ xs: [1] });
    session.fire();
    const seed = session.insert("seeds", true);
    session.insert("xs", 2);
    expect(() => session.fire()).toThrow(LimitError);
    expect(() => session.facts("ns")).toThrow(message);
    session.retract(seed);
    expect([dataOf(session.fire()), session.facts("ns")]).toEqual([[2], []]);
  });

  test("a firing whose value throws does nothing, and those before it stand", () => {
    const check = (n) => (n === 2 ? JSON.parse("{") : n);
    const then = [
      { insert: "done", fact: "{{ x }}" },
      { emit: "seen", data: { $logic: { check: { var: "x" } } } },
    ];
    const session = compile({ rules: [{ id: "r", when: x, then }] }, { functions: { check } }).session({
      xs: [1, 2, 3],
    });
    expect(() => session.fire()).toThrow(EvaluationError);
    expect(session.facts("done")).toEqual([1]);
    session.retract(2);
    expect([dataOf(session.fire()), session.facts("done")]).toEqual([
      [1, 3],
      [1, 3],
    ]);
  });
});

describe("snapshots", () => {
  const pair = { id: "pair", when: [x, { match: "ys", as: "y" }], then: [{ emit: "pair" }] };
  const saved = () => {
    const session = compile({ rules: [pair] }).session({ xs: [1], ys: [2], zs: [3] }, { now: 5 });
    session.fire({ now: 5 });
    return throughJson(session);
  };

  test("open in a changed ruleset, where only new rules fire for old matches", () => {
    const rules = [
      { ...pair, when: pair.when.toReversed() },
      { ...announce, when: { match: "zs", as: "x" } },
    ];
    const session = compile({ rules }).restore(saved());
    expect(session.fire().events).toEqual([{ name: "seen", data: 3, rule: "announce" }]);
    expect(session.entries("ys")).toEqual([{ id: 2, fact: 2 }]);
  });

  test("are refused with the reason", () => {
    const rules = compile({ rules: [pair] });
    expect(() => rules.restore({ ...saved(), version: 3 })).toThrow(/format version 3/);
    expect(() => rules.restore({ ...saved(), facts: saved().facts.slice(1) })).toThrow(/damaged: fired of pair/);
    expect(() => compile({ rules: [{ id: "d", when: true, derive: { xs: 1 } }] }).restore(saved())).toThrow(
      /"xs" is derived/,
    );
    for (const key of Object.keys(saved())) {
      for (const value of [undefined, "text", [null]])
        expect(() => rules.restore({ ...saved(), [key]: value })).toThrow(InputError);
    }
    expect(() => rules.restore(JSON.stringify(saved()))).toThrow(/parse the JSON/);
    for (const value of [null, undefined, 1, []]) expect(() => rules.restore(value)).toThrow(/damaged/);
  });
});

test.each([
  [
    [
      { id: "a", when: { match: "q" }, derive: { p: 1 } },
      { id: "b", when: { fact: "p.length", op: "exists" }, derive: { q: 1 } },
    ],
    "unstratified",
    /"a", "b"|"b", "a"/,
  ],
  [[{ id: "a", when: { match: "p", as: "n", optional: true }, derive: { p: 1 } }], "unstratified", /"p"/],
  [
    [{ id: "a", when: { match: "ctx.list", as: "x" }, then: [{ retract: "x" }] }],
    "read-only",
    /not a match on a collection/,
  ],
  [[{ id: "a", when: x, then: [{ retract: "y" }] }], "unbound-name", /"y"/],
  [[{ id: "a", when: x, then: [{ assign: "xs", value: 1 }] }], "read-only", /cannot be assigned/],
  [
    [
      { id: "a", when: true, derive: { p: 1 } },
      { id: "b", when: true, then: [{ insert: "p", fact: 1 }] },
    ],
    "read-only",
    /derived/,
  ],
  [[{ id: "a", when: { ref: "decided" }, derive: { p: 1 } }], "unknown-name", /only decisions/],
  [[{ id: "a", when: true, derive: { p: { $logic: { var: "" } } } }], "dynamic-path", /literal/],
])("%j is one %s", (rules, code, message) => {
  const document = {
    conditions: { decided: { fact: "$decision.d", op: "exists" } },
    decisions: { d: { when: true } },
    rules,
  };
  expect(validate(document)).toMatchObject([{ code, message: expect.stringMatching(message) }]);
});
