import { RuleloomError } from "../../language/values/errors.js";
import { quote } from "../../language/values/suggest.js";

type StoreCode = "store-conflict" | "store-damaged" | "store-incompatible" | "store-failed";

/** A session could not be loaded or saved. */
export class StoreError extends RuleloomError {
  override name = "StoreError";
  override readonly code: StoreCode;

  constructor(code: StoreCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export const sessionNamed = (id: string): string => `session ${quote(id)}`;

export function damaged(id: string, reason: string): StoreError {
  return new StoreError("store-damaged", `The stored ${sessionNamed(id)} is damaged: ${reason}. It was left as it is.`);
}
