import { fail } from "node:assert";
import { describe, expect, test } from "vitest";
import { compile, EvaluationError, InputError, LimitError } from "../../../src/index.js";
import { census } from "./census.js";

const on = (go, to, then) => ({ when: { fact: "event.go", op: "eq", value: go }, to, ...(then && { then }) });
const report = (name) => [{ emit: name, data: "{{ instance.state }}" }];
const door = (states, fields) => ({
  machines: { door: { events: "steps", key: "id", initial: "shut", states } },
  ...fields,
});

const DOOR = {
  shut: { on: [on("open", "open", report("leaving"))] },
  open: {
    entry: report("open"),
    initial: "ajar",
    on: [on("shut", "shut"), on("again", "open")],
    after: { wait: "PT10S", to: "shut", then: report("swung") },
    states: { ajar: { entry: report("ajar"), on: [on("push", "open.wide")] }, wide: { entry: report("wide") } },
  },
};

/** Gives door 1 some events, and returns what the fire emitted. */
function send(session, now, ...steps) {
  for (const go of steps) session.insert("steps", { id: 1, go });
  return session.fire({ now }).events.map(({ name, data }) => `${name} ${data}`);
}

function opened(document = door(DOOR), options = {}) {
  const session = compile(document, options).session({}, { now: 0 });
  send(session, 0, "open");
  return session;
}

const moved = (session, document) => compile(document).restore(JSON.parse(JSON.stringify(session.snapshot())));

describe("transitions", () => {
  test("then sees the old state, and each entry the new one", () => {
    const session = compile(door(DOOR)).session({}, { now: 0 });
    expect(send(session, 0, "open")).toEqual(["leaving shut", "open open.ajar", "ajar open.ajar"]);
  });

  test("a state above the target keeps its wait, and the target is entered again", () => {
    const session = opened();
    expect([send(session, 1000, "push"), session.nextDue]).toEqual([["wide open.wide"], 10_000]);
    expect([send(session, 2000, "again"), session.nextDue]).toEqual([["open open.ajar", "ajar open.ajar"], 12_000]);
  });

  test("of two waits that end together, the inner is taken first", () => {
    const after = (to) => ({ wait: "PT1S", to, then: report(to) });
    const states = {
      shut: { after: after("gone"), initial: "a", states: { a: { after: after("shut.b") }, b: {} } },
      gone: {},
    };
    expect(send(opened(door(states)), 1000)).toEqual(["shut.b shut.a", "gone shut.b"]);
  });

  test("no rule sees an event gone before its transition is done", () => {
    const idle = {
      id: "idle",
      when: { not: { match: "steps" } },
      then: [{ emit: "idle", data: "{{ door.0.state }}" }],
    };
    const session = compile(door(DOOR, { rules: [idle] })).session({}, { now: 0 });
    expect(send(session, 0, "open").at(-1)).toBe("idle open.ajar");
  });

  test("a rule with the machine's name as its id keeps its own memory", () => {
    const document = door(DOOR, { rules: [{ id: "door", when: { match: "door", as: "d" }, then: report("seen") }] });
    expect(send(moved(opened(document), document), 1)).toEqual([]);
  });
});

describe("what belongs to a machine", () => {
  test("callers cannot state or update instances", () => {
    const session = opened();
    const [{ id }] = session.entries("door");
    const forged = { key: 2, state: "open.wide" };
    expect(() => session.insert("door", forged)).toThrow(/belongs to a machine/);
    expect(() => session.update(id, forged)).toThrow(/belongs to a machine/);
    expect(() => session.set("door", [forged])).toThrow(InputError);
    const rules = compile(door(DOOR, { decisions: { any: { when: { match: "door" } } } }));
    expect(() => rules.session({ door: [forged] })).toThrow(InputError);
    expect(() => rules.evaluate({ door: [forged] })).toThrow(InputError);
    expect(() => rules.decide("any", { door: [forged] })).toThrow(InputError);
    expect(session.facts("door")).toEqual([{ key: 1, state: "open.ajar" }]);
  });

  test("retracting an instance calls off its waits", () => {
    const session = opened();
    session.retract(session.entries("door")[0].id);
    expect([session.facts("door"), session.nextDue]).toEqual([[], null]);
  });

  test.each(["$job", "$timeouts", "$previous"])("%s cannot be written", (name) => {
    const timeout = { machine: "door", key: 1, state: "open" };
    expect(() => opened().insert(name, timeout)).toThrow(`${name} is reserved.`);
    expect(() => opened().set(name, [timeout])).toThrow(`${name} is reserved.`);
    const input = { [name]: [timeout], steps: [{ id: 1, go: "open" }] };
    expect(compile(door(DOOR)).evaluate(input).facts).toEqual({ door: [{ key: 1, state: "open.ajar" }], steps: [] });
  });

  test("a time-out that has come cannot be seen, changed or removed", () => {
    const decisions = { all: { rules: [{ value: { $logic: { var: "" } } }] } };
    const session = opened(door(DOOR, { decisions }));
    session.fire({ now: 10_000, max: 0 });
    expect([session.facts("$timeouts"), session.entries("$timeouts")]).toEqual([[], []]);
    expect(JSON.stringify(session.decide("all"))).not.toMatch(/timeouts/);
    const next = session.insert("others", 1) - 1;
    expect([session.update(next, { key: 2 }), session.retract(next)]).toEqual([false, false]);
    expect(send(session, 10_000)).toEqual(["swung open.ajar"]);
  });

  test("no rule can cancel a wait", () => {
    const cancel = {
      id: "cancel",
      when: { match: "door" },
      priority: -1,
      then: [{ cancel: { machine: "door", key: 1, state: "open" } }],
    };
    expect(opened(door(DOOR, { rules: [cancel] })).nextDue).toBe(10_000);
  });

  test("listeners hear only of instances and events, and of the machine by its name", () => {
    const session = compile(door(DOOR)).session({}, { now: 0 });
    const news = [];
    for (const kind of ["insert", "update", "retract"])
      session.on(kind, ({ collection }) => news.push(`${kind} ${collection}`));
    session.on("fire", ({ rule, match }) => news.push(`${rule}: ${Object.keys(match)} in ${match.instance.state}`));
    send(session, 0, "open");
    send(session, 10_000);
    expect(news).toEqual([
      ...["insert steps", "door: instance,event in shut", "insert door"],
      ...["door: instance,event in shut", "retract steps", "update door"],
      ...["door: instance in open.ajar", "update door"],
    ]);
  });

  test.each([
    [{ firings: 9 }, /Most often: "door" \(9\)/],
    [{ facts: 9 }, /^Rule "door" went past/],
    [{ matches: 1 }, /^Rule "door" needs/],
  ])("going past %j names the machine", (limits, message) => {
    const endless = () =>
      opened(door({ shut: { on: [{ then: [{ insert: "steps", fact: { id: 1 } }] }] } }), { limits });
    expect(endless).toThrow(LimitError);
    expect(endless).toThrow(message);
  });

  test("instances and waits count as facts that rules made", () => {
    expect(() => opened(door(DOOR), { limits: { facts: 1 } })).toThrow(LimitError);
    expect(opened(door(DOOR), { limits: { facts: 2 } }).nextDue).toBe(10_000);
  });

  test("memory stays flat as events come and go", () => {
    const session = opened();
    const after = (rounds) => {
      for (let round = 0; round < rounds; round++) send(session, 0, "push", "shut", "unknown", "open");
      return [census(session), session.snapshot().timers.length];
    };
    expect(after(200)).toEqual(after(2));
  });
});

