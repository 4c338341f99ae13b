import type { XmlElement } from "@rgrove/parse-xml";
import { quote } from "../../../language/values/suggest.js";
import { elementsOf } from "../xml.js";
import { Unsupported } from "./formulas.js";

/** Why an element of the model cannot be converted. */
export class Refused extends Error {
  constructor(
    message: string,
    readonly element: XmlElement,
  ) {
    super(message);
  }
}

/** The language that an element or the nearest one around it names. */
function languageOf(element: XmlElement): string {
  const { attributes, parent } = element;
  return attributes.expressionLanguage ?? (parent && "attributes" in parent ? languageOf(parent) : "");
}

/** Converts the FEEL in an element, and makes a refusal name both. */
export function fromText<Result>(element: XmlElement | undefined, convert: (text: string) => Result): Result {
  const text = elementsOf(element, "text")[0]?.text ?? "";
  try {
    const language = element && text.trim() ? languageOf(element) : "";
    if (language && !/feel/i.test(language)) throw new Unsupported(`It is written in ${quote(language)}, not in FEEL`);
    return convert(text);
  } catch (error) {
    if (!(error instanceof Unsupported && element)) throw error;
    throw new Refused(`${quote(text.trim())} cannot be converted. ${error.message}.`, element);
  }
}
