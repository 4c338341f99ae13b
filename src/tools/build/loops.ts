// Prints a plan of loops as statements. It mirrors engine/scan/scanner.ts, with a variable for each bound name.

import { endsOf } from "../../engine/evaluate/join-keys.js";
import type { Program } from "../../engine/evaluate/program.js";
import type { Goal, Loop, LoopGroup, LoopStep } from "../../engine/plan/loops.js";
import { allOf } from "../../engine/plan/patterns.js";
import type { ReteMatcher } from "../../engine/rete/matcher.js";
import { SHORT_LIST } from "../../engine/scan/select.js";
import type { DecisionModel, Test } from "../../language/model/model.js";
import { lazy } from "../../language/values/maps.js";
import { writeExpression } from "./expressions.js";
import { block, type Code, json, member } from "./syntax.js";
import { writeTest } from "./tests.js";
import type { Unit } from "./unit.js";

/** Writes what follows a step, where the names bound so far are in scope. */
type Onward = () => Code[];

/** Whether each rule of a decision is a tree, or has loops. */
export function hasLoopsThroughout({ name, branches }: DecisionModel, program: Program): boolean {
  if (!program.reads(branches).patterns) return true;
  const matcher = program.matcher as ReteMatcher;
  return [...matcher.routes(name).keys()].every((branch) => branch.children || matcher.loopsOf(branch, name));
}

/** The state for one rule's loops, which they know as `pass`. */
export function writePass(rule: string, unit: Unit): Code {
  return unit.call("passOf", unit.call("keptIn", unit.frame()), unit.limits(), json(rule));
}

/** The goal with its derivations as functions. */
export function writeDemand(goal: Goal, unit: Unit): Code {
  const known = unit.goals.get(goal);
  if (known) return known;
  const name = unit.name("goal");
  unit.goals.set(goal, name);
  const derivations = goal.derivations().map(({ loops, ...derivation }) => {
    const given = derivation.takes.map(() => unit.name("given"));
    const write = (): Code[] => [
      `const [${given.join(", ")}] = frame.slots;`,
      ...unit.withSlots(given, () => writeLoops(loops, unit, () => [])),
    ];
    const declared = unit.declare(unit.name("derive"), ["pass"], write, derivation.rule);
    return `{ ...${json(derivation)}, run: (frame, pass) => ${declared.name}(frame.input, frame, pass) }`;
  });
  const { collection, place, open } = goal;
  unit.declarations.push(
    `const ${name}_rules = [${derivations.join(", ")}];`,
    `const ${name} = { ...${json({ collection, place, open })}, derivations: () => ${name}_rules };`,
  );
  return name;
}

class LoopWriter {
  /** By slot, where each name's fact stands in its list. */
  #ordinals: Code[] = [];

  constructor(readonly unit: Unit) {}

