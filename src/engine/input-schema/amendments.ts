import { _, type Ajv, str } from "ajv";
import ajvEqual from "ajv/dist/runtime/equal.js";
import { equal } from "../../language/values/order.js";
import { timeFormats } from "./time-formats.js";

/** Keywords that came after draft 7. ajv passes over one that its draft lacks, which would let any input through. */
const LATER_KEYWORDS = [
  "dependentRequired",
  "dependentSchemas",
  "maxContains",
  "minContains",
  "prefixItems",
  "unevaluatedItems",
  "unevaluatedProperties",
];

export class LaterKeywordError extends Error {}

function refuseLaterKeywords(ajv: Ajv): void {
  for (const keyword of LATER_KEYWORDS.filter((name) => !ajv.getKeyword(name))) {
    const code = (): never => {
      throw new LaterKeywordError(`"${keyword}" needs "$schema": "https://json-schema.org/draft/2020-12/schema"`);
    };
    ajv.addKeyword({ keyword, code });
  }
}

/** ajv divides in binary, where 19.99 is no multiple of 0.01. Fifteen digits of the quotient hide that error. */
function useDecimalMultiples(ajv: Ajv): void {
  ajv.removeKeyword("multipleOf").addKeyword({
    keyword: "multipleOf",
    type: "number",
    schemaType: "number",
    error: { message: ({ schemaCode }) => str`must be multiple of ${schemaCode}` },
    code(context) {
      const { data, schema } = context;
      const quotient = _`Number((${data} / ${schema}).toPrecision(15))`;
      context.pass(Number.isInteger(schema) ? _`${data} % ${schema} === 0` : _`Number.isInteger(${quotient})`);
    },
  });
}

/** ajv's comparison calls an object's `valueOf` and `toString`, and so throws on data that has those keys. */
function useOurEquality(ajv: Ajv): void {
  // The module is CommonJS, whose default export some loaders leave wrapped.
  const theirs = ajvEqual.default ?? ajvEqual;
  ajv.scope.value("func", { key: theirs, ref: equal, code: _`require("ajv/dist/runtime/equal").default` });
}

/** Corrects the places where ajv would give a wrong answer. */
export function amend(ajv: Ajv): void {
  refuseLaterKeywords(ajv);
  useDecimalMultiples(ajv);
  useOurEquality(ajv);
  for (const [name, format] of Object.entries(timeFormats(ajv.formats))) ajv.addFormat(name, format);
}
