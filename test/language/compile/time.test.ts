import { expect, test } from "vitest";
import { internalsOf } from "../../../src/engine/internals.js";
import { compile, validate } from "../../../src/index.js";

const collection = (options) => ({ collections: { xs: options } });
const rule = (fields) => ({ rules: [{ id: "r", when: { match: "xs", as: "x" }, then: [], ...fields }] });
const action = (only, fields) => rule({ then: [only], ...fields });
const deriving = (name, fields) => ({ rules: [{ id: "r", when: true, derive: { [name]: 1 }, ...fields }] });
const machine = (open, fields) => ({
  machines: {
    m: {
      events: "es",
      initial: "open",
      states: { open, shut: { initial: "locked", states: { locked: {} } } },
      ...fields,
    },
  },
});
const transition = (only) => machine({ on: [only] });
const emit = (data) => ({ emit: "e", data });

const XS = "/collections/xs";
const THEN = "/rules/0/then/0";
const OPEN = "/machines/m/states/open";

test.each([
  [collection({ ttl: "P1M" }), "bad-value", `${XS}/ttl`, /without years or months, not "P1M".*"PT5M"/],
  [collection({ ttl: "PT0S" }), "bad-value", `${XS}/ttl`, /positive/],
  [collection({ ttl: 5 }), "schema", `${XS}/ttl`, /a string/],
  [collection({ tll: "PT1S" }), "schema", `${XS}/tll`, /Did you mean "ttl"/],
  [collection({ time: "at" }), "bad-value", `${XS}/time`, /needs "ttl"/],
  [collection({ ttl: "PT1S", epoch: "s" }), "bad-value", `${XS}/epoch`, /needs "time"/],
  [collection({ ttl: "PT1S", time: "at", epoch: "sec" }), "schema", `${XS}/epoch`, /"s" or "ms"/],
  [collection({ ttl: "PT1S", time: "a[" }), "bad-path", `${XS}/time`, /not a path/],
  [collection({ key: "a..b" }), "bad-path", `${XS}/key`, /not a path/],
  [collection({ consume: "yes" }), "schema", `${XS}/consume`, /true or false/],
  [{ collections: { $x: {} } }, "bad-value", "/collections/$x", /reserved/],
  [{ ...collection({ ttl: "PT1S" }), ...deriving("xs") }, "read-only", XS, /derived/],

  [action({ insert: "y", fact: 1, after: "P1Y" }), "bad-value", `${THEN}/after`, /without years/],
  [action({ insert: "y", fact: 1, timer: 1 }), "bad-value", `${THEN}/timer`, /needs "after"/],
  [action({ insert: "y", fact: 1, aftr: "PT1S" }), "schema", `${THEN}/aftr`, /Did you mean "after"/],
  [action({ cancle: 1 }), "schema", `${THEN}/cancle`, /Did you mean "cancel"/],
  [action({ insert: "$timeouts", fact: 1 }), "read-only", `${THEN}/insert`, /reserved/],
  [rule({ when: { match: "$timeouts" } }), "unknown-name", "/rules/0/when/match", /no root/],

  [rule({ batch: { min: 3, max: 2 } }), "bad-value", "/rules/0/batch", /less than "min"/],
  [rule({ batch: { min: 0 } }), "schema", "/rules/0/batch/min", /1 or more/],
  [rule({ batch: { mx: 1 } }), "schema", "/rules/0/batch/mx", /Did you mean "max"/],
  [deriving("y", { batch: {} }), "schema", "/rules/0/batch", /goes with "then"/],
  [action(emit("{{ x }}"), { batch: {} }), "unbound-name", `${THEN}/data`, /Read it from \$batch/],
  [action(emit("{{ $bach }}"), { batch: {} }), "unknown-name", `${THEN}/data`, /Did you mean "\$batch"/],
  [action(emit("{{ $batch }}")), "unknown-name", `${THEN}/data`, /a rule with "batch"/],
  [rule({ batch: {}, when: { match: "$batch" } }), "unknown-name", "/rules/0/when/match", /Only the actions/],

  [action(emit("{{ $previous }}")), "bad-path", `${THEN}/data`, /\$previous\.NAME/],
  [action(emit("{{ $previus.a }}")), "unknown-name", `${THEN}/data`, /Did you mean "\$previous"/],
  [action({ assign: "$previous", value: 1 }), "read-only", `${THEN}/assign`, /reserved/],
  [
    action({ retract: "x" }, { when: { match: "$previous.xs", as: "x" } }),
    "read-only",
    `${THEN}/retract`,
    /not a match/,
  ],

  [machine({}, { initial: "opn" }), "unknown-name", "/machines/m/initial", /Did you mean "open"/],
  [machine({}, { initial: "shut.locked" }), "unknown-name", "/machines/m/initial", /one of: open, shut/],
  [machine({}, { key: "a[" }), "bad-path", "/machines/m/key", /not a path/],
  [machine({}, { events: "m" }), "read-only", "/machines/m/events", /instances of a machine/],
  [machine({}, { states: { open: {}, "a.b": {} } }), "bad-value", "/machines/m/states/a.b", /dot/],
  [{ machines: { m: { initial: "a", states: { a: {} } } } }, "schema", "/machines/m", /needs "events"/],
  [{ machines: { $m: machine({}).machines.m } }, "bad-value", "/machines/$m", /start with \$/],
  [machine({ states: { a: {} } }), "schema", OPEN, /needs "initial"/],
  [machine({ initial: "a" }), "unknown-name", `${OPEN}/initial`, /no state "a"/],
  [machine({ entr: [] }), "schema", `${OPEN}/entr`, /Did you mean "entry"/],
  [machine({ on: { go: "shut" } }), "schema", `${OPEN}/on`, /a list/],
  [machine({ after: { wait: "P1M", to: "shut" } }), "bad-value", `${OPEN}/after/wait`, /months/],
  [machine({ after: { wait: "PT1S" } }), "schema", `${OPEN}/after`, /needs "to"/],
  [machine({ after: { wait: "PT1S", to: "shot" } }), "unknown-name", `${OPEN}/after/to`, /Did you mean "shut"/],
  [transition({ to: "shut.lockd" }), "unknown-name", `${OPEN}/on/0/to`, /Did you mean "shut.locked"/],
  [transition({ too: "shut" }), "schema", `${OPEN}/on/0/too`, /Did you mean "to"/],
  [transition({ when: { match: "xs", as: "event" } }), "duplicate-name", `${OPEN}/on/0/when/as`, /already bound/],
  [transition({ when: { logic: { var: "" } } }), "dynamic-path", `${OPEN}/on/0/when/logic/var`, /literal/],
  [transition({ then: [{ update: "instance", set: {} }] }), "read-only", `${OPEN}/on/0/then/0/update`, /not a match/],
  [{ ...machine({}), ...action({ insert: "m", fact: 1 }) }, "read-only", `${THEN}/insert`, /only the machine/],
  [
    { ...machine({}), ...action({ retract: "x" }, { when: { match: "m", as: "x" } }) },
    "read-only",
    `${THEN}/retract`,
    /only the machine/,
  ],
  [{ ...machine({}), ...deriving("m") }, "read-only", "/rules/0/derive/m", /only the machine/],
  [{ ...machine({}), ...deriving("es") }, "read-only", "/machines/m/events", /derived/],
  [{ ...machine({}), collections: { m: {} } }, "duplicate-name", "/machines/m", /name of a collection/],
])("%j is one %s", (document, code, pointer, text) => {
  const faults = validate(document).map(({ code, pointer, message, help }) => [code, pointer, `${message} ${help}`]);
  expect(faults).toEqual([[code, pointer, expect.stringMatching(text)]]);
});

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const goTo = (to, value) => ({
  when: { fact: "event.go", op: "eq", value },
  to,
  then: [{ insert: `log${value}`, fact: 1 }],
});

const wide = (size) => ({
  initial: "s0",
  entry: times(size, emit),
  on: times(size, (index) => goTo("open", index)),
  states: Object.fromEntries(times(size, (index) => [`s${index}`, {}])),
});
const deep = (size) => ({
  entry: [emit(size)],
  on: [goTo("open", size)],
  after: { wait: "PT1S", to: "open" },
  ...(size > 1 && { initial: "s", states: { s: deep(size - 1) } }),
});

test.each([
  ["wide", wide],
  ["deep", deep],
])("a %s machine's rules and network grow in proportion to it", (_, state) => {
  const [small, large] = [50, 200].map((size) => {
    const rules = compile(machine(state(size)));
    const { model, reads } = internalsOf(rules).program;
    return reads(model.rules).size + rules.plan.nodes.alpha + rules.plan.nodes.beta;
  });
  expect(large).toBeLessThan(small * 4.1);
});
