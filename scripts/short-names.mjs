// Gives internal properties short names. Names that never meet on one object share theirs, which compresses better.
import ts from "typescript";

/** In the order in which a minifier uses them for variables. */
const LETTERS = [..."etnsriloauhcdfpmgbwyvkOjSTMAxNEIRCLzFPBDWqUKVJHGZXYQ"];
const SHORT_NAMES = [...LETTERS, ...LETTERS.flatMap((last) => LETTERS.map((first) => first + last))];

/** Finds, from the types of a program, which properties must not share a name. */
export class Meetings {
  #keysByType = new Map();
  /** The properties of each type, with those of any type that its values are seen as. */
  #groups = new Map();
  /** These may be looked for on an object that lacks them, or be spread over, so they can meet any other. */
  #loners = new Set();

  constructor(checker) {
    this.checker = checker;
  }

  #keysOf(type) {
    if (!this.#keysByType.has(type)) {
      const base = this.checker.getBaseConstraintOfType(type) ?? type;
      const keys = base.isUnion()
        ? base.types.flatMap((part) => this.#keysOf(part))
        : base.getProperties().map(({ name }) => name);
      this.#keysByType.set(type, keys);
    }
    return this.#keysByType.get(type);
  }

  #group(own, seenAs) {
    const key = `${own.id} ${seenAs?.id}`;
    if (!this.#groups.has(key))
      this.#groups.set(
        key,
        [own, seenAs ?? own].flatMap((type) => this.#keysOf(type)),
      );
  }

  note(node) {
    const { checker } = this;
    const typeOf = (each) => checker.getTypeAtLocation(each);
    if (ts.isAsExpression(node)) {
      this.#group(typeOf(node), typeOf(node.expression));
      const { questionDotToken, name } = node.parent.parent;
      if (questionDotToken && name && typeOf(node.expression).flags & ts.TypeFlags.Unknown) this.#loners.add(name.text);
    }
    if (ts.isExpression(node)) this.#group(typeOf(node), checker.getContextualType(node));
    if (ts.isClassDeclaration(node)) this.#group(typeOf(node));
    if (node.questionToken && node.name && (!ts.isParameter(node) || node.modifiers)) this.#loners.add(node.name.text);
    if (ts.isObjectLiteralExpression(node)) {
      const lastSpread = node.properties.findLastIndex(ts.isSpreadAssignment);
      for (const { name } of node.properties.slice(0, Math.max(lastSpread, 0))) this.#loners.add(name?.text);
    }
  }

  /** For each of some names, all the properties that it can meet. */
  among(names) {
    const loners = names.filter((name) => this.#loners.has(name));
    const met = new Map(names.map((name) => [name, new Set(this.#loners.has(name) ? names : loners)]));
    for (const group of this.#groups.values()) {
      for (const name of new Set(group)) if (met.has(name)) for (const other of group) met.get(name).add(other);
    }
    for (const [name, others] of met) others.delete(name);
    return met;
  }
}

/** The earlier a name comes, the commoner a letter it gets. */
export function shorten(met) {
  const shortNames = new Map();
  for (const [name, others] of met) {
    const taken = new Set([...others].map((other) => shortNames.get(other) ?? other));
    shortNames.set(
      name,
      SHORT_NAMES.find((short) => !taken.has(short)),
    );
  }
  return shortNames;
}

/** The names whose short name is that of a property which they can meet. */
export function clashesIn(shortNames, met) {
  const clashes = ([name, others]) =>
    [...others].some((other) => (shortNames.get(other) ?? other) === shortNames.get(name));
  return [...met].filter(clashes).map(([name]) => name);
}
