import type { NamedPart } from "../../engine/evaluate/named-formulas.js";
import { functions, signatureOf } from "../../language/model/functions/table.js";
import { type Call, type Clause, literal, type Term } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { isObject } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { writeWalk } from "./steps.js";
import { block, type Code, chain, json, member, propertyKey } from "./syntax.js";
import type { Declared, Unit } from "./unit.js";

/** The names in generated code of the `for` names and parameters that are visible, by index. */
type Locals = readonly Code[];

const contextIn = (unit: Unit): Code => `${unit.frame()}.context`;

function writeSteps(from: Code, steps: string[], unit: Unit): Code {
  return steps.length ? unit.call("plain", writeWalk(from, steps, unit, true)) : from;
}

function writeCall(call: Call, locals: Locals, unit: Unit): Code {
  const key = call.name === "[]" && call.args[1].kind === "literal" && call.args[1].literal;
  if (typeof key === "string") return writeSteps(writeTerm(call.args[0], locals, unit), [key], unit);
  const signature = signatureOf(call);
  const entry = `${unit.entry("functions", call.name)}[${functions[call.name].indexOf(signature)}]`;
  const args = call.args.map((arg, index) => {
    const fixed = signature.variadic ? undefined : fixedValue(arg, unit.program.model);
    if (fixed === undefined || typeof fixed === "number" || !signature.parameters[index].prepare) {
      return writeTerm(arg, locals, unit);
    }
    return unit.argument(signature.parameters[index], `${entry}.parameters[${index}]`, fixed);
  });
  const context = signature.timely ? unit.call("timedContext", unit.frame()) : contextIn(unit);
  const apply = unit.late("apply", `${entry}.apply`);
  return `${apply}(${[context, ...(signature.variadic ? [`[${args.join(", ")}]`] : args)].join(", ")})`;
}

/** Statements that give a value, as an expression. They are a function of their own, of the names that they see. */
function hoisted(word: string, locals: Locals, unit: Unit, write: () => Code[]): Code {
  const { slots } = unit;
  const given = [...new Set([...locals, ...slots])];
  const declared = unit.declare(unit.name(word), given, () => unit.withSlots(slots, write));
  return unit.invoke(declared, ...given);
}

function writeJunction(args: Code[], decisive: boolean): Code[] {
  return [
    `let result = ${!decisive};`,
    ...args.map(
      (arg) => `if ((value = ${arg}) === ${decisive}) return value;\nif (value !== ${!decisive}) result = null;`,
    ),
    "return result;",
  ];
}

function writeChain(signs: string[], operands: Code[], unit: Unit): Code[] {
  const tests = signs.map((sign, index) => {
    const apply = unit.late("apply", `${unit.entry("functions", sign)}[0].apply`);
    return `${apply}(${contextIn(unit)}, item, item = ${operands[index + 1]})`;
  });
  return [`let item = ${operands[0]};`, ...writeJunction(tests, false)];
}

function writeChoice(args: Code[]): Code[] {
  const arms = Array.from(
    { length: args.length >> 1 },
    (_, arm) => `if ((value = ${args[arm * 2]}) !== false) return value === true ? ${args[arm * 2 + 1]} : null;`,
  );
  return [...arms, `return ${args.at(-1)};`];
}

function writeLoops([clause, ...rest]: Clause[], body: Term, locals: Locals, unit: Unit): Code[] {
  if (!clause) return [`${unit.call("append", contextIn(unit), "values", writeTerm(body, locals, unit))};`];
  const term = writeTerm(clause.term, locals, unit);
  if (clause.index === undefined) {
    const test = `if ((value = ${term}) === false) continue;\nif (value !== true) return null;`;
    return [test, ...writeLoops(rest, body, locals, unit)];
  }
  const [list, local] = [unit.name("list"), unit.name("member")];
  return [
    `const ${list} = ${unit.call("visit", contextIn(unit), term)};`,
    `if (!${list}) return null;`,
    block(`for (let position = 0; position < ${list}.length; position++)`, [
      `const ${local} = ${unit.call("held", `${list}[position]`)};`,
      ...writeLoops(rest, body, [...locals, local], unit),
    ]),
  ];
}

