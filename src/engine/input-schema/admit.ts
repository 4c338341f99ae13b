import type { ErrorObject } from "ajv";
import type { Admit } from "../../language/model/settings.js";
import { InputError } from "../../language/values/errors.js";
import { copy, type Fields } from "../../language/values/json.js";

interface Validate {
  (data: unknown): unknown;
  errors?: ErrorObject[] | null;
}

const MAX_LISTED = 10;

export function describeFault({ instancePath, message, params }: ErrorObject): string {
  const detail =
    params.additionalProperty ??
    params.unevaluatedProperty ??
    params.propertyName ??
    params.allowedValues ??
    params.allowedValue;
  return `${instancePath || "the input"} ${message}${detail === undefined ? "" : ` (${JSON.stringify(detail)})`}`;
}

function fits(validate: Validate, data: Fields): unknown {
  try {
    return validate(data);
  } catch (cause) {
    // The depth of the data is limited, so only the schema can have filled the stack.
    if (!(cause instanceof RangeError)) throw cause;
    throw new InputError('The input cannot be validated: a "$ref" in its schema goes round without end.', { cause });
  }
}

/** Makes the function that validates a copy of an input, and gives that copy with the schema's defaults filled in. */
export function admitter(validate: Validate): Admit {
  return (input, mayLack) => {
    const data = copy(input) as Fields;
    if (fits(validate, data)) return data;
    const faults = (validate.errors ?? []).filter(
      ({ keyword, instancePath, params }) =>
        // The fault of an `if` only repeats those under its `then` or `else`.
        !(mayLack && (keyword === "if" || (keyword === "required" && mayLack(params.missingProperty, !!instancePath)))),
    );
    if (!faults.length) return data;
    const more = faults.length > MAX_LISTED ? `; and ${faults.length - MAX_LISTED} more` : "";
    throw new InputError(
      `The input does not fit its schema: ${faults.slice(0, MAX_LISTED).map(describeFault).join("; ")}${more}.`,
    );
  };
}