  #binding(names: Code[], ordinal: Code, write: Onward): Code[] {
    const { unit } = this;
    const outer = this.#ordinals;
    this.#ordinals = [...unit.slots.map((_, slot) => outer[slot] ?? "0"), ...names.map(() => ordinal)];
    const lines = unit.withSlots([...unit.slots, ...names], write);
    this.#ordinals = outer;
    return lines;
  }

  #when(tests: Test[], body: Code[]): Code[] {
    return tests.length ? [block(`if (${writeTest(allOf(tests), this.unit)})`, body)] : body;
  }

  steps([step, ...rest]: LoopStep[], end: Onward): Code[] {
    const { unit } = this;
    const onward = (): Code[] => this.steps(rest, end);
    if (!step) return end();
    if (step.kind === "group") return this.#group(step, onward);
    if ("source" in step) return this.#loop(step, onward);
    if (step.kind === "filter") return this.#when(step.tests, onward());
    const value = writeExpression(step.value, unit);
    if (step.kind === "derive") return [`pass.kept[${step.place}].add(frame, pass, ${value});`];
    const name = unit.name("bound");
    return [`const ${name} = ${value};`, ...this.#binding([name], "0", onward)];
  }

  #key({ keys }: Loop, side: "own" | "other"): Code {
    const { unit } = this;
    const parts = keys.map(({ loose, ignoreCase, [side]: expression }) => {
      const value = writeExpression(expression, unit);
      return unit.call("joinKey", ignoreCase ? unit.call("lowerCase", value) : value, json(loose));
    });
    return parts.length === 1 ? parts[0] : parts.reduce((whole, part) => unit.call("extendedKey", whole, part), '""');
  }

  #interval({ range = {} }: Loop, side: "own" | "other"): Code {
    const { unit } = this;
    const ends = endsOf(range, side).map((end, index) =>
      unit.call("edgeOf", end ? writeExpression(end, unit) : "undefined", index ? "1" : "-1"),
    );
    return `[${ends.join(", ")}]`;
  }

  /** Declares a function of a member, which reads no other name. */
  #ofMember(word: string, { slot }: Loop, write: () => Code): Code {
    const { unit } = this;
    const body = unit.withSlots(Array(slot + 1).fill("member"), write);
    return unit.late(word, `(member, frame) => { const { input } = frame; let value, holder; return ${body}; }`);
  }

  #loop(loop: Loop, onward: Onward): Code[] {
    const { unit } = this;
    const { kind, source, keys, filters, tests, range, places, demand } = loop;
    const [member, list, key, positions, index, position] = [
      "member",
      "list",
      "key",
      "positions",
      "index",
      "position",
    ].map((word) => unit.name(word));
    const isHashed = keys.length > 0 || filters.length > 0 || !!range;
    const ownKey = (): Code =>
      filters.length
        ? `${writeTest(allOf(filters), unit)} ? ${this.#key(loop, "own")} : undefined`
        : this.#key(loop, "own");
    const keyOf = (name: Code): Code => unit.withSlots(Array(loop.slot + 1).fill(name), ownKey);
    const keyOfMember = lazy(() => this.#ofMember("keyOf", loop, ownKey));
    const relation =
      demand &&
      unit.call(
        "demand",
        unit.frame(),
        "pass",
        writeDemand(demand.goal, unit),
        `[${demand.values.map((value) => writeExpression(value, unit)).join(", ")}]`,
        json(demand.waits),
      );
    const body = (ordinal: Code, then: Onward): Code[] =>
      this.#binding([member], ordinal, () => this.#when(tests, [`${unit.call("countMatch", "pass")};`, ...then()]));
    const keyed = (lines: Code[]): Code[] => [
      `const ${key} = ${this.#key(loop, "other")};`,
      block(`if (${key} !== undefined)`, lines),
    ];
    if (demand?.waits) {
      return keyed([
        block(
          `${relation}.follow(frame, pass, ${places[1]}, ${key}, ${keyOfMember()}, (${member}) =>`,
          ["let value, holder;", ...body("0", onward)],
          ");",
        ),
      ]);
    }

    const found = unit.name("found");
    const start = relation
      ? `const { facts: ${list}, stated: ${list}_stated } = ${relation};`
      : typeof source === "string"
        ? `const ${list} = pass.kept[${places[0]}] ?? ${unit.call("statedFacts", unit.frame(), "pass", `${places[0]}`, json(source))};`
        : `const ${list} = ${unit.call("membersOf", writeExpression(source, unit))};`;
    const ordinal = relation ? `Math.min(${position}, ${list}_stated)` : position;
    const inner = [
      `const ${position} = ${isHashed ? `${positions} ? ${positions}[${index}] : ${index}` : index};`,
      `const ${member} = ${unit.call("held", `${list}[${position}]`)};`,
      ...(isHashed ? [`if (!${positions} && (${keyOf(member)}) !== ${key}) continue;`] : []),
      ...body(ordinal, kind === "join" ? onward : () => [`${found} = true;`, "break;"]),
    ];
    const length = isHashed ? `(${positions} || ${list}).length` : `${list}.length`;
    const search = [
      block(`for (let ${index} = 0, ${index}_end = ${length}; ${index} < ${index}_end; ${index}++)`, inner),
    ];
    if (range) {
      const intervalOf = this.#ofMember("intervalOf", loop, () => this.#interval(loop, "own"));
      const accepts =
        kind === "join" ? [] : this.#binding([member], "0", () => [`(${member}) => ${writeTest(allOf(tests), unit)}`]);
      const narrowed = unit.call(
        "narrow",
        "frame",
        "pass",
        `${places[2]}`,
        list,
        positions,
        intervalOf,
        this.#interval(loop, "other"),
        ...accepts,
      );
      search.unshift(`${positions} &&= ${narrowed};`);
    }
    if (isHashed)
      search.unshift(
        `let ${positions} = ${list}.length > ${SHORT_LIST} && ${unit.call("select", unit.frame(), "pass", `${places[1]}`, list, key, keyOfMember())};`,
      );
    const lines = [start, ...(isHashed ? keyed(search) : search)];
    return kind === "join"
      ? lines
      : [`let ${found} = false;`, ...lines, block(`if (${kind === "not" ? "!" : ""}${found})`, onward())];
  }

  /** Statements that put a group's rows into a variable. */
  #rows({ fold, branches, binds, slots, sorts, aggregate }: LoopGroup, target: Code): Code[] {
    const { unit } = this;
    const [some, none] = fold === "not" ? ["[]", "[[]]"] : ["[[]]", "[]"];
    if (!binds) {
      const label = unit.name("search");
      const searches = branches.flatMap((loops) =>
        this.steps(loops, () => [`${target} = ${some};`, `break ${label};`]),
      );
      return [block(`${label}:`, [...searches, `${target} = ${none};`])];
    }
    const rows = unit.name("rows");
    if (aggregate) {
      const { custom, fold: name, groups, of, pick } = aggregate;
      const aggregator = custom
        ? unit.call("customAggregator", member(`${unit.settings()}.aggregators`, name))
        : unit.entry("aggregates", name);
      const add = (): Code[] => {
        const values = groups.length
          ? `[${groups.map((group) => writeExpression(group, unit)).join(", ")}]`
          : "undefined";
        return [
          `${rows}.add(pass, ${values}, ${of ? writeExpression(of, unit) : "true"}, ${pick ? writeExpression(pick, unit) : "undefined"});`,
        ];
      };
      const start = `const ${rows} = new ${unit.call("Aggregation", aggregator, json(groups.length > 0))};`;
      return [start, ...this.steps(branches[0], add), `${target} = ${rows}.rows();`];
    }
    const add = (): Code[] => {
      const row = [
        ...slots.map((slot) => unit.slots[slot]),
        ...(sorts ? slots.map((slot) => this.#ordinals[slot]) : []),
      ];
      return [`${rows}.push([${row.join(", ")}]);`];
    };
    const result = sorts
      ? unit.call("sortRows", rows, `${binds}`)
      : fold === "optional"
        ? `${rows}.length ? ${rows} : [[null]]`
        : rows;
    return [`const ${rows} = [];`, ...this.steps(branches[0], add), `${target} = ${result};`];
  }

  #group(group: LoopGroup, onward: Onward): Code[] {
    const { unit } = this;
    const { place, inputs, params, binds } = group;
    const [argument, rows, index] = ["params", "rows", "index"].map((word) => unit.name(word));
    const slots = params ? [argument] : unit.slots;
    const find = unit.withSlots(slots, () => this.#rows(group, rows));
    const [table, key] = [`${rows}_table`, `${rows}_key`];
    const found =
      place === undefined
        ? [`let ${rows};`, ...find]
        : inputs.length
          ? [
              `const ${table} = ${unit.call("tableAt", "pass", `${place}`)};`,
              `const ${key} = ${unit.call("keyOfInputs", unit.data(inputs), `[${slots.join(", ")}]`)};`,
              `let ${rows} = ${table}.get(${key});`,
              block(`if (!${rows})`, [...find, `if (${key} !== undefined) ${table}.set(${key}, ${rows});`]),
            ]
          : [`let ${rows} = pass.kept[${place}];`, block(`if (!${rows})`, [...find, `pass.kept[${place}] = ${rows};`])];
    const names = Array.from({ length: binds }, () => unit.name("bound"));
    return [
      ...(params ? [`const ${argument} = ${writeExpression(params, unit)};`] : []),
      ...found,
      block(`for (let ${index} = 0; ${index} < ${rows}.length; ${index}++)`, [
        ...names.map((name, at) => `const ${name} = ${rows}[${index}][${at}];`),
        `${unit.call("countMatch", "pass")};`,
        ...this.#binding(names, index, onward),
      ]),
    ];
  }
}

/** Statements that run `end` for each match, with `pass` in scope. */
export function writeLoops(loops: LoopStep[], unit: Unit, end: Onward): Code[] {
  return new LoopWriter(unit).steps(loops, end);
}
