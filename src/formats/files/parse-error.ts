import { InputError } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";
import { type Place, placesIn, type Source } from "./source.js";

export class ParseError extends InputError {
  constructor(
    readonly reason: string,
    readonly place: Place,
    readonly help?: string,
    readonly kind: "syntax" | "duplicate-name" | "limit" = "syntax",
  ) {
    super(`${place.file}:${place.line}:${place.column}: ${reason}`);
  }
}

export function repeatedKey(source: Source, key: string, first: number, again: number): ParseError {
  const placeAt = placesIn(source);
  const reason = `The key ${quote(key)} is already on line ${placeAt(first).line}.`;
  return new ParseError(reason, placeAt(again), "Remove or rename one of them.", "duplicate-name");
}