/** Declares the function that gives a named result, and keeps it for the rest of the call. */
function declareKept(part: NamedPart, comment: string, unit: Unit, write: () => Code): Declared {
  return obtain(unit.named, part, () => {
    const { place, readsQuery } = unit.program.formulas.keptAs(part);
    const body = (): Code[] => {
      const code = write();
      const kept = `${contextIn(unit)}.results[${place}]`;
      if (!readsQuery) return [`return (value = ${kept}) !== undefined ? value : (${kept} = ${code});`];
      return [
        `if (frame.params) ${unit.call("spend", contextIn(unit), "1")};`,
        `else if ((value = ${kept}) !== undefined) return value;`,
        `value = ${code};`,
        `return frame.params ? value : (${kept} = value);`,
      ];
    };
    return unit.declare(unit.name("formula"), [], body, comment);
  });
}

/** The exact result of a named formula. */
export function writeFormula(name: string, unit: Unit): Code {
  const { term } = unit.program.model.formulas[name];
  return unit.invoke(declareKept(term, name, unit, () => writeTerm(term, [], unit)));
}

function writeCondition(name: string, unit: Unit): Code {
  const { program } = unit;
  const test = program.model.conditions[name];
  const write = (): Code => {
    if (program.reads(test).patterns) return `${unit.closure(() => program.hasMatch(name))}(${unit.frame()})`;
    if (test.kind !== "formula") return unit.writers.test({ kind: "ref", name, params: literal({}), at: "" }, unit);
    const body = unit.declare(unit.name("condition"), [], () => [`return ${writeTerm(test.term, [], unit)};`]);
    return unit.call("truthOf", unit.call("callCondition", body.name, unit.frame(), "{}"));
  };
  return unit.invoke(declareKept(test, name, unit, write));
}

function writeInvocation(name: string, args: Code[], unit: Unit): Code {
  const { term, params } = unit.program.model.formulas[name];
  const declared = obtain(unit.named, term, () => {
    const locals = params.map(() => unit.name("parameter"));
    const body = (): Code[] => [
      `${unit.call("spend", contextIn(unit), "1")};`,
      `return ${writeTerm(term, locals, unit)};`,
    ];
    return unit.declare(unit.name("formula"), locals, body, name);
  });
  return unit.invoke(declared, ...args);
}

/** Gives code that can stand as an operand without brackets. Its value is exact, and never undefined. */
export function writeTerm(term: Term, locals: Locals, unit: Unit): Code {
  const each = (terms: Term[]): Code[] => terms.map((arg) => writeTerm(arg, locals, unit));
  const fixed = fixedValue(term, unit.program.model);
  if (isObject(fixed)) return unit.lazy("written", unit.call("asWritten", unit.data(fixed)));
  switch (term.kind) {
    case "literal":
      return unit.data(term.literal);
    case "path":
      if (term.root !== "$formula") return unit.writers.expression(term, unit);
      return writeSteps(writeFormula(term.steps[0], unit), term.steps.slice(1), unit);
    case "local":
      return unit.call("plain", writeWalk(locals[term.index], term.steps, unit, true));
    case "call":
      return writeCall(term, locals, unit);
    case "custom": {
      const code = member(`${unit.settings()}.${term.custom}`, term.name);
      const isOperator = json(term.custom === "operators");
      return unit.call("callCustom", contextIn(unit), code, `[${each(term.args).join(", ")}]`, isOperator);
    }
    case "invoke":
      return writeInvocation(term.name, each(term.args), unit);
    case "condition":
      return writeCondition(term.name, unit);
    case "and":
    case "or":
      return hoisted(term.kind, locals, unit, () => writeJunction(each(term.args), term.kind === "or"));
    case "chain":
      return hoisted("chain", locals, unit, () => writeChain(term.signs, each(term.args), unit));
    case "if":
      return hoisted("choice", locals, unit, () => writeChoice(each(term.args)));
    case "??":
      return chain(each(term.args), "??");
    case "array":
      return unit.call("made", contextIn(unit), `[${each(term.args).join(", ")}]`, json(term.args.length));
    case "object": {
      const fields = each(term.args).map((value, index) => `${propertyKey(term.keys[index])}: ${value}`);
      return unit.call("made", contextIn(unit), `{ ${fields.join(", ")} }`, json(fields.length));
    }
    case "for":
      return hoisted("list", locals, unit, () => [
        "const values = [];",
        ...writeLoops(term.clauses, term.body, locals, unit),
        "return values;",
      ]);
  }
}
