import type { Json } from "../values/json.js";
import type { Scheme } from "./document.js";

// The model is a checked document with its names resolved. It is plain JSON, so that it can be written into a
// module. The fields `at`, `position`, `text`, `label`, `otherwise`, `as`, `names`, `cells` and `table` are for people, and have no
// part in the meaning.

/**
 * A bound name is a slot, counted from the first name in scope. A named formula has the root `$formula`, and its name
 * as the first step. Any other root is a key of the input or a `$` root.
 */
export type Root = number | string;

export interface Path {
  kind: "path";
  root: Root;
  steps: string[];
  text: string;
  at: string;
  /** How its end is read, if not as `plain` does. */
  reading?: "held";
  /** In a `Sequence`, which asks for the fact and not its value. */
  isFact?: true;
  /** Where it starts in the text at `at`, if it is part of a formula. */
  position?: number;
}

export interface Literal {
  kind: "literal";
  literal: Json;
  /** How a formula spells it, as in `30%`. */
  text?: string;
}

/** A path from a `for` name, or from a parameter of a named formula. Each formula numbers these from 0. */
export interface Local {
  kind: "local";
  index: number;
  steps: string[];
  text: string;
  at: string;
  position: number;
}

/** A sign or a built-in function, by its name in the table of functions. */
export interface Call {
  kind: "call";
  name: string;
  args: Term[];
  at: string;
  position: number;
}

/** With an index it is a `for` clause, which binds that local to each member of the term. Otherwise it is an `if`. */
export interface Clause {
  term: Term;
  index?: number;
  as?: string;
}

/** A part of a formula. Its value is exact, and so may hold fractions. */
export type Term =
  | Path
  | Literal
  | Local
  | Call
  /** A custom operator or function. */
  | { kind: "custom"; custom: "operators" | "functions"; name: string; args: Term[] }
  /** A named formula that has parameters. */
  | { kind: "invoke"; name: string; args: Term[] }
  | { kind: "condition"; name: string }
  /** `if` has a test and a value for each choice, and then the last value. */
  | { kind: "and" | "or" | "??" | "if" | "array"; args: Term[] }
  /** Two or more comparisons, with a sign between each two operands. */
  | { kind: "chain"; signs: string[]; args: Term[] }
  | { kind: "object"; keys: string[]; args: Term[] }
  | { kind: "for"; clauses: Clause[]; body: Term };

export interface FormulaModel {
  name: string;
  at: string;
  term: Term;
  /** They are its first locals. */
  params: string[];
  label?: string;
}

/** JsonLogic's `var` with a literal path. Inside an iterator the root is null, for the current item. */
export interface Variable {
  kind: "variable";
  root: Root | null;
  steps: string[];
  fallback?: Expression;
  reading?: "held" | "numeric";
  text: string;
  at: string;
}

/** A JsonLogic operation that is given paths as values: `missing`, `missing_some`, or `var` with a computed path. */
export interface Lookup {
  kind: "lookup";
  name: string;
  args: Expression[];
  /** The names in scope, by slot. Null inside an iterator. */
  scope: string[] | null;
  /** The paths that it reads, or null if they are computed. */
  known: Variable[] | null;
  at: string;
}

export interface Operation {
  kind: "operation";
  name: string;
  args: Expression[];
  /** The option that has it, if it is not built in. */
  custom?: "operators" | "functions";
}

export type Expression =
  | Path
  | Variable
  | Lookup
  | Operation
  | Literal
  | { kind: "list"; items: Expression[] }
  | { kind: "template"; items: Expression[] }
  | { kind: "record"; keys: string[]; items: Expression[] }
  /** The result of JsonLogic, as JSON. */
  | { kind: "computed"; logic: Expression }
  /** The result of a formula, with the nearest number for each fraction. */
  | { kind: "calculated"; term: Term };

export type Epoch = "s" | "ms";

export interface Comparison {
  kind: "compare";
  op: string;
  left: Path;
  right?: Expression;
  ignoreCase?: boolean;
  epoch?: Epoch;
  zone?: string;
  custom: boolean;
}

export interface Pattern {
  /** The name of a collection, or the path of an array. */
  source: string | Path;
  slot: number;
  as?: string;
  /** The equalities of `with`, then `otherThan` and `after`, and then `where`. */
  where: Test[];
}

/** `otherThan` or `after`. It compares the facts that two names are bound to, and not their values. */
export interface Sequence {
  kind: "sequence";
  op: "otherThan" | "after";
  left: Path;
  right: Path;
  at: string;
}

export interface Aggregate {
  kind: "aggregate";
  fold: string;
  custom: boolean;
  over: Test;
  of?: Expression;
  pick?: Expression;
  groups: Expression[];
  /** The names of the groups, and then of the result. */
  names: string[];
}

export interface Union {
  kind: "union";
  /** `slots` says where a branch binds each of the names that are kept. */
  branches: { body: Test; slots: number[] }[];
  names: string[];
}

export type Form =
  | Comparison
  | Sequence
  | Aggregate
  | Union
  | { kind: "constant"; holds: boolean }
  | { kind: "logic"; logic: Expression }
  /** It holds if the term is true. `lowered` holds exactly then too, and is what the engines plan and run. */
  | { kind: "formula"; term: Term; lowered?: Test }
  | { kind: "all" | "any"; parts: Test[] }
  | { kind: "not" | "exists"; body: Test }
  | { kind: "ref"; name: string; params: Expression }
  | { kind: "rollout"; by: Path; salt: string; scheme?: Scheme; percent: Expression }
  | { kind: "let"; slot: number; as: string; value: Expression }
  | ({ kind: "match"; optional: boolean } & Pattern)
  | ({ kind: "every"; must: Test } & Pattern);

