import type { Program } from "../../engine/evaluate/program.js";
import { type Needs as Dependencies, isManaged, needsOf } from "../../engine/plan/needs.js";
import { Engine } from "../../engine/session/engine.js";
import { ruleBaseMaker } from "../../engine/session/rule-base.js";
import type { Model, RuleModel } from "../../language/model/model.js";
import { type Fields, isArray, isPrimitive, keysOf } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { isInherited, step } from "../../language/values/path.js";
import type { Answers } from "./answers.js";
import { bare, type Needs, Open } from "./open.js";
import type { RunResult } from "./partial-world.js";
import { isOwnKey } from "./questions.js";
import { finishedWorld } from "./world.js";

// Action rules are not interpreted. The engine runs them on an input that notes each absent key that is read: if there
// is none, then no further answer could have changed the run.

/** A stand-in for the input, which adds to `needs` what it is asked for and lacks. */
export function observed(program: Program, answers: Answers, needs: Needs[]): Fields {
  const standIns = new Map<unknown, unknown>();

  function standInFor(value: unknown): unknown {
    if (value instanceof Open) needs.push(value.needs);
    if (value instanceof Open || isPrimitive(bare(value))) return answers.asItStands(value);
    return obtain(standIns, value, () => {
      const standIn = isArray(value)
        ? answers.members(value).map(standInFor)
        : new Proxy({}, handlerOf(value as Fields));
      answers.locate(standIn, answers.placesOf(value)[0]);
      return standIn;
    });
  }

  function handlerOf(object: Fields): ProxyHandler<object> {
    const get = (_: object, key: string | symbol): unknown => {
      // These are asked of any object, by the engine or by JavaScript itself.
      if (
        typeof key === "symbol" ||
        ((isInherited(key) || /^(toJSON|toNumber|toBigInt|then)$/.test(key)) && !Object.hasOwn(object, key))
      )
        return Reflect.get({}, key);
      if (object === answers.input && step(object, key) === undefined && isOwnKey(key, program)) return undefined;
      const member = answers.step(object, key);
      const standIn = standInFor(member);
      return member instanceof Open ? undefined : standIn;
    };
    return {
      get,
      ownKeys() {
        needs.push(...answers.lacking(object, "copied"));
        return keysOf(object);
      },
      getOwnPropertyDescriptor: (target, key) =>
        typeof key === "string" && step(object, key) !== undefined
          ? { get: () => get(target, key), enumerable: true, configurable: true }
          : undefined,
    };
  }

  return standInFor(answers.input) as Fields;
}

/** Runs rules on the keys that they read and write. Unless it `fires`, it only derives. */
export function runObserved(
  program: Program,
  answers: Answers,
  rules: RuleModel[],
  keys: Iterable<string>,
  fires: boolean,
): { engine: Engine; needs: Needs[] } {
  const needs: Needs[] = [];
  const engine = new Engine(program, () => ruleBaseMaker(program)(rules), answers.context.now);
  engine.load(
    observed(program, answers, needs),
    [...keys].filter((key) => key[0] !== "$"),
  );
  if (fires) engine.fire();
  else engine.settle();
  return { engine, needs };
}

/** The keys that only a run can tell the contents of. */
export function runFor(program: Program, { rules, roots }: Dependencies, answers: Answers): RunResult | undefined {
  const { model, reads } = program;
  const managed = [...(roots ?? Object.keys(model.collections))].filter((root) => isManaged(root, model));
  const { keys, matched } = reads(rules);
  const managesAny = managed.length || [...keys, ...matched].some((root) => isManaged(root, model));
  if (!(managesAny || rules.some(({ actions }) => actions))) return undefined;
  const written = new Set([...managed, ...rules.flatMap(({ writes }) => writes)]);
  const { engine, needs } = runObserved(
    program,
    answers,
    rules,
    new Set([...keys, ...matched, ...written, ...model.previous]),
    true,
  );
  const { input, workingMemory } = engine.store;
  return {
    keys: written,
    needs: needs.length ? [...needs] : undefined,
    world: finishedWorld(program, input, workingMemory),
    input,
  };
}

const plans = /* @__PURE__ */ new WeakMap<Model, Map<string, Dependencies>>();

export function dependenciesOf({ model, reads }: Program, name: string): Dependencies {
  const known = plans.get(model) ?? new Map();
  plans.set(model, known);
  return obtain(known, name, () => needsOf(model, reads)(name));
}
