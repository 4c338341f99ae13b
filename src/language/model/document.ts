import type { Json } from "../values/json.js";

type ByName<T> = { readonly [name: string]: T };

/** Notes for people and tools. They never change a result. */
interface Notes {
  description?: string;
  meta?: Json;
}

/** A ruleset as it is written. Values may hold `"{{ path }}"`, `{ $formula }`, `{ $logic }` and `{ $literal }` at any depth. */
export interface RulesetDocument<Test = RulesetTest> extends Notes {
  $schema?: string;
  name?: string;
  version?: 1;
  /** Relative paths or globs of other documents, which the file loader merges. */
  include?: readonly string[];
  /** A JSON Schema of the input. */
  input?: ByName<Json> | boolean;
  /** The IANA name of the zone whose calendar and wall clock the rules use. The default is `"UTC"`. */
  timeZone?: string;
  /** Plain JSON, read as `$const.NAME`. */
  constants?: ByName<Json>;
  /** Formulas that are read by their bare names. */
  formulas?: ByName<Formula | NamedFormula>;
  /** Conditions that `ref` can name. */
  conditions?: ByName<Condition>;
  decisions?: ByName<Decision>;
  rules?: readonly Rule[];
  collections?: ByName<CollectionOptions>;
  machines?: ByName<Machine>;
  /** What must always hold, by name. Only `ruleloom check` reads them. */
  invariants?: Readonly<Record<string, { given?: Condition; must: Condition }>>;
  /** For tests with `steps`, write `RulesetDocument<RulesetTest | SessionTest>`. */
  tests?: readonly Test[];
}

/** The text of a formula. A number or a boolean is that literal. */
export type Formula = string | number | boolean;

export interface NamedFormula extends Notes {
  formula: Formula;
  /** Listing these makes it a function, which other formulas call. */
  params?: readonly string[];
  /** What explanations call it. */
  label?: string;
}

/** A string is a formula. A list holds when all of its members do. */
export type Condition =
  | boolean
  | string
  | readonly Condition[]
  | FormulaCondition
  | CompareCondition
  | LogicCondition
  | AllCondition
  | AnyCondition
  | NotCondition
  | RefCondition
  | RolloutCondition
  | LetCondition
  | MatchCondition
  | ExistsCondition
  | EveryCondition
  | AggregateCondition
  | UnionCondition;

interface Labelled {
  /** What explanations call this condition. */
  label?: string;
  /** What to tell the person when it fails. In it, `{{ }}` holds any formula. */
  otherwise?: string;
}

/** Holds when the formula is true. */
export interface FormulaCondition extends Labelled {
  formula: Formula;
}

/** Tests the value at the path `fact` with an operator. */
export interface CompareCondition extends Labelled {
  fact: string;
  op: string;
  value?: Json;
  ignoreCase?: boolean;
  /** The unit in which a number counts as a time. */
  epoch?: "s" | "ms";
}

/** Holds when the JsonLogic is truthy. */
export interface LogicCondition extends Labelled {
  logic: Json;
}

/** Holds when all hold, left to right. */
export interface AllCondition extends Labelled {
  all: readonly Condition[];
}

/** Holds when one holds. Names bound inside stay inside. */
export interface AnyCondition extends Labelled {
  any: readonly Condition[];
}

/** Holds when the condition has no match. */
export interface NotCondition extends Labelled {
  not: Condition;
}

/** Holds when the named condition has a match. */
export interface RefCondition extends Labelled {
  ref: string;
  /** Values that it reads as `$params.NAME`. */
  params?: ByName<Json>;
}

/** Another system's hash, and its way from a hash to a bucket. */
export type Scheme = "flagd-legacy" | "unleash" | "growthbook-1" | "growthbook-2";

/** Holds for a stable share of the keys at the path `by`. */
export interface RolloutCondition extends Labelled {
  /** A percentage, from 0 to 100, or a value that gives one. */
  rollout: Json;
  by: string;
  salt?: string;
  scheme?: Scheme;
}

