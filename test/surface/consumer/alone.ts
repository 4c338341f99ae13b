// A user of every entry who has installed no optional peer. scripts/check-package.mjs compiles it against the tarball.
// Values are exported without annotations, so that the compiler has to find a public name for each of their types.
import {
  type Action,
  assess,
  type Condition,
  compile,
  compileCondition,
  compileLogic,
  type Diagnostic,
  decideAsync,
  EvaluationError,
  explain,
  explainFact,
  type FactChange,
  formatExplanation,
  type Machine,
  type Rule,
  RuleloomError,
  type Ruleset,
  type RulesetDocument,
  RulesetError,
  type RulesetTest,
  type SessionTest,
  validate,
} from "ruleloom";
import {
  fromDmn,
  fromDrawio,
  fromFlagd,
  fromGrowthBook,
  fromJsonLogic,
  fromJsonRulesEngine,
  fromRulesetEngine,
  fromUnleash,
} from "ruleloom/import";
import { withInputSchema } from "ruleloom/input";
import { jit } from "ruleloom/jit";
import { type LocatedDiagnostic, loadDocument, loadRuleset, watchRuleset } from "ruleloom/node";
import { ofrepHandler, readFlagd } from "ruleloom/openfeature";
import { remoteRuleset } from "ruleloom/remote";
import { durable, fileStore, type SessionStore, StoreError } from "ruleloom/store";

interface Order {
  id: number;
  total: number;
}
export interface Input {
  user: { id: string; age: number; joined?: Date };
  orders: readonly Order[];
}
export interface Decisions {
  adult: boolean;
  tier: "gold" | "basic";
  largest: Order[];
}
interface Page {
  size: number;
}
declare const input: Input;
declare const page: Page;
declare const maybeNow: Date | undefined;

const adult: Condition = { fact: "user.age", op: "gte", value: 18, label: "Be 18 or over" };
const remind: Action = { insert: "reminders", fact: { order: "{{ o.id }}" }, after: "PT1H", timer: "{{ o.id }}" };
const reminder: Rule = { id: "remind", when: { match: "orders", as: "o" }, then: [remind] };
const door: Machine = {
  events: "pushes",
  initial: "shut",
  states: {
    shut: { on: [{ to: "open" }] },
    open: { entry: [{ emit: "opened" }], after: { wait: "PT9S", to: "shut" } },
  },
};
const document: RulesetDocument = { decisions: { adult: { when: adult } }, rules: [reminder], machines: { door } };
const frozen = {
  version: 1,
  decisions: { largest: { mode: "collect", orderBy: ["-total"], rules: [{ value: [{ a: 1 }, { b: null }] }] } },
  rules: [{ id: "stop", when: [true, { not: false }], order: "newest", then: [{ halt: true }] }],
} as const;
export const checked = { constants: { mixed: [{ a: 1 }, { b: "two" }] } } satisfies RulesetDocument;
export const documents: RulesetDocument[] = [frozen, loadDocument("rules.yaml")];
export const { decisions, rules: ruleList, collections, machines, tests, constants } = document;
export const expected = tests?.map((test) => [test.input.user, test.expect.decisions]);
export const timed: RulesetDocument<RulesetTest | SessionTest> = { tests: [{ name: "t", steps: [{ wait: "PT1M" }] }] };
export const { states } = door;

export const untyped = compile(frozen);
export const rules = compile<Input, Decisions>(document, {
  operators: { multipleOf: (left: number, right: number) => left % right === 0 },
  functions: { shout: (text: string) => text.toUpperCase() },
  aggregators: { last: (values: number[]) => values.at(-1) },
  limits: { firings: 100 },
});
export const tier: "gold" | "basic" = rules.decide("tier", input, { now: maybeNow });
export const largest: Order[] = rules.resolve("largest", input, { params: page }).value;
export const evaluation = rules.evaluate(input, { now: "2030-01-01" });
export const { plan } = rules;
export const { reason } = untyped.resolve("anything", input);
export const diagnostics: Diagnostic[] = validate(JSON.parse("{}"));
export const isAdult = compileCondition<Input>(adult);
export const logic = compileLogic({ "+": [1, { var: "n" }] });
export const explanation = explain(rules, "adult", input);
export const explained: [boolean, string] = [explanation.value, formatExplanation(explanation)];
export const fetched: Promise<boolean> = decideAsync(
  rules,
  "adult",
  { user: input.user },
  { providers: { orders: async ({ user }) => [{ id: user.age, total: 1 }] } },
);

