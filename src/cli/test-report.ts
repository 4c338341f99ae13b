import { printable } from "../tools/describe/text.js";
import { formatExplanation } from "../tools/explain/format.js";
import type { Mutation, Survivor } from "../tools/mutate/index.js";
import { differenceText } from "../tools/test/differences.js";
import type { Failure } from "../tools/test/run.js";
import { locationOf, type Place, type SuiteResult } from "../tools/test/suite.js";
import { colorsFor } from "./report.js";

type PlacedMutation = Omit<Mutation, "unnoticed"> & { unnoticed: (Survivor & Place)[] };

export interface TestReport {
  passed: number;
  failed: number;
  rulesets: ({ path: string; mutation?: PlacedMutation } & SuiteResult)[];
}

const MAX_DIFFERENCES_SHOWN = 20;

const colors = colorsFor(process.stdout);
const at = (place: Place): string => printable(locationOf(place));

function failureLines({ differences, explanations }: Failure): string[] {
  const lines = differences.slice(0, MAX_DIFFERENCES_SHOWN).map((difference) => printable(differenceText(difference)));
  if (differences.length > lines.length) lines.push(`and ${differences.length - lines.length} more differences`);
  return [...lines, ...explanations.flatMap((each) => ["", ...formatExplanation(each).split("\n")]), ""];
}

function testLines(test: SuiteResult["tests"][number]): string[] {
  const { name, passed, failures, error } = test;
  if (passed) return [`  ${colors.green("✓")} ${printable(name)}`];
  const details = [...failures.flatMap(failureLines), ...(error ? [`error: ${printable(error)}`] : [])];
  return [`  ${colors.red("✗")} ${printable(name)}  (${at(test)})`, ...details.map((line) => line && `      ${line}`)];
}

function coverageLines({ total, unmatched }: NonNullable<SuiteResult["coverage"]>): string[] {
  return [
    `  Tests matched ${total - unmatched.length} of ${total} rules.${unmatched.length ? " No test matched:" : ""}`,
    ...unmatched.map((each) => {
      const { rule, decision, machine } = each;
      const owner = decision ?? machine;
      const text = `${machine === undefined ? "rule" : "transition"} ${rule}${owner === undefined ? "" : ` of ${owner}`}`;
      return `    ${at(each)}: ${printable(text)}`;
    }),
  ];
}

function mutationLines({ noticed, harmless, untried, unnoticed }: PlacedMutation): string[] {
  const notes = [
    harmless && `${harmless} more are proved to make no difference.`,
    untried && `${untried} more were not tried.`,
    unnoticed.length && "No test noticed:",
  ];
  return [
    [`  Tests noticed ${noticed} of ${noticed + unnoticed.length} small changes.`, ...notes].filter(Boolean).join(" "),
    ...unnoticed.flatMap((each) => [
      `    ${at(each)}: ${printable(`${each.from} → ${each.to}`)}`,
      `      ${each.test ? printable(JSON.stringify(each.test)) : "No test was found that would, but it is not proved that there is none."}`,
    ]),
  ];
}

export function formatTestReport({ passed, failed, rulesets }: TestReport): string {
  const lines = rulesets.flatMap(({ path, tests, coverage, mutation }) => [
    printable(path),
    ...(tests.length ? tests.flatMap(testLines) : ["  no tests"]),
    ...(coverage ? coverageLines(coverage) : []),
    ...(mutation ? mutationLines(mutation) : []),
  ]);
  return [...lines, `${passed} passed, ${failed} failed`].join("\n");
}
