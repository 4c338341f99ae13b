import type { ErrorObject } from "ajv";
import type { Settings } from "../../language/model/settings.js";
import { InputError } from "../../language/values/errors.js";
import type { Json } from "../../language/values/json.js";
import { under } from "../../language/values/pointer.js";
import { quote } from "../../language/values/suggest.js";
import { listFaults, trial } from "./admit.js";
import { schemaOfParts } from "./parts.js";
import { compileInputSchema } from "./validator.js";

/** Whether a fault is that the schema has no place for a key. */
const isStray = ({ instancePath, params }: ErrorObject, key: string): boolean =>
  !instancePath && [params.additionalProperty, params.unevaluatedProperty, params.propertyName].includes(key);

/** Validates one fact or value as the only thing in an input. */
export function changeAdmitter(schema: Json | undefined): Settings["admitChange"] {
  const [ofValues, ofFacts] = [false, true].map((isFact) => compileInputSchema(schemaOfParts(schema, isFact)).validate);
  return (key, value, isFact) => {
    const validate = isFact ? ofFacts : ofValues;
    // A key that is set to nothing is missing, and may have a default.
    const { admitted, faults } = trial(validate, value === null ? {} : { [key]: isFact ? [value] : value });
    const place = under("", key) + (isFact ? "/0" : "");
    const own = faults.flatMap((fault) => {
      const { instancePath: path, keyword } = fault;
      if (value !== null && isStray(fault, key)) return fault;
      if (isFact && path === under("", key) && keyword === "type") return fault;
      const isInside = `${path}/`.startsWith(`${place}/`);
      return isInside ? { ...fault, instancePath: isFact ? path.slice(place.length) : path } : [];
    });
    if (own.length) {
      const what = isFact ? `A fact for ${quote(key)}` : `The value of ${quote(key)}`;
      throw new InputError(`${what} does not fit the input schema: ${listFaults(own, isFact ? "it" : undefined)}.`);
    }
    return isFact ? (admitted()[key] as unknown[])[0] : admitted()[key];
  };
}
