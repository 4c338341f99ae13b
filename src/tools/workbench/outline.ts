import type { Ruleset } from "../../engine/api.js";
import { internalsOf } from "../../engine/internals.js";
import type { EmbeddedTest, RulesetDocument } from "../../language/model/document.js";
import type { Diagnostic } from "../../language/values/errors.js";
import { isArray } from "../../language/values/json.js";
import { controlOf } from "../ask/control.js";
import { lint } from "../check/index.js";
import { Field } from "../describe/field.js";
import { readsClock } from "../describe/walk.js";
import { differenceText } from "../test/differences.js";
import { locationOf, type Place, runSuite } from "../test/suite.js";
import type { Charted, FormNode, Notice, Outline, TestView } from "./types.js";

/** A schema may refer to itself. Beyond these, a part is typed as JSON. */
const MAX_DEPTH = 6;
const MAX_NODES = 2000;
const MAX_PROBLEMS = 10;

type Locate = (diagnostic: Diagnostic) => Diagnostic & Place;

export function noticeOf({ severity, message, help, ...place }: Diagnostic & Place & Pick<Notice, "excerpt">): Notice {
  return { severity, message, help, location: locationOf(place), excerpt: place.excerpt };
}

function formOf(root: Field): FormNode {
  let nodes = 0;
  function nodeOf(field: Field, isRequired: boolean, depth: number): FormNode {
    const control = controlOf(field);
    const [required, minimum, maximum] = ["required", "minimum", "maximum"].map((name) => field.keyword(name));
    const { widget } = control;
    const keys = widget === "list" ? ["0"] : widget === "record" ? field.keys : [];
    const isOpaque = depth > MAX_DEPTH || ++nodes > MAX_NODES || (widget === "record" && !keys.length);
    const child = (key: string): [string, FormNode] => [
      key,
      nodeOf(field.child(key), widget === "list" || (isArray(required) && required.includes(key)), depth + 1),
    ];
    return {
      ...control,
      ...(isOpaque && /^(list|record)$/.test(widget) && { widget: "any" }),
      isRequired: isRequired && !field.types.has("null"),
      ...(typeof minimum === "number" && { minimum }),
      ...(typeof maximum === "number" && { maximum }),
      children: isOpaque ? [] : keys.map(child),
    };
  }
  return nodeOf(root, true, 0);
}

function testsOf(rules: Ruleset, { tests = [] }: RulesetDocument<EmbeddedTest>, locate: Locate): TestView[] {
  const placeOf = (pointer: string): Place => locate({ severity: "error", code: "", message: "", pointer });
  return runSuite(rules, tests, placeOf, false).tests.map((result, index) => {
    const test = tests[index];
    const problems = result.failures.flatMap(({ differences }) => differences.map(differenceText));
    return {
      name: test.name,
      location: locationOf(result),
      problems: [...problems, ...(result.error ? [result.error] : [])].slice(0, MAX_PROBLEMS),
      example: "steps" in test ? undefined : { input: test.input, now: test.now, params: test.params },
    };
  });
}

export function outlineOf(rules: Ruleset, document: RulesetDocument, title: string, locate: Locate): Outline {
  const { program } = internalsOf(rules);
  const { model } = program;
  const root = new Field(model.input);
  root.learn(model);
  const form = formOf(root);
  // Nobody is asked for what only the rules fill.
  const isGiven = ([key]: [string, FormNode]): boolean => {
    const { derived, open, machine } = model.collections[key] ?? {};
    return !machine && (!derived || !!open);
  };
  const decisions = Object.values(model.decisions);
  const formulas = Object.values(model.formulas).filter(({ params }) => !params.length);
  return {
    title: document.name ?? title,
    description: document.description,
    form: { ...form, children: form.children.filter(isGiven) },
    params: [...new Set(decisions.flatMap(({ params = [] }) => params))],
    readsClock: readsClock(program),
    charted: [
      ...decisions.map(({ name }): Charted => ({ kind: "decision", name })),
      ...formulas.map(({ name }): Charted => ({ kind: "formula", name })),
    ],
    warnings: lint(rules, document).map((each) => noticeOf(locate(each))),
    tests: testsOf(rules, document, locate),
  };
}
