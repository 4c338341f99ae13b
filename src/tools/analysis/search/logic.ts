import type { Expression, Test } from "../../../language/model/model.js";

/** JsonLogic's comparisons: the operator for a path on the left, and for one on the right. */
const COMPARISONS = new Map([
  ["==", ["eq", "eq"]],
  ["===", ["eq", "eq"]],
  ["!=", ["ne", "ne"]],
  ["!==", ["ne", "ne"]],
  ["<", ["lt", "gt"]],
  ["<=", ["lte", "gte"]],
  [">", ["gt", "lt"]],
  [">=", ["gte", "lte"]],
  ["in", ["in", "has"]],
  ["starts_with", ["startsWith"]],
  ["ends_with", ["endsWith"]],
]);

/** A condition that is close enough to some JsonLogic to steer by, if there is one. */
export function testOfLogic(logic: Expression): Test | undefined {
  const compare = (left: Expression, op?: string, right?: Expression): Test | undefined =>
    left?.kind === "variable" && left.root !== null && op
      ? {
          kind: "compare",
          op,
          left: { ...left, reading: undefined, kind: "path", root: left.root },
          right,
          custom: false,
          at: "",
        }
      : undefined;
  const nested = (part: Expression): Test => ({ kind: "logic", logic: part, at: "" });
  if (logic.kind !== "operation") return compare(logic, "eq", { kind: "literal", literal: true });
  const { name, args } = logic;
  const [first, second, third] = args;
  if (name === "and" || name === "or") return { kind: name === "or" ? "any" : "all", parts: args.map(nested), at: "" };
  if (!first) return undefined;
  if (name === "!") return { kind: "not", body: nested(first), at: "" };
  if (name === "!!") return nested(first);
  if (name === "sem_ver" && second?.kind === "literal" && third?.kind === "literal") {
    return compare(first, "semver", { kind: "literal", literal: `${second.literal}${third.literal}` });
  }
  if (third && name.startsWith("<")) {
    return {
      kind: "all",
      parts: [args.slice(0, 2), args.slice(1)].map((pair) => nested({ ...logic, args: pair })),
      at: "",
    };
  }
  const [op, mirrored] = COMPARISONS.get(name) ?? [];
  return compare(first, op, second) ?? compare(second, mirrored, first);
}
