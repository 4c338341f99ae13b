import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";

/** Why a file or a page cannot be opened. The offset is in the text that was being parsed. */
export class Unreadable extends Error {
  constructor(
    message: string,
    readonly code: "syntax" | "schema" | "limit" = "syntax",
    readonly offset = 0,
  ) {
    super(message);
  }
}

/** An element's name, without the prefix of its namespace. */
export const tagOf = ({ name }: XmlElement): string => name.slice(name.indexOf(":") + 1);

export function elementsOf(parent: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = parent?.children.filter((child) => child instanceof XmlElement) ?? [];
  return name ? elements.filter((element) => tagOf(element) === name) : elements;
}

export function rootElement(text: string): XmlElement {
  // XML allows nothing before its declaration, but pasted text often has a blank line there.
  const start = text.length - text.trimStart().length;
  const xml = " ".repeat(start) + text.slice(start).replace(/^<\?xml\s[^>]*>/, (found) => " ".repeat(found.length));
  try {
    return parseXml(xml, { includeOffsets: true }).root as XmlElement;
  } catch (error) {
    if (error instanceof RangeError) throw new Unreadable("The XML is nested too deeply.", "limit");
    if (!(error instanceof XmlError)) throw error;
    const offset = [...xml].slice(0, error.pos).join("").length;
    throw new Unreadable(`This is not well-formed XML: ${error.message.split(" (line ")[0]}.`, "syntax", offset);
  }
}