/** Always holds, and binds a name to a value. */
export type LetCondition = Labelled & { let: string } & ({ value: Json } | { formula: Formula });

interface Filtered extends Labelled {
  /** Paths in the member, and the values that they must equal. */
  with?: ByName<Json>;
  /** A further test, which sees the name given in `as`. */
  where?: Condition;
}

/** Matches once for each passing member of a collection, or of the array at a path. */
export interface MatchCondition extends Filtered {
  match: string;
  /** The name of the member. Without one, this only tests that there is a member. */
  as?: string;
  /** Binds null when no member passes. */
  optional?: boolean;
  /** The member must be another fact than those with these names. */
  otherThan?: string | readonly string[];
  /** The member must have been stated later than the fact with this name. */
  after?: string;
}

/** Holds, once, when the condition has a match. */
export interface ExistsCondition extends Labelled {
  exists: Condition;
}

/** Holds when each passing member satisfies `must`. */
export interface EveryCondition extends Filtered {
  every: string;
  as: string;
  must: Condition;
}

/** Folds the value `of` over the matches of `over`, and binds the result to `as`. */
export interface AggregateCondition extends Labelled {
  aggregate: string;
  over: Condition;
  as: string;
  of?: Json;
  /** For `min` and `max`: the value to take from the match that has the extreme. */
  pick?: Json;
  /** New names and their values. Each group is one match. */
  groupBy?: ByName<Json>;
}

/** Matches once for each match of any branch, keeping the names that all branches bind. */
export interface UnionCondition extends Labelled {
  union: readonly Condition[];
}

interface DecisionBase extends Notes {
  enabled?: boolean;
  /** Names read as `$params.NAME`. Listing them makes this a query, which `evaluate` leaves out. */
  params?: readonly string[];
}

interface YesOrNoDecision extends DecisionBase {
  when: Condition;
}

interface FormulaDecision extends DecisionBase {
  formula: Formula;
  /** The value when the result is missing, or when `enabled` is false. */
  default?: Json;
}

interface RulesDecision extends DecisionBase {
  mode?: "first" | "collect" | "sum";
  /** The value when nothing matches, or when `enabled` is false. */
  default?: Json;
  rules: readonly DecisionRule[];
}

/** Rules as the rows of a sheet. It has `rows` or `file`, and `output` or `outputs`. */
export interface DecisionTable {
  /** The first is the header. */
  rows?: readonly (readonly Json[])[];
  /** A .csv, .tsv or .xlsx file, relative to the document, which the file loader reads into `rows`. */
  file?: string;
  sheet?: string | number;
  /** A formula for each header, or headers that are formulas. One that reads `$cell` is its column's whole test. */
  inputs: ByName<string> | readonly string[];
  /** The header of the column that has the value. */
  output?: string;
  /** The headers of the columns that make an object, or a key for each. */
  outputs?: ByName<string> | readonly string[];
  /** The header of a column of rule ids. */
  id?: string;
  /** No two rows may match one input, which `check` proves. */
  unique?: boolean;
}

type WithTable<Form> = Omit<Form, "rules"> & { table: DecisionTable };

interface CollectDecision extends RulesDecision {
  mode: "collect";
  distinct?: boolean;
  /** Paths in the member: `-` in front for descending, `"."` for the member itself. */
  orderBy?: readonly string[];
  offset?: Json;
  limit?: Json;
}

/** A named answer: true or false from `when`, or a value from `formula`, `rules` or `table`. */
export type Decision =
  | YesOrNoDecision
  | FormulaDecision
  | RulesDecision
  | CollectDecision
  | WithTable<RulesDecision>
  | WithTable<CollectDecision>;

interface DecisionRuleBase extends Notes {
  /** By default the position, such as `"2"` or `"2.0"`. */
  id?: string;
  when?: Condition;
  enabled?: boolean;
}

/** Gives a value or a variant, or goes on to nested rules. */
export type DecisionRule = DecisionRuleBase &
  ({ value: Json } | { formula: Formula } | { split: Split } | { rules: readonly DecisionRule[] });

