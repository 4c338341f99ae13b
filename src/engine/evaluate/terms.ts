import { type Context, spend } from "../../language/model/functions/context.js";
import { asWritten } from "../../language/model/functions/lookups.js";
import type { Signature } from "../../language/model/functions/signature.js";
import { functions, signatureOf } from "../../language/model/functions/table.js";
import { append, callCustom, made, stepInto, visit } from "../../language/model/functions/values.js";
import type { Call, Clause, Term } from "../../language/model/model.js";
import { fixedValue } from "../../language/model/operands.js";
import { Fraction } from "../../language/values/fraction.js";
import { held, plain } from "../../language/values/intake.js";
import { type Fields, put } from "../../language/values/json.js";
import { isOrdinary } from "../../language/values/path.js";
import { type Evaluate, type Frame, timedContext } from "./frame.js";
import type { Program } from "./program.js";
import { readAt } from "./sites.js";

const inContext = (frame: Frame): Context => frame.context as Context;

/** The terms of a call. A value that is written in the document is prepared here, once. */
function compileArguments(call: Call, signature: Signature, program: Program): Evaluate[] {
  if (signature.variadic) return [compileArray(call.args, program)];
  return call.args.map((arg, index) => {
    const fixed = fixedValue(arg, program.model);
    if (fixed === undefined || !signature.parameters[index].prepare) return compileTerm(arg, program);
    const value = program.prepareArgument(signature.parameters[index], fixed);
    return () => value;
  });
}

function compileCall(call: Call, program: Program): Evaluate {
  const key = call.name === "[]" && call.args[1].kind === "literal" && call.args[1].literal;
  if (typeof key === "string") return compileSteps(compileTerm(call.args[0], program), [key], program);
  const signature = signatureOf(call);
  const { apply, timely } = signature;
  const [first, second, third] = compileArguments(call, signature, program);
  if (timely) return (frame) => apply(timedContext(frame), first?.(frame), second?.(frame));
  if (third) return (frame) => apply(inContext(frame), first(frame), second(frame), third(frame));

  if (second) return (frame) => apply(inContext(frame), first(frame), second(frame));
  return (frame) => apply(inContext(frame), first(frame));
}

function compileArray(terms: Term[], program: Program): (frame: Frame) => unknown[] {
  const members = terms.map((term) => compileTerm(term, program));
  return (frame) => members.map((member) => member(frame));
}

/** Steps from a value that may be a fraction. */
function compileSteps(start: Evaluate, steps: string[], program: Program): Evaluate {
  if (!steps.length) return start;
  if (steps.length > 1 || !isOrdinary(steps[0])) return (frame) => plain(steps.reduce(stepInto, start(frame)));
  const site = program.site(steps[0]);
  return (frame) => {
    const value = start(frame);
    return value instanceof Fraction ? null : plain(readAt(value, site));
  };
}

function compileJunction(args: Evaluate[], decisive: boolean): Evaluate {
  return (frame) => {
    let result: boolean | null = !decisive;
    for (const arg of args) {
      const value = arg(frame);
      if (value === decisive) return decisive;
      if (value !== !decisive) result = null;
    }
    return result;
  };
}

function compileChain(signs: string[], args: Evaluate[]): Evaluate {
  const tests = signs.map((sign) => functions[sign][0].apply);
  return (frame) => {
    let result: boolean | null = true;
    let left = args[0](frame);
    for (let index = 0; index < tests.length; index++) {
      const right = args[index + 1](frame);
      const holds = tests[index](inContext(frame), left, right);
      if (holds === false) return false;
      if (holds === null) result = null;
      left = right;
    }
    return result;
  };
}

function compileChoice(args: Evaluate[]): Evaluate {
  return (frame) => {
    let index = 0;
    for (; index + 1 < args.length; index += 2) {
      const holds = args[index](frame);
      if (holds !== false) return holds === true ? args[index + 1](frame) : null;
    }
    return args[index](frame);
  };
}

