import jsonLogic from "json-logic-js";
import { TEMPLATE } from "./scope.js";
import { isObject, own, steps } from "./values.js";

const ITERATORS = ["map", "filter", "reduce", "all", "some", "none"];

/** The names that a condition binds for what follows it, in order. */
export function namesOf(condition) {
  if (Array.isArray(condition)) return condition.flatMap(namesOf);
  if (!isObject(condition)) return [];
  if (condition.all) return namesOf(condition.all);
  if (condition.union) {
    const [first = [], ...others] = condition.union.map(namesOf);
    return first.filter((name) => others.every((names) => names.includes(name)));
  }
  if (condition.aggregate) return [...Object.keys(condition.groupBy ?? {}), condition.as];
  if (condition.let) return [condition.let];
  return condition.match && condition.as ? [condition.as] : [];
}

/** A condition and all that are written inside it. */
function flatten(condition) {
  if (typeof condition === "string") return [{ formula: condition }];
  if (Array.isArray(condition)) return condition.flatMap(flatten);
  if (!isObject(condition)) return [];
  const { all, any, union, not, exists, where, must, over } = condition;
  return [condition, ...flatten([all, any, union, not, exists, where, must, over])];
}

function logicPaths(logic) {
  if (Array.isArray(logic)) return logic.flatMap(logicPaths);
  if (!jsonLogic.is_logic(logic)) return [];
  const [[name, written]] = Object.entries(logic);
  const operands = [written].flat().filter((_, index) => index !== 1 || !ITERATORS.includes(name));
  const paths = { var: operands.slice(0, 1), missing: operands.flat(), missing_some: operands[1] }[name] ?? [];
  return [...paths, ...logicPaths(operands)];
}

/** All that looks like a path. Words and the names of functions come too, and do no harm. */
const formulaPaths = (formula = "") => `${formula}`.replace(/'[^']*'/g, "").match(/\$?[a-z][\w.]*(?![\w.:])/gi) ?? [];

function valuePaths(value) {
  if (typeof value === "string") return [...value.matchAll(TEMPLATE)].map((found) => found[1]);
  if (typeof value !== "object" || value === null || "$literal" in value) return [];
  if ("$formula" in value) return formulaPaths(value.$formula);
  return "$logic" in value ? logicPaths(value.$logic) : Object.values(value).flatMap(valuePaths);
}

/** The steps of those paths that start in the input. No rule can read a key that it also binds as a name. */
function inputPaths(paths, parts) {
  const bound = parts.flatMap((part) => [part.as, part.let, ...Object.keys(part.groupBy ?? {})]);
  return paths
    .filter((path) => typeof path === "string")
    .map(steps)
    .filter(([root]) => root && !root.startsWith("$") && !bound.includes(root));
}

/** The top-level keys that a condition and a value read, named conditions included. */
export function keysRead(document, condition, result) {
  const parts = flatten(condition);
  const paths = parts.flatMap((part) => [
    ...[part.fact, part.by, part.match, part.every],
    ...logicPaths(part.logic),
    ...formulaPaths(part.formula),
    ...valuePaths([part.value, part.with, part.params, part.of, part.pick, part.groupBy, part.rollout]),
  ]);
  const everyPath = [...paths, ...valuePaths(result)];
  const roots = inputPaths(everyPath, parts).map(([root]) => root);
  const refs = [...parts.map(({ ref }) => ref), ...everyPath.map((path) => /^\$condition\.(\w+)/.exec(path)?.[1])];
  return [
    ...roots,
    ...roots.flatMap((root) => keysRead(document, own(document.formulas, root))),
    ...refs.flatMap((ref) => (ref ? keysRead(document, document.conditions[ref]) : [])),
  ];
}

/** The rules of a decision that have a result, each with its parents' conditions. */
export function leavesOf(rules, parent = { when: [], position: [], enabled: true }) {
  return rules.flatMap((rule, index) => {
    const position = [...parent.position, index];
    const enabled = parent.enabled && rule.enabled !== false;
    const leaf = { id: position.join("."), ...rule, when: [...parent.when, rule.when ?? true], position, enabled };
    return rule.rules ? leavesOf(rule.rules, leaf) : [leaf];
  });
}

function collectionsMatched(condition) {
  const parts = flatten(condition);
  const sources = parts.map((part) => part.match ?? part.every);
  return inputPaths(sources, parts).flatMap((path) => (path.length === 1 ? path : []));
}