/** Picks a variant by the hash of the key at the path `by`. */
export interface Split {
  by: string;
  /** By default the name of the decision. */
  salt?: string;
  scheme?: Scheme;
  /** Weights are whole and not negative. */
  variants: readonly { weight: number; value: Json }[];
}

interface RuleBase extends Notes {
  id: string;
  when: Condition;
  enabled?: boolean;
}

interface DeriveRule extends RuleBase {
  /** Collections, and the fact that each has for as long as `when` holds. */
  derive: ByName<Json>;
}

interface ActionRule extends RuleBase {
  then: readonly Action[];
  /** Higher fires first. The default is 0. */
  priority?: number;
  /** Which unfired match fires first. */
  order?: "oldest" | "newest";
  /** Keeps the rule from firing on matches that its own firing made. */
  noLoop?: boolean;
  /** Waits for `min` unfired matches, and fires once for the first `max`. Values read them as `$batch`. */
  batch?: { min?: number; max?: number };
}

/** Derives facts, or acts once for each match. */
export type Rule = DeriveRule | ActionRule;

/** One step of a firing. `update` and `retract` take a name that a `match` has bound. */
export type Action =
  | { insert: string; fact: Json; after?: string; timer?: Json }
  | { cancel: Json }
  | { update: string; set: ByName<Json> }
  | { retract: string }
  | { assign: string; value: Json }
  | { emit: string; data?: Json }
  | { halt: true };

export interface CollectionOptions {
  /** Lets a derived collection hold stated facts too. */
  open?: boolean;
  /** A path. Inserting a fact whose key is already there replaces that fact. */
  key?: string;
  /** How long a fact lasts, as an ISO 8601 duration. */
  ttl?: string;
  /** The path of the time at which a fact's `ttl` starts. */
  time?: string;
  epoch?: "s" | "ms";
  /** The facts are events: a firing removes those that its match binds. */
  consume?: boolean;
}

/** A statechart. Its instances are the facts `{ key, state }` of the collection that has its name. */
export interface Machine {
  /** The collection whose facts it takes, oldest first. */
  events: string;
  /** The path in an event that picks the instance. */
  key?: string;
  initial: string;
  states: ByName<State>;
}

export interface State {
  entry?: readonly Action[];
  /** `to` is a dotted path from the top of the machine. */
  on?: readonly { when?: Condition; to?: string; then?: readonly Action[] }[];
  after?: { wait: string; to: string; then?: readonly Action[] };
  initial?: string;
  states?: ByName<State>;
}

/** Only the decisions, formulas and facts named here are compared; `events` is the whole list. */
export interface Expectation {
  decisions?: ByName<Json>;
  formulas?: ByName<Json>;
  /** By decision, the paths that `assess` must still need. */
  needs?: ByName<readonly string[]>;
  events?: readonly { name: string; data?: Json; rule?: string }[];
  facts?: ByName<Json>;
}

interface TestOptions {
  name: string;
  /** An ISO 8601 time, or epoch milliseconds. */
  now?: string | number;
  params?: ByName<Json>;
  /** The most by which any expected number may differ. */
  tolerance?: number;
}

/** An example that `ruleloom test` runs. */
export interface RulesetTest extends TestOptions {
  input: ByName<Json>;
  expect: Expectation;
}

/** Some changes to a session, and then a `fire`. Facts are picked by the fields that they have. */
export interface TestStep {
  now?: string | number;
  /** An ISO 8601 duration since the step before. */
  wait?: string;
  set?: ByName<Json>;
  retract?: ByName<Json>;
  update?: ByName<{ with: Json; set: ByName<Json> }>;
  insert?: ByName<readonly Json[]>;
  expect?: Expectation;
}

/** An example that runs in a session. */
export interface SessionTest extends TestOptions {
  input?: ByName<Json>;
  steps: readonly TestStep[];
}

export type EmbeddedTest = RulesetTest | SessionTest;
