// What the workbench's page and its server say to each other.
import type { Fields } from "../../language/values/json.js";
import type { Control } from "../ask/control.js";
import type { Invalid } from "../explain/answers.js";
import type { TriedRule } from "../explain/types.js";

export interface FormNode extends Control {
  isRequired: boolean;
  minimum?: number;
  maximum?: number;
  /** The fields of a record. A list has one, "0", for its members. */
  children: [key: string, node: FormNode][];
}

export interface Notice {
  severity: string;
  message: string;
  help?: string;
  /** File, line and column. */
  location?: string;
  excerpt?: { text: string; offset: number };
}

/** What the person has filled in. */
export interface Case {
  input: Fields;
  now?: string | number;
  params?: Fields;
}

export interface TestView {
  name: string;
  location: string;
  /** Empty if it passed. */
  problems: string[];
  /** Absent for a test in steps. */
  example?: Case;
}

/** The last good version of the rules. */
export interface Outline {
  title: string;
  description?: string;
  form: FormNode;
  /** The parameters of all the queries. */
  params: string[];
  readsClock: boolean;
  /** What can be drawn. */
  charted: Charted[];
  warnings: Notice[];
  tests: TestView[];
}

export interface Status {
  /** It changes with each save, good or bad. */
  revision: string;
  outline: Outline;
  /** Why the files as they are now were refused. */
  refusal: Notice[];
}

export interface AnswersRequest extends Case {
  /** By decision, the page of its table to show in place of the one that has the answer. */
  pages: [decision: string, page: number][];
}

export interface TableView {
  headers: string[];
  outputs: number[];
  page: number;
  pageSize: number;
  length: number;
  /** `failed` and `waiting` are columns: those whose tests fail, and those that lack an answer. */
  rows: { rule: string; cells: string[]; matched: boolean; failed: number[]; waiting: number[] }[];
}

export interface DecisionView {
  name: string;
  description?: string;
  isRanked: boolean;
  /** Absent until it is known. */
  value?: unknown;
  possible?: unknown[];
  needs: string[];
  invalid: Invalid[];
  reasons: string[];
  tried: TriedRule[];
  /** How many more rules were tried. */
  untold: number;
  table?: TableView;
  error?: string;
}

export interface AnswersView {
  decisions: DecisionView[];
  /** What the top-level rules did, if there are any. */
  effects?: { events: { name: string; data: unknown }[]; facts: Fields } | { error: string };
  /** Where the input does not fit its schema, by path. */
  objections: [path: string, message: string][];
}

export interface Charted {
  kind: "decision" | "formula";
  name: string;
}

export interface ChartRequest extends Case {
  answer: Charted;
  /** The field to draw, if the answer is an object. */
  key?: string;
  steps: string[];
  from: number;
  to: number;
  isWhole: boolean;
}

/** Where there is no `y`, the answer is not known. */
export interface Point {
  x: number;
  y?: number | string | boolean;
}

export interface Curve {
  points: Point[];
  /** The points on both sides of each jump. */
  cliffs: [Point, Point][];
  /** The fields of the answer, if it is an object. */
  keys: string[];
}

export interface ChartView {
  current: Curve;
  /** Absent where the rules are not in git. */
  committed?: Curve | { error: string };
}

export interface KeepRequest extends Case {
  name: string;
  revision: string;
}