export const session = rules.session({ user: input.user }, { now: 0 });
export const { fire, on, watch } = session;
export const changes: FactChange[] = [];
session.update(session.insertAll("orders", input.orders)[0] ?? 0, page);
session.on("insert", (change) => changes.push(change));
session.on("emit", async ({ name, rule }) => name + rule);
session.watch("largest", ({ value, previous }) => value.length - previous.length, { params: page });
export const fired = session.fire({ now: new Date(), max: 10 });
export const matches = session.query({ match: "orders", as: "o", otherThan: [] }, { params: page });
export const inspection = session.inspect();
session.watch({ match: "orders", as: "o" }, ({ added, removed }) => added.length - removed.length);
session.on("derive", ({ collection, fact }) => [collection, fact]);
session.fire({ onError: (error, { rule, match }) => [error.message, rule, match] });
session.use(withInputSchema(rules, { facts: true }));
session.reset();
export const assessment = assess(rules, "tier", { user: {} });
if (assessment.known) assessment.value satisfies "gold" | "basic";
export const restored = rules.restore(session.snapshot());
export const derivation = explainFact(session, "orders", input.orders[0]);
formatExplanation(derivation);

export const wrapped: Ruleset<Input, Decisions> = jit(withInputSchema(loadRuleset<Input, Decisions>("rules")));
export const watched = watchRuleset<Input, Decisions>("rules", { onChange: (next) => next.decide("tier", input) });
export const untypedParts = [loadRuleset("rules"), watchRuleset("rules"), untyped.session(), untyped.evaluate({})];
export const flagd = readFlagd({ flags: {} });
const remote = remoteRuleset<Input, Decisions>("https://rules.test/", { fallback: rules, headers: { a: "b" }, fetch });
export const remotely: Promise<boolean> = remote.get().then((current) => current.decide("adult", input));
export const handlers = [rules, untyped, watched, flagd, remote, () => rules].map((source) => ofrepHandler(source));
export const response: Promise<Response> = ofrepHandler(rules, { cors: ["*"] })(new Request("http://localhost/"));
export const imported = [fromDrawio(""), fromFlagd({}), fromJsonLogic(1, { name: "one" }), fromRulesetEngine({})];
export const flags = [
  fromGrowthBook({}, { strictTypes: true }),
  fromUnleash({}),
  fromFlagd({}, { buckets: "legacy" }),
  fromDmn(""),
];
compile(fromJsonRulesEngine([], { strictTypes: true }).document);

const forgetful: SessionStore = {
  load: async () => null,
  save: async () => true,
  async remove() {},
  due: async () => [],
};
export const sessions = durable(rules, fileStore("sessions"), { attempts: 3 });
export const outcome = sessions.transact("ann", async (stored) => stored.decide("tier"), { once: "message-1" });
export const result: Promise<"gold" | "basic"> = outcome.then(({ result }) => result);
export const due: Promise<string[]> = durable(untyped, forgetful).due(new Date());

export function describe(error: unknown): string | undefined {
  if (error instanceof RulesetError) return (error.diagnostics as LocatedDiagnostic[])[0]?.file;
  if (error instanceof EvaluationError) return `${error.rule}: ${error.cause}`;
  return error instanceof RuleloomError && (error as StoreError).code === "store-conflict" ? "busy" : undefined;
}

// @ts-expect-error There is no such decision.
rules.decide("teir", input);
// @ts-expect-error The input lacks its orders.
rules.decide("tier", { user: input.user });
// @ts-expect-error The value is not a number.
rules.decide("adult", input) satisfies number;
// @ts-expect-error An untyped value must be narrowed.
untyped.decide("adult", input) satisfies boolean;
// @ts-expect-error Wrapping keeps the types.
jit(withInputSchema(rules)).decide("teir", input);
explain(rules, reminder.id, input);
// @ts-expect-error There is no such decision.
explain(rules, "teir", input);
// @ts-expect-error There is no such decision.
decideAsync(rules, "teir", input);
// @ts-expect-error There is no such decision.
sessions.transact("ann", (stored) => stored.decide("teir"));
// @ts-expect-error There is no such kind of news.
session.on("delete", () => {});
// @ts-expect-error Parameters have names.
session.decide("largest", { params: 3 });
// @ts-expect-error It is read only.
session.nextDue = 0;
// @ts-expect-error A test needs its operator.
compileCondition({ fact: "age", value: 18 });
// @ts-expect-error Custom code is synchronous.
compile(document, { operators: { slow: async () => true } });
// @ts-expect-error A machine needs its first state.
documents.push({ machines: { door: { events: "pushes", states: {} } } });
// @ts-expect-error Only a list can be ordered.
documents.push({ decisions: { one: { mode: "first", orderBy: ["."], rules: [] } } });
// @ts-expect-error The key is misspelt.
documents.push({ decision: {} });
// @ts-expect-error A document is not a source.
ofrepHandler(document);
// @ts-expect-error It is only a type.
console.log(StoreError);
