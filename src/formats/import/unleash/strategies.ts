import type { Condition } from "../../../language/model/document.js";
import { quote } from "../../../language/values/suggest.js";
import { anyOf, onAny } from "../flags/combine.js";
import type { Conversion } from "../flags/convert.js";
import type { Part } from "../flags/part.js";
import { inRanges } from "./constraints.js";
import type { Context } from "./context.js";

type Strategy = (parameters: Part, context: Context, conversion: Conversion) => Condition;

/** What is no number admits nobody. */
function percentIn(part: Part): number {
  if (part.json && typeof part.json === "object") part.expected("a percentage");
  return Math.min(Number(part.json) || 0, 100);
}

function listIn(part: Part): string[] {
  const text = part.text("");
  return text ? text.split(",").map((member, at, all) => trimmedInside(member, at > 0, at < all.length - 1)) : [];
}

/** Unleash drops the spaces around commas, and not those at the ends of the list. */
function trimmedInside(member: string, followsComma: boolean, precedesComma: boolean): string {
  const rest = followsComma ? member.trimStart() : member;
  return precedesComma ? rest.trimEnd() : rest;
}

function rollout(percent: number, by: string, parameters: Part): Condition {
  return percent >= 1 && { rollout: percent, by, salt: parameters.field("groupId").text(""), scheme: "unleash" };
}

function atRandom(percent: number, where: Part): Condition {
  if (percent < 1 || percent === 100) return percent === 100;
  return where.refuse("A random rollout gives a user a new answer each time.", "Give it a stickiness, such as userId.");
}

const flexibleRollout: Strategy = (parameters, context, { differs }) => {
  const percent = percentIn(parameters.field("rollout"));
  const written = parameters.field("stickiness");
  const stickiness = written.text("default");
  if (stickiness === "random") return atRandom(percent, written);
  if (stickiness !== "default") return rollout(percent, context.field(stickiness), parameters);
  if (percent < 1 || percent === 100) return percent === 100;
  differs(written, "With no userId and no sessionId, Unleash draws at random, and this rollout is false.");
  return rollout(percent, context.rolloutKey(), parameters);
};

const remoteAddress: Strategy = (parameters) => {
  const listed = listIn(parameters.field("IPs"));
  const ranges = listed.filter((entry) => entry.includes("/") && !entry.includes(":"));
  const addresses = listed.filter((entry) => !ranges.includes(entry));
  return anyOf([onAny("remoteAddress", "in", addresses), inRanges("remoteAddress", ranges)]);
};

const STRATEGIES: Record<string, Strategy> = {
  default: () => true,
  flexibleRollout,
  remoteAddress,
  userWithId: (parameters) => onAny("userId", "in", listIn(parameters.field("userIds"))),
  gradualRolloutUserId: (parameters) => rollout(percentIn(parameters.field("percentage")), "userId", parameters),
  gradualRolloutSessionId: (parameters) => rollout(percentIn(parameters.field("percentage")), "sessionId", parameters),
  gradualRolloutRandom: (parameters) => atRandom(percentIn(parameters.field("percentage")), parameters),
};

/** Holds where a strategy admits a user, its constraints and segments aside. */
export function admissionOf(strategy: Part, context: Context, conversion: Conversion): Condition {
  const written = strategy.field("name");
  const name = written.text();
  if (Object.hasOwn(STRATEGIES, name)) return STRATEGIES[name](strategy.field("parameters"), context, conversion);
  const reason = name === "applicationHostname" ? "reads the name of the machine" : "is code in your application";
  return written.refuse(`The strategy ${quote(name)} ${reason}.`, "Replace it with a constraint on the context.");
}
