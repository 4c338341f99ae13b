import type { ErrorObject } from "ajv";
import type { Admit } from "../../language/model/settings.js";
import { InputError } from "../../language/values/errors.js";
import { plain } from "../../language/values/intake.js";
import { copy, type Fields, isObject, isPrimitive, keysIn, put } from "../../language/values/json.js";
import { equal } from "../../language/values/order.js";
import { step } from "../../language/values/path.js";

export interface Validate {
  (data: unknown): unknown;
  errors?: ErrorObject[] | null;
}

const MAX_LISTED = 10;

export function describeFault({ instancePath, message, params }: ErrorObject, whole = "the input"): string {
  const detail =
    params.additionalProperty ??
    params.unevaluatedProperty ??
    params.propertyName ??
    params.allowedValues ??
    params.allowedValue;
  return `${instancePath || whole} ${message}${detail === undefined ? "" : ` (${JSON.stringify(detail)})`}`;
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

/** What cannot be read is null to the schema. It is refused if a rule reads it. */
function contentOf(value: unknown): unknown {
  try {
    return plain(value);
  } catch (error) {
    if ((error as Error).cause === value) return null;
    throw error;
  }
}

/** Puts the instances of an input back into its validated copy, except where a default has been filled in. */
function withInstances(data: unknown, source: unknown): unknown {
  if (source === undefined || (isPrimitive(source) && data !== null)) return data;
  const isInstance = contentOf(source) !== source;
  if (isInstance && equal(data, copy(source, 0, contentOf))) return source;
  if (isPrimitive(data)) return data;
  for (const key of new Set([
    ...Object.keys(data as Fields),
    ...(isInstance && isObject(data) ? keysIn(source as Fields) : []),
  ]))
    put(data as Fields, key, withInstances(step(data, key) ?? null, step(source, key)) ?? step(source, key) ?? null);
  return data;
}

export function listFaults(faults: ErrorObject[], whole?: string): string {
  const more = faults.length > MAX_LISTED ? `; and ${faults.length - MAX_LISTED} more` : "";
  return (
    faults
      .slice(0, MAX_LISTED)
      .map((fault) => describeFault(fault, whole))
      .join("; ") + more
  );
}

/** Validates a copy of an input. `admitted` gives that copy, with the schema's defaults filled in. */
export function trial(validate: Validate, input: Fields): { admitted(): Fields; faults: ErrorObject[] } {
  let hasInstances = false;
  const data = copy(input, 0, (value) => {
    const content = contentOf(value);
    hasInstances ||= content !== value && !(value instanceof Date);
    return content;
  }) as Fields;
  return {
    admitted: () => (hasInstances ? (withInstances(data, input) as Fields) : data),
    faults: fits(validate, data) ? [] : (validate.errors ?? []),
  };
}

export function admitter(validate: Validate): Admit {
  return (input, mayLack) => {
    const { admitted, faults: all } = trial(validate, input);
    const faults = all.filter(
      ({ keyword, instancePath, params }) =>
        // The fault of an `if` only repeats those under its `then` or `else`.
        !(mayLack && (keyword === "if" || (keyword === "required" && mayLack(params.missingProperty, !!instancePath)))),
    );
    if (faults.length) throw new InputError(`The input does not fit its schema: ${listFaults(faults)}.`);
    return admitted();
  };
}