/** A condition. */
export type Test = Form & { at: string; label?: string; otherwise?: Expression };

export interface SplitModel {
  kind: "split";
  by: Path;
  salt: string;
  scheme?: Scheme;
  weights: number[];
  values: Expression[];
}

/** A rule of a decision. */
export interface Branch {
  id: string;
  at: string;
  enabled: boolean;
  when: Test;
  /** Absent where there are children. */
  result?: Expression | SplitModel;
  children?: Branch[];
  /** It does not match where its result is missing. */
  needsValue?: boolean;
  /** The row of a table that it was lowered from. Each test in `when` has the pointer of its cell. */
  cells?: string[];
}

/** How a decision's rules were laid out as a table. Columns are counted from 0. */
export interface TableModel {
  headers: string[];
  inputs: number[];
  outputs: number[];
  unique?: boolean;
}

export interface DecisionModel {
  name: string;
  at: string;
  mode: "first" | "collect" | "sum";
  enabled: boolean;
  params?: readonly string[];
  branches: Branch[];
  table?: TableModel;
  fallback: Expression;
  distinct?: boolean;
  orderBy?: { steps: string[]; descending: boolean }[];
  offset?: Expression;
  limit?: Expression;
  meta?: Json;
}

export type ActionModel =
  | { kind: "insert" | "assign" | "emit"; name: string; value: Expression }
  | { kind: "update" | "retract"; slot: number; value: Expression }
  /** The value is a list of the fact and the name of its timer. */
  | { kind: "delay"; name: string; wait: number; value: Expression }
  | { kind: "cancel" | "halt"; value: Expression };

/** One value of a rule's `derive`. */
export interface Derive {
  collection: string;
  value: Expression;
  /** From 0 and below 1, in a stratum that negates itself: it waits for the lower layers to be complete. */
  layer?: number;
}

export interface RuleModel {
  id: string;
  at: string;
  enabled: boolean;
  when: Test;
  names: string[];
  /** Empty for an action rule. */
  derives: Derive[];
  actions?: ActionModel[];
  priority: number;
  newest: boolean;
  noLoop: boolean;
  /** With a batch, values have `$batch` in slot 0, and no other name. */
  batch?: { min: number; max?: number };
  /** The machine that it was lowered from, whose name is also its id. */
  machine?: string;
  /** The top-level keys that it can change. */
  writes: string[];
}

/** Derived collections that depend on each other. */
export interface Stratum {
  collections: string[];
  recursive: boolean;
}

export interface CollectionModel {
  derived?: boolean;
  open?: boolean;
  /** It belongs to a machine. */
  machine?: boolean;
  key?: string[];
  /** In milliseconds. */
  ttl?: number;
  time?: string[];
  epoch?: Epoch;
  consume?: boolean;
}

export interface TransitionModel {
  at: string;
  when: Test;
  names: string[];
  to?: string;
  actions: ActionModel[];
}

export interface StateModel {
  at: string;
  /** From the top of the machine, with dots. */
  path: string;
  /** The path of the child that it starts in, if it has children. */
  initial?: string;
  entry: ActionModel[];
  on: TransitionModel[];
  after?: TransitionModel & { wait: number };
}

/** The hidden collections of machines: what is being offered to a transition, and the time-outs that have come. */
export const JOB = "$job";
export const TIMEOUTS = "$timeouts";

/** A machine as it was written. Its conditions and actions are among the rules too. */
export interface MachineModel {
  name: string;
  at: string;
  events: string;
  key?: string[];
  initial: string;
  /** Each before its children. */
  states: StateModel[];
  writes: string[];
}

/** A map by name, with no prototype. */
export type Table<T> = Record<string, T>;

export interface Model {
  /** The name of the time zone, unless that is UTC. */
  zone?: string;
  /** Whether any formula is left to be worked out, so that a call needs a context. */
  calculates?: boolean;
  /** The collections that an `after` compares with others, so that facts must be stated in the order of the input. */
  sequenced?: string[];
  constants: Table<Json>;
  formulas: Table<FormulaModel>;
  /** A named condition has its `$params` in slot 0. */
  conditions: Table<Test>;
  decisions: Table<DecisionModel>;
  collections: Table<CollectionModel>;
  /** The keys of the context that rules assign. */
  assigned: string[];
  /** The keys that are read through `$previous`. */
  previous: string[];
  rules: RuleModel[];
  machines: MachineModel[];
  /** Each after those that it depends on. */
  strata: Stratum[];
  input?: Json;
}

export function table<T>(entries?: object): Table<T> {
  return Object.assign(Object.create(null), entries);
}

export function literal(value: Json): Literal {
  return { kind: "literal", literal: value };
}

/** The same expression, for a place that keeps its value or hands it to custom code, and does not look at it. */
export function holding<Part extends Expression | Term | undefined>(part: Part): Part {
  return part?.kind === "path" || part?.kind === "variable" ? { ...part, reading: "held" } : part;
}

/** The rules of the document itself, without those that machines were lowered to. */
export function ownRules({ rules }: Model): RuleModel[] {
  return rules.filter(({ machine }) => machine === undefined);
}

export const halts = ({ actions }: RuleModel): boolean => !!actions?.some(({ kind }) => kind === "halt");
