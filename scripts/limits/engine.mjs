// Rules and inputs that run into the limits of the language, each with the error that it must give.
import { assess, compile, explain } from "../../dist/index.js";

const each = (collection, as, fields) => ({ match: collection, as, ...(fields && { with: fields }) });
const next = { n: { $logic: { "+": [{ var: "x.n" }, 1] } } };
const pairs = [each("a", "x"), each("a", "y")];
const pair = { p: "{{ x.n }}", q: "{{ y.n }}" };
const numbers = (length) => Array.from({ length }, (_, n) => ({ n }));
const nested = (depth) => Array.from({ length: depth }).reduce((inner) => ({ not: inner }), true);

const run = (rule, size = 1, collections = {}) =>
  compile({ collections, rules: [{ id: "r", ...rule }] }).evaluate({ a: numbers(size) });
const act = (...then) => run({ when: each("a", "x"), then });
const query = (when) => compile({ decisions: { d: { mode: "collect", rules: [{ when, value: "{{ v }}" }] } } });
const grouped = { aggregate: "collect", of: "{{ x.n }}", as: "v", groupBy: pair, over: pairs };

const hopeless = compile({ decisions: { d: { when: [...pairs, "x.n * y.n < -1 or x.m == 1"] } } });

const FITS = null;
const FIRINGS = /^LimitError.*limits\.firings/;
const FACTS = /^LimitError.*limits\.facts/;
const MATCHES = /^LimitError.*limits\.matches/;

const STEPS = /^LimitError.*limits\.steps/;
const calculate = (formula, formulas) => () =>
  compile({ formulas, decisions: { d: { formula } } }).decide("d", { a: numbers(5000), text: "€".repeat(4_000_000) });
/** Sixty named formulas, each made of the one before. */
const doubling = (first, next, params) =>
  Object.fromEntries(
    numbers(60).map(({ n }) => [`f${n}`, { params, formula: n ? next.replaceAll("f", `f${n - 1}`) : first }]),
  );

export const engineCases = {
  "nested lists": [STEPS, calculate("[x.n / 2 for x in a for y in a]")],
  "a list of objects": [STEPS, calculate("[{ n: [x.n] } for x in a for y in a]")],
  "a list of fractions": [STEPS, calculate("[x.n / 7e9 for x in a for y in a]")],
  "a list of large fractions": [STEPS, calculate("[1e300 + x.n + 1 for x in a for y in a]")],
  "a list of long strings": [STEPS, calculate("[upper(text) for x in a]")],
  "a list of short strings": [STEPS, calculate("[split(text, '') for x in a]")],
  "a list that doubles": [STEPS, calculate("count(f59)", doubling("[1]", "f + f"))],
  "a tree that doubles": [STEPS, calculate("f59", doubling("1", "[f, f]"))],
  "calls that double": [STEPS, calculate("f59(1)", doubling("x", "f(x) + f(x)", ["x"]))],
  "a string that doubles": [/^LimitError.*16000000/, calculate("f59", doubling("'a'", "f + f"))],
  "one string many times": [/^LimitError.*16000000/, calculate("text([text for x in a])")],
  "a deep document": [/^RulesetError.*512/s, () => compile({ decisions: { d: { when: nested(100_000) } } })],
  "a deep formula": [/^RulesetError.*100/s, calculate(`${"(".repeat(100_000)}1${")".repeat(100_000)}`)],
  "a long formula": [/^RulesetError/, calculate("1 + ".repeat(1_000_000).concat("1"))],
  "a long chain of conditions": [
    /^RulesetError.*1,?024/s,
    () =>
      compile({
        conditions: Object.fromEntries(numbers(20_000).map(({ n }) => [`c${n}`, !n || { ref: `c${n - 1}` }])),
      }),
  ],
  "a deep value": [/^InputError.*512/, () => act({ update: "x", set: { n: ["{{ x.n }}"] } })],
  "a value that doubles": [/^InputError.*arrays/, () => act({ update: "x", set: { n: ["{{ x.n }}", "{{ x.n }}"] } })],
  "endless updates": [FIRINGS, () => act({ update: "x", set: next }, { emit: "step", data: "{{ x }}" })],
  "endless insertions": [FACTS, () => act({ insert: "a", fact: next })],
  "endless timers": [FACTS, () => act({ update: "x", set: next }, { insert: "b", fact: next, after: "PT1M" })],
  "an endless derivation": [FACTS, () => run({ when: each("a", "x"), derive: { a: next } }, 1, { a: { open: true } })],
  "a wide derivation": [FACTS, () => run({ when: pairs, derive: { b: pair } }, 1400)],
  // A call keeps no partial matches of a derivation, so it meets the other limit first.
  "a derived cross product": [FACTS, () => run({ when: pairs, derive: { b: pair } }, 5000)],
  "a derived cross product in a session": [
    MATCHES,
    () =>
      compile({ rules: [{ id: "r", when: pairs, derive: { b: pair } }] })
        .session({ a: numbers(5000) })
        .fire(),
  ],
  "a cross product in a call": [MATCHES, () => query([...pairs, each("a", "v")]).decide("d", { a: numbers(500) })],
  "a cross product in a query": [
    MATCHES,
    () =>
      compile({})
        .session({ a: numbers(5000) })
        .query(pairs),
  ],
  "a cross product to inspect": [
    MATCHES,
    () =>
      compile({ rules: [{ id: "r", when: pairs, then: [{ emit: "e" }] }] })
        .session({ a: numbers(5000) })
        .inspect(),
  ],
  "a sequence of any two": [
    MATCHES,
    () => query([each("a", "x"), { ...each("a", "v"), after: "x" }]).decide("d", { a: numbers(5000) }),
  ],
  "a cross product to assess": [FITS, () => assess(hopeless, "d", { a: numbers(1400) })],
  "a cross product to explain": [FITS, () => explain(hopeless, "d", { a: numbers(1400) })],
  "many groups in a call": [MATCHES, () => query(grouped).decide("d", { a: numbers(5000) })],
  "many groups in a session": [
    MATCHES,
    () =>
      query(grouped)
        .session({ a: numbers(900) })
        .decide("d"),
  ],
  "many aggregates in a session": [
    MATCHES,
    () =>
      query([...pairs, { aggregate: "max", of: "{{ z.n }}", as: "v", over: each("b", "z", pair) }])
        .session({ a: numbers(900) })
        .decide("d"),
  ],
};
