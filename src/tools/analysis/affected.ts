// Says who is affected by a change as a condition, where a short one is exact.

import { dayText, instantText } from "../../language/model/functions/times.js";
import { toNumber } from "../../language/values/fraction.js";
import { appendTo } from "../../language/values/maps.js";
import { DAY } from "../../language/values/zone.js";
import type { Assignment } from "./solver/assignment.js";
import { minus, over, plus, signOf } from "./solver/exact.js";
import { constant, type Linear, type Proposition } from "./solver/linear.js";
import { FALSE, TRUE } from "./solver/propositions.js";
import { solve } from "./solver/solve.js";
import { areEqual } from "./symbolic/equality.js";
import { Calendar } from "./symbolic/times.js";
import { dayAt, momentOfText, type Part, startOf } from "./symbolic/unknowns.js";
import { casesOf, known, TYPES, type Value } from "./symbolic/values.js";
import type { World } from "./symbolic/world.js";

const MAX_ALTERNATIVES = 8;
const MAX_CLAIMS = 300;
const MAX_LENGTH = 400;

/** One test of one value. */
interface Claim {
  subject: string;
  sign: string;
  operand?: string;
  holds: Proposition;
  /** It says only that the test is not true, as for a missing value. This is the stronger claim that it is false. */
  weakens?: Claim;
}

function withOpposite(own: Claim, opposite: Claim): Claim[] {
  return [
    own,
    opposite,
    { ...own, holds: -own.holds, weakens: opposite },
    { ...opposite, holds: -opposite.holds, weakens: own },
  ];
}

/** Takes the claims at each edge, in rising order. The strongest are then the first to be dropped. */
function strongestFirst(edges: Claim[][]): Claim[] {
  return [0, 1, 3, 2].flatMap((kind) => (kind % 3 ? edges.toReversed() : edges).flatMap((four) => four[kind] ?? []));
}

function claimsOnSum(
  world: World,
  subject: string,
  { when, sum }: { when: Proposition; sum: Linear },
  { atoms }: Assignment,
): Claim[] {
  if (!sum.terms.length) return [];
  const { variable, factor, offset } = world.standardized(sum);
  if (signOf(factor) < 0) return [];
  const pairs = (atoms.get(variable) ?? []).map(({ bound, isStrict: given }) => {
    const isStrict = given || variable.isInteger;
    const edge = toNumber(over(minus(variable.isInteger ? plus(bound, 1) : bound, offset), factor)) as number;
    const below = world.bounded(variable, bound, given);
    // Many edges may part the same integers, and the shortest reads best.
    const short = Array.from({ length: 15 }, (_, digits) => +edge.toPrecision(digits + 1)).find(
      (each) => world.atMost(sum, constant(each), isStrict) === below,
    );
    const operand = subject === "$now" ? JSON.stringify(new Date(edge)) : `${Number.isInteger(edge) ? edge : short}`;
    const claim = (sign: string, holds: Proposition): Claim => ({
      subject,
      sign,
      operand,
      holds: world.and(when, holds),
    });
    return operand === "undefined"
      ? []
      : withOpposite(claim(isStrict ? "<" : "<=", below), claim(isStrict ? ">=" : ">", -below));
  });
  return strongestFirst(pairs);
}

function claimsOnTime(world: World, subject: string, part: Part, { atoms }: Assignment): Claim[] {
  const pairs = [...part.moments].flatMap(([zone, moment]) =>
    (atoms.get(moment.instant.terms[0][0]) ?? []).flatMap(({ bound }) => {
      const edge = (bound as number) + 1;
      const day = dayAt(edge, zone);
      // The ends of time and of a day bound every instant.
      const text =
        edge === 0 || edge === DAY / 1000 ? null : startOf(day, zone) === edge ? dayText(day) : instantText(edge);
      if (!text) return [];
      const { isDefined, holds } = new Calendar(world, zone).isEarlier(moment, momentOfText(text, zone));
      const claim = (sign: string, answer: Proposition): Claim => ({
        subject,
        sign,
        operand: JSON.stringify(text),
        holds: world.all([part.hasType(TYPES.string), isDefined, answer]),
      });
      return [withOpposite(claim("<", holds), claim(">=", -holds))];
    }),
  );
  return strongestFirst(pairs);
}