describe.each([
  ["condition", (risky) => ({ shut: { on: [{ when: { logic: risky }, to: "open" }] }, open: {} })],
  [
    "action",
    (risky) => ({ shut: { on: [{ to: "open", then: [{ assign: "x", value: { $logic: risky } }] }] }, open: {} }),
  ],
  [
    "entry",
    (risky) => ({ shut: { on: [{ to: "open" }] }, open: { entry: [{ assign: "x", value: { $logic: risky } }] } }),
  ],
])("an error in a transition's %s", (_, statesWith) => {
  const functions = { ready: (value) => value ?? fail("not ready") };

  function failed() {
    const session = compile(door(statesWith({ ready: { var: "flag" } })), { functions }).session();
    const event = session.insert("steps", { id: 1 });
    expect(() => session.fire()).toThrow(expect.objectContaining({ constructor: EvaluationError, rule: "door" }));
    expect([session.facts("door"), session.facts("steps")]).toEqual([[{ key: 1, state: "shut" }], [{ id: 1 }]]);
    return { session, event };
  }

  test("changes nothing, and the transition is taken once the cause is gone", () => {
    const { session } = failed();
    session.set("flag", true);
    session.fire();
    expect([session.facts("door"), session.facts("steps")]).toEqual([[{ key: 1, state: "open" }], []]);
  });

  test("is over when the caller retracts the event", () => {
    const { session, event } = failed();
    session.retract(event);
    expect(session.fire().fired).toBe(0);
  });
});

describe("restoring into changed rules", () => {
  test.each([
    ["removed", {}],
    ["renamed", { machines: { gate: door(DOOR).machines.door } }],
  ])("a machine that is %s leaves its instances, and goes on when it is back", (_, document) => {
    const without = moved(opened(), document);
    expect(send(without, 20_000)).toEqual([]);
    expect([without.facts("door"), without.facts("$timeouts")]).toEqual([[{ key: 1, state: "open.ajar" }], []]);
    expect(send(moved(without, door(DOOR)), 20_000)).toEqual(["swung open.ajar"]);
  });

  test("new states and rules do not disturb a wait", () => {
    const changed = door(
      { extra: { on: [on("x", "shut")] }, ...DOOR },
      { rules: [{ id: "new", when: false, then: [] }] },
    );
    expect(send(moved(opened(), changed), 10_000)).toEqual(["swung open.ajar"]);
  });

  test("an instance in a state that is gone is still served by the states above it", () => {
    const changed = door({ ...DOOR, open: { ...DOOR.open, initial: "wide", states: { wide: {} } } });
    const session = moved(opened(), changed);
    expect([send(session, 1, "push"), session.facts("door")]).toEqual([[], [{ key: 1, state: "open.ajar" }]]);
    send(session, 2, "shut");
    expect([session.facts("door"), session.nextDue]).toEqual([[{ key: 1, state: "shut" }], null]);
  });

  test("an instance with no state left stays as it is, and holds up no other", () => {
    const session = moved(opened(), door({ shut: {} }));
    session.insertAll("steps", [{ id: 1 }, { id: 2 }]);
    session.fire({ now: 20_000 });
    expect(session.facts("door").map(({ state }) => state)).toEqual(["open.ajar", "shut"]);
    expect([session.facts("steps"), session.nextDue]).toEqual([[], null]);
  });

  test("facts from before a collection was a machine's are kept", () => {
    const facts = [7, { key: 1 }, { key: 1, state: 5 }];
    const session = moved(compile({ collections: { door: {} } }).session({ door: facts }), door(DOOR));
    expect([send(session, 0, "open"), session.facts("door")]).toEqual([[], facts]);
  });
});
