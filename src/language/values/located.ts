import { InputError } from "./errors.js";
import { plain } from "./intake.js";
import { type Fields, isArray, isPrimitive, propertiesOf } from "./json.js";

const MAX_PLACES_SEARCHED = 1e6;

/** Puts the path of a value that cannot be read into its error. Reads keep no path, so it is searched for now. */
export function located(error: unknown, input: unknown): unknown {
  const paths = new Map([[input, ""]]);
  let found: string | undefined;
  for (const [value, path] of error instanceof InputError && error.message.endsWith("as data.") ? paths : []) {
    try {
      const content = plain(value) as Fields;
      for (const key of isPrimitive(content) || paths.size > MAX_PLACES_SEARCHED ? [] : propertiesOf(content)) {
        if (!paths.has(content[key]))
          paths.set(content[key], isArray(content) ? `${path}[${key}]` : path ? `${path}.${key}` : key);
      }
    } catch (other) {
      // A getter may make a new value each time, so one of the same type will do.
      if (value === (error as Error).cause || (!found && `${other}` === `${error}`)) found = path;
    }
  }
  return found ? new InputError(`${(error as Error).message} It is at ${found}.`) : error;
}