function claimsOn(world: World, subject: string, value: Value, mentioned: Assignment): Claim[] {
  const part = world.partOf(value);
  const isMentioned = (proposition: Proposition): boolean => {
    const node = world.nodes[Math.abs(proposition)];
    return Array.isArray(node) ? node.every(isMentioned) : !!mentioned.atoms.get(node.variable)?.includes(node);
  };
  const claim = (sign: string, holds: Proposition, operand?: string): Claim => ({ subject, sign, operand, holds });
  const texts = (part ? world.texts : []).flatMap((text) => {
    const equals = areEqual(world, value, known(text));
    const differs = world.and(world.whenAny(casesOf(value, "string")), -equals);
    return isMentioned(equals)
      ? [withOpposite(claim("==", equals, JSON.stringify(text)), claim("!=", differs, JSON.stringify(text)))]
      : [];
  });
  const truths = withOpposite(claim("", world.is(value, true)), claim("not", world.is(value, false)));
  const presence = [claim("is missing", -world.isPresent(value)), claim("is not missing", world.isPresent(value))];
  return [
    ...claimsOnSum(world, subject, world.numeric(value), mentioned),
    ...(part ? claimsOnTime(world, subject, part, mentioned) : []),
    ...[0, 1, 3, 2].flatMap((kind) => texts.map((four) => four[kind])),
    ...(truths.slice(0, 2).some(({ holds }) => holds !== FALSE && isMentioned(holds)) ? truths : []),
    ...(part && mentioned.atoms.has(part.type) ? presence : []),
  ];
}

function claimText({ subject, sign, operand, weakens }: Claim): string {
  const test = sign === "not" ? `not ${subject}` : [subject, sign, operand].filter(Boolean).join(" ");
  return weakens ? `${test === subject ? test : `(${test})`} is not true` : test;
}

function subjectText(claims: Claim[]): string {
  const [low, high] = [/^>/, /^</].map((sign) => claims.find((claim) => !claim.weakens && sign.test(claim.sign)));
  if (!low || !high || claims.length > 2) return claims.map(claimText).join(" and ");
  return low.operand === high.operand
    ? `${low.subject} == ${low.operand}`
    : `${low.operand} ${low.sign.replace(">", "<")} ${claimText(high)}`;
}

function conditionText(alternatives: Claim[][], subjects: string[]): string {
  // Alternatives that differ only in what their first text equals become one.
  const isChoice = ({ sign, weakens }: Claim): boolean => sign === "==" && !weakens;
  const groups = new Map<string, Claim[][]>();
  for (const claims of alternatives) {
    const choice = claims.find(isChoice);
    appendTo(groups, `${choice?.subject} ${claims.map((claim) => claim !== choice && claim.holds)}`, claims);
  }
  const texts = [...groups.values()].map((group) => {
    const choices = group.map((claims) => claims.find(isChoice));
    const claims = group[0].map((claim) =>
      claim === choices[0] && group[1]
        ? { ...claim, sign: "in", operand: `[${choices.map((each) => each?.operand).join(", ")}]` }
        : claim,
    );
    return subjects
      .map((subject) => subjectText(claims.filter((claim) => claim.subject === subject)))
      .filter(Boolean)
      .join(" and ");
  });
  return texts.map((text) => (texts[1] && text.includes(" and ") ? `(${text})` : text)).join(" or ") || "true";
}

/** A formula that is true exactly for the inputs of a domain that satisfy a proposition. Throws OutOfReach. */
export function conditionFor(world: World, domain: Proposition, wanted: Proposition): string | undefined {
  const find = (...parts: Proposition[]): Assignment | null => solve(world, world.all(parts), world.budget);
  const mentioned = find(wanted);
  if (!mentioned || world.texts.length * world.named.size > MAX_CLAIMS * 100) return undefined;
  // What is worked out from the input is dropped before the input itself.
  const named = [...world.named].sort(([, a], [, b]) => +!!world.partOf(a) - +!!world.partOf(b));
  const all = [
    ...named.flatMap(([subject, value]) => claimsOn(world, subject, value, mentioned)),
    ...claimsOnSum(world, "$now", { when: TRUE, sum: world.now }, mentioned),
  ];
  if (all.length > MAX_CLAIMS) return undefined;
  const together = (claims: Claim[]): Proposition => world.all(claims.map(({ holds }) => holds));
  const suffices = (claims: Claim[]): boolean => !find(domain, together(claims), -wanted);
  const needed = (claims: Claim[]): Claim[] =>
    claims.reduce((kept, claim) => {
      const others = kept.filter((each) => each !== claim);
      return suffices(others) ? others : kept;
    }, claims);
  const alternatives: Claim[][] = [];
  while (alternatives.length <= MAX_ALTERNATIVES) {
    const solution = find(domain, wanted, ...alternatives.map((claims) => -together(claims)));
    if (!solution) {
      const text = conditionText(alternatives, [...world.named.keys(), "$now"]);
      return text.length > MAX_LENGTH ? undefined : text;
    }
    const claims = all.filter(({ holds }) => solution.holds(holds));
    if (!suffices(claims)) return undefined;
    const widest = needed(claims);
    const isStronger = ({ weakens }: Claim): boolean => !!weakens && !find(domain, together(widest), -weakens.holds);
    alternatives.push(needed(widest.map((claim) => (isStronger(claim) ? (claim.weakens as Claim) : claim))));
  }
  return undefined;
}
