import { Ajv, type Options, type ValidateFunction } from "ajv";
import { Ajv2019 } from "ajv/dist/2019.js";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { RuleloomError, RulesetError } from "../values/errors.js";
import { isObject, type Json } from "../values/json.js";
import { amend } from "./amendments.js";

export function schemaFault(message: string): RulesetError {
  return new RulesetError([{ severity: "error", code: "schema", message, pointer: "/input" }]);
}

/** Compiles the `input` schema of a document, in the draft that it names, or else draft 7. */
export function compileInputSchema(
  schema: Json | undefined,
  code: Options["code"] = {},
): { ajv: Ajv; validate: ValidateFunction } {
  if (schema === undefined) throw schemaFault('The document has no "input" schema to validate against.');
  const { $schema: draft, ...rest } = isObject(schema) ? schema : { $schema: "" };
  const Validator = /2020-12/.test(`${draft}`) ? Ajv2020 : /2019-09/.test(`${draft}`) ? Ajv2019 : Ajv;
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
  if ("$async" in rest && rest.$async) throw schemaFault("The input schema cannot be asynchronous.");
  try {
    return { ajv, validate: ajv.compile(isObject(schema) ? rest : (schema as boolean)) };
  } catch (cause) {
    if (!(cause instanceof EvalError))
      throw schemaFault(`The input schema cannot be used: ${(cause as Error).message}.`);
    throw new RuleloomError(
      "This host forbids code generation, which ajv needs. Use ruleloom build --validate-input.",
      { cause },
    );
  }
}