function compileFallbacks(args: Evaluate[]): Evaluate {
  return (frame) => {
    let value: unknown = null;
    for (let index = 0; value === null && index < args.length; index++) value = args[index](frame);
    return value;
  };
}

/** Adds to a list, and gives false if that has turned out to be missing. */
type Fill = (frame: Frame, list: unknown[]) => boolean;

function compileClause({ term, index }: Clause, inner: Fill, program: Program): Fill {
  const evaluate = compileTerm(term, program);
  if (index === undefined) {
    return (frame, list) => {
      const holds = evaluate(frame);
      return holds === true ? inner(frame, list) : holds === false;
    };
  }
  return (frame, list) => {
    const { locals } = inContext(frame);
    const members = visit(inContext(frame), evaluate(frame));
    if (!members) return false;
    // The formula that led here, through a name, may have a local of the same number.
    const outer = locals[index];
    let sound = true;
    for (let at = 0; sound && at < members.length; at++) {
      locals[index] = held(members[at]);
      sound = inner(frame, list);
    }
    locals[index] = outer;
    return sound;
  };
}

function compileComprehension(clauses: Clause[], body: Evaluate, program: Program): Evaluate {
  const last: Fill = (frame, list) => {
    append(inContext(frame), list, body(frame));
    return true;
  };
  const fill = clauses.reduceRight((inner, clause) => compileClause(clause, inner, program), last);
  return (frame) => {
    const list: unknown[] = [];
    return fill(frame, list) ? list : null;
  };
}

function compileInvocation(name: string, terms: Term[], program: Program): Evaluate {
  const body = program.formulas.body(name);
  const args = compileArray(terms, program);
  return (frame) => {
    const { locals } = inContext(frame);
    const values = args(frame);
    spend(inContext(frame), 1);
    const outer = locals.slice(0, values.length);
    for (let index = 0; index < values.length; index++) locals[index] = values[index];
    const result = body(frame);
    for (let index = 0; index < values.length; index++) locals[index] = outer[index];
    return result;
  };
}

/** The function gives an exact value, which is never undefined. */
export function compileTerm(term: Term, program: Program): Evaluate {
  const each = (terms: Term[]): Evaluate[] => terms.map((arg) => compileTerm(arg, program));
  const fixed = asWritten(fixedValue(term, program.model));
  if (fixed !== undefined) return () => fixed;
  switch (term.kind) {
    case "literal":
      return () => term.literal;
    case "path":
      return term.root === "$formula"
        ? compileSteps(program.formulas.result(term.steps[0]), term.steps.slice(1), program)
        : program.expression(term);
    case "local":
      if (!term.steps.length) return (frame) => plain(inContext(frame).locals[term.index]);
      return compileSteps((frame) => inContext(frame).locals[term.index], term.steps, program);
    case "call":
      return compileCall(term, program);
    case "custom": {
      const code = program.settings[term.custom][term.name];
      const args = compileArray(term.args, program);
      return (frame) => callCustom(inContext(frame), code, args(frame), term.custom === "operators");
    }
    case "invoke":
      return compileInvocation(term.name, term.args, program);
    case "condition":
      return program.formulas.condition(term.name);
    case "and":
    case "or":
      return compileJunction(each(term.args), term.kind === "or");
    case "chain":
      return compileChain(term.signs, each(term.args));
    case "if":
      return compileChoice(each(term.args));
    case "??":
      return compileFallbacks(each(term.args));
    case "array": {
      const members = compileArray(term.args, program);
      return (frame) => made(inContext(frame), members(frame), term.args.length);
    }
    case "object": {
      const { keys } = term;
      const values = each(term.args);
      return (frame) => {
        const object: Fields = {};
        for (let index = 0; index < keys.length; index++) put(object, keys[index], values[index](frame));
        return made(inContext(frame), object, keys.length);
      };
    }
    case "for":
      return compileComprehension(term.clauses, compileTerm(term.body, program), program);
  }
}