/** The collections whose facts a match of the condition can bind. */
function collectionsBound(condition, names = namesOf(condition)) {
  if (Array.isArray(condition)) return condition.flatMap((part) => collectionsBound(part, names));
  if (condition?.all || condition?.union) {
    const kept = namesOf(condition).filter((name) => names.includes(name));
    return collectionsBound(condition.all ?? condition.union, kept);
  }
  return condition?.match && names.includes(condition.as) ? [condition.match] : [];
}

/** The transitions and entries inside a machine or a state, each as a rule. */
function partsOf({ states = {}, entry = [], on = [], after = [] }) {
  const parts = [{ then: entry }, ...on, after].flat().map((part) => ({ then: [], ...part }));
  return [...parts, ...Object.values(states).flatMap(partsOf)];
}

function keysWritten({ when, derive = {}, then }, collections) {
  const consumed = then ? collectionsBound(when).filter((name) => own(collections, name)?.consume) : [];
  const sourceOf = (name) => flatten(when).findLast((part) => part.match && part.as === name).match;
  const keysOf = ({ insert, assign, update, retract }) =>
    insert ?? assign ?? (update || retract ? sourceOf(update ?? retract) : []);
  return [...Object.keys(derive), ...(then ?? []).flatMap(keysOf), ...consumed];
}

/** Whether a derivation can read what another makes. It cannot where each of its reads demands another `p`. */
function feedsOn({ when, reads }, { into, value }) {
  const isFixed = (text) => typeof text === "string" && !text.includes("{{");
  const isApart = (part) =>
    (part.match ?? part.every) === into && isFixed(part.with?.p) && isFixed(value?.p) && part.with.p !== value.p;
  return reads.filter((key) => key === into).length > flatten(when).filter(isApart).length;
}

/** Sets of derivations to run to their end in turn. Each has all that its members feed on, and comes after its parts. */
export function layersOf(cycle) {
  const layers = cycle.map((derivation) => {
    const found = new Set([derivation]);
    for (const each of found) for (const other of cycle) if (feedsOn(each, other)) found.add(other);
    return cycle.filter((each) => found.has(each));
  });
  const distinct = new Map(layers.map((layer) => [layer.map((each) => cycle.indexOf(each)).join(), layer]));
  return [...distinct.values()].sort((left, right) => left.length - right.length);
}

/** What has to be known about a document before any input is seen. */
export function outline(document) {
  const { rules = [], conditions = {}, decisions = {}, collections = {}, machines = {} } = document;
  const charts = Object.entries(machines).map(([id, machine]) => ({ id, machine }));
  const machineKeys = charts.flatMap(({ id, machine }) => [id, machine.events]);
  const everyRule = [...rules, ...Object.values(machines).flatMap(partsOf)];
  const whens = [
    ...Object.values(conditions),
    ...everyRule.map(({ when }) => when),
    ...Object.values(decisions).flatMap((decision) => leavesOf(decision.rules ?? [decision]).map(({ when }) => when)),
  ];
  const derived = new Set(rules.flatMap(({ derive = {} }) => Object.keys(derive)));
  const inserted = everyRule.flatMap(({ then = [] }) => then.flatMap(({ insert }) => insert ?? []));
  const enabled = rules.filter((rule) => rule.enabled !== false);
  const derivations = enabled.flatMap(({ id, when, derive = {} }) =>
    Object.entries(derive).map(([into, value]) => ({ id, when, into, value, reads: keysRead(document, when, value) })),
  );
  function sourcesOf(collection) {
    const found = new Set([collection]);
    for (const key of found) {
      for (const { reads } of derivations.filter(({ into }) => into === key)) for (const read of reads) found.add(read);
    }
    return found;
  }
  const cycleOf = (collection) =>
    derivations.filter(({ into }) => sourcesOf(collection).has(into) && sourcesOf(into).has(collection));
  return {
    derived,
    collections: new Set([
      ...whens.flatMap(collectionsMatched),
      ...derived,
      ...inserted,
      ...Object.keys(collections),
      ...machineKeys,
    ]),
    written: new Set([...everyRule.flatMap((rule) => keysWritten(rule, collections)), ...machineKeys]),
    previous: [...JSON.stringify(document).matchAll(/\$previous\.(\w+)/g)].map(([, key]) => key),
    agenda: [...enabled.filter(({ then }) => then), ...charts].sort(
      (left, right) => (right.priority ?? 0) - (left.priority ?? 0),
    ),
    /** For each derived collection, the derivations into it and into those that are recursive with it. */
    cycles: new Map([...derived].map((collection) => [collection, cycleOf(collection)])),
  };
}
