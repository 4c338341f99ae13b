import { afterEach, describe, expect, test, vi } from "vitest";
import { LiveSession } from "../../../src/engine/session/session.js";
import { compile, InputError, LimitError } from "../../../src/index.js";
import { Heap } from "../../../src/language/values/heap.js";
import { census } from "./census.js";

const withOptions = (xs, fields) => compile({ collections: { xs }, ...fields });
const start = (xs, facts, fields) => withOptions(xs, fields).session({ xs: facts }, { now: 0 });
const forEach = (then, fields) => ({ rules: [{ id: "r", when: { match: "xs", as: "x" }, then, ...fields }] });
const delay = { insert: "later", fact: "{{ x }}", after: "PT1000S", timer: "{{ x }}" };

describe("keys", () => {
  test("a missing key replaces nothing", () => {
    expect(start({ key: "id" }, [{}, { id: null }, { id: 1 }, { id: 1, v: 2 }]).facts("xs")).toEqual([
      {},
      { id: null },
      { id: 1, v: 2 },
    ]);
  });

  test("an equal replacement fires nothing, and starts the fact's life again", () => {
    const session = start({ key: "id", ttl: "PT1S" }, [{ id: 1 }], forEach([]));
    session.fire({ now: 0 });
    session.insert("xs", { id: 1 });
    expect([session.fire({ now: 500 }).fired, session.nextDue]).toEqual([0, 1500]);
  });

  test("a firing that would change a key does nothing", () => {
    const session = start(
      { key: "id" },
      [{ id: 1 }],
      forEach([
        { insert: "ys", fact: 1 },
        { update: "x", set: { id: 2 } },
      ]),
    );
    expect(() => session.fire()).toThrow(InputError);
    expect([session.facts("xs"), session.facts("ys")]).toEqual([[{ id: 1 }], []]);
  });
});

test("timers count as facts that rules made", () => {
  const rules = compile(forEach([delay]), { limits: { facts: 2 } });
  expect(rules.evaluate({ xs: [1, 2] }).facts).toEqual({ later: [] });
  expect(() => rules.evaluate({ xs: [1, 2, 3] })).toThrow(LimitError);
});

describe("restoring into changed rules", () => {
  function changed(before, after, facts) {
    const session = start(before, facts);
    session.fire({ now: 1000 });
    return withOptions(after).restore(JSON.parse(JSON.stringify(session.snapshot())));
  }

  test.each([
    ["new ttl counts from the next fire", {}, { ttl: "PT5S" }, 7000],
    ["new ttl with a time counts from that", {}, { ttl: "PT5S", time: "at", epoch: "ms" }, 5300],
    ["changed ttl counts from the old start", { ttl: "PT1S" }, { ttl: "PT5S" }, 6000],
    ["ttl that is gone ends nothing", { ttl: "PT1S" }, {}, null],
  ])("a %s", (_, before, after, due) => {
    const session = changed(before, after, [{ at: 300 }]);
    session.fire({ now: 2000 });
    expect([session.facts("xs"), session.nextDue]).toEqual([[{ at: 300 }], due]);
  });

  test("facts that share a new key are all kept, and an insertion replaces the latest", () => {
    const session = changed({}, { key: "id" }, [
      { id: 1, v: 1 },
      { id: 1, v: 2 },
    ]);
    const [first, second] = session.entries("xs").map(({ id }) => id);
    expect(session.insert("xs", { id: 1, v: 3 })).toBe(second);
    expect(session.facts("xs").map(({ v }) => v)).toEqual([1, 3]);
    session.retract(second);
    expect(session.insert("xs", { id: 1 })).toBe(first);
  });

  test("a key that is gone replaces nothing", () => {
    const session = changed({ key: "id" }, {}, [{ id: 1 }]);
    session.insert("xs", { id: 1 });
    expect(session.facts("xs")).toHaveLength(2);
  });

  test("a timer outlives the rule that started it", () => {
    const before = start({}, ["a"], forEach([delay]));
    before.fire({ now: 0 });
    const session = compile({}).restore(before.snapshot());
    session.fire({ now: session.nextDue });
    expect(session.facts("later")).toEqual(["a"]);
  });
});

describe("cost", () => {
  afterEach(() => vi.restoreAllMocks());

  /** Counts the comparisons of every heap from now on. */
  function countComparisons() {
    const counter = { count: 0 };
    const [{ add }, counted] = [Heap.prototype, new WeakSet()];
    vi.spyOn(Heap.prototype, "add").mockImplementation(function (item) {
      const { order } = this;
      if (!counted.has(this)) this.order = (a, b) => ++counter.count && order(a, b);
      counted.add(this);
      add.call(this, item);
    });
    return counter;
  }

  test.each([
    ["expiries", { ttl: "PT1000S" }, []],
    ["timers", {}, [delay]],
  ])("a fire among 2,000 %s works only on those that fall due", (_, xs, then) => {
    const counter = countComparisons();
    const session = start(xs, [], forEach(then));
    for (let now = 0; now < 2000; now++) {
      session.insert("xs", now);
      session.fire({ now });
    }
    const work = (now) => {
      counter.count = 0;
      session.fire({ now });
      return counter.count;
    };
    expect(work(999_999)).toBe(0);
    const tenDue = work(1_000_009);
    expect(session.nextDue).toBe(1_000_010);
    expect(tenDue).toBeGreaterThan(0);
    expect(tenDue).toBeLessThan(10 * 2 * Math.log2(2000));
  });

  test("a sliding window tests each fact once, and stays the same size", () => {
    const counts = vi.fn(() => true);
    const over = { match: "xs", as: "x", where: { fact: "x", op: "counts", value: 1 } };
    const session = compile(
      {
        collections: { xs: { key: "id", ttl: "PT0.1S" } },
        decisions: { recent: { rules: [{ when: { aggregate: "count", over, as: "n" }, value: "{{ n }}" }] } },
      },
      { operators: { counts } },
    ).session({}, { now: 0 });
    const engine = LiveSession.engineOf(session);
    let now = 0;
    function slideTo(end) {
      while (now < end) {
        session.insert("xs", { id: ++now });
        session.fire({ now });
        session.decide("recent");
      }
      return [
        session.decide("recent"),
        engine.timeline().expiries.size,
        engine.store.collection("xs").keys.ids.size,
        census(session),
      ];
    }
    const early = slideTo(200);
    expect(early.slice(0, 3)).toEqual([100, 100, 100]);
    expect(slideTo(3000)).toEqual(early);
    expect(counts).toHaveBeenCalledTimes(3000);
  });
});
