import { Ajv, type AnySchema, type Options, type ValidateFunction } from "ajv";
import { Ajv2019 } from "ajv/dist/2019.js";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { RuleloomError, RulesetError } from "../../language/values/errors.js";
import { isObject, type Json } from "../../language/values/json.js";
import { amend, LaterKeywordError } from "./amendments.js";
import { modernized } from "./dialects.js";

export function schemaFault(message: string): RulesetError {
  return new RulesetError([{ severity: "error", code: "schema", message, pointer: "/input" }]);
}

interface Compiled {
  ajv: Ajv;
  validate: ValidateFunction;
}

function compileWith(Validator: typeof Ajv, schema: AnySchema, code: Options["code"]): Compiled {
  const ajv = new Validator({
    allErrors: true,
    useDefaults: true,
    ownProperties: true,
    strict: false,
    logger: false,
    code,
  });
  addFormats(ajv);
  amend(ajv);
  return { ajv, validate: ajv.compile(schema) as ValidateFunction };
}

/** Draft 7, or 2020-12 for a schema that has later keywords and nothing that only an earlier draft allows. */
function compileUnnamed(schema: AnySchema, code: Options["code"]): Compiled {
  try {
    return compileWith(Ajv, schema, code);
  } catch (error) {
    if (!(error instanceof LaterKeywordError) || !new Ajv2020({ logger: false }).validateSchema(schema)) throw error;
    return compileWith(Ajv2020, schema, code);
  }
}

/** Compiles the `input` schema of a document, in the draft that it names, or else the one that its keywords show. */
export function compileInputSchema(schema: Json | undefined, code: Options["code"] = {}): Compiled {
  if (schema === undefined) throw schemaFault('The document has no "input" schema to validate against.');
  const { $schema: draft, ...rest } = isObject(schema) ? schema : { $schema: "" };
  const Validator = /2020-12/.test(`${draft}`) ? Ajv2020 : /2019-09/.test(`${draft}`) ? Ajv2019 : Ajv;
  if ("$async" in rest && rest.$async) throw schemaFault("The input schema cannot be asynchronous.");
  const body = modernized(isObject(schema) ? rest : schema) as AnySchema;
  try {
    return draft === undefined ? compileUnnamed(body, code) : compileWith(Validator, body, code);
  } catch (cause) {
    if (!(cause instanceof EvalError))
      throw schemaFault(`The input schema cannot be used: ${(cause as Error).message}.`);
    throw new RuleloomError(
      "This host forbids code generation, which ajv needs. Use ruleloom build --validate-input.",
      { cause },
    );
  }
}
