// The wrappings in which draw.io saves its pages.

import type { XmlElement } from "@rgrove/parse-xml";
import { Inflate, strFromU8, strToU8 } from "fflate";
import { elementsOf, rootElement, Unreadable } from "../xml.js";

const MAX_INFLATED_BYTES = 64 * 2 ** 20;
/** Deflate shrinks by about 1000 to 1 at most, so one such piece cannot go far past the limit. */
const PIECE = 4096;

export interface Page {
  name?: string;
  /** Where the page starts in the file. */
  offset: number;
  /** Its cells, and whether their offsets are those of the file. Throws Unreadable. */
  open(): { elements: XmlElement[]; inPlace: boolean };
}

function decoding(what: string, decode: () => string): string {
  try {
    return decode();
  } catch (error) {
    throw error instanceof Unreadable ? error : new Unreadable(`The ${what} is cut off or damaged.`);
  }
}

/** A compressed page is percent-encoded XML, deflated, in base64. */
function inflate(base64: string, budget: { bytes: number }): string {
  const packed = strToU8(atob(base64), true);
  const decoder = new TextDecoder();
  let encoded = "";
  const inflater = new Inflate((chunk) => {
    budget.bytes -= chunk.length;
    if (budget.bytes < 0) throw new Unreadable("The compressed pages hold more than 64 MiB.", "limit");
    encoded += decoder.decode(chunk, { stream: true });
  });
  for (let at = 0; at < packed.length; at += PIECE) {
    inflater.push(packed.subarray(at, at + PIECE), at + PIECE >= packed.length);
  }
  return decodeURIComponent(encoded);
}

/** An SVG holds the file in an attribute: as it is, percent-encoded or in base64. */
function embeddedIn({ attributes: { content } }: XmlElement): XmlElement {
  if (!content) throw new Unreadable('This SVG was exported without "Include a copy of my diagram".', "schema");
  return rootElement(
    decoding("diagram in this SVG", () => {
      const text = /^[<%]/.test(content) ? content : strFromU8(strToU8(atob(content), true));
      return text.startsWith("%") ? decodeURIComponent(text) : text;
    }),
  );
}

/** The pages of a .drawio, .xml or .drawio.svg file. Throws Unreadable. */
export function pagesOf(text: string): Page[] {
  const outer = rootElement(text);
  const top = outer.name === "svg" ? embeddedIn(outer) : outer;
  const inPlace = top === outer;
  const cellsOf = (model: XmlElement | undefined): XmlElement[] => elementsOf(elementsOf(model, "root")[0]);
  if (top.name === "mxGraphModel") return [{ offset: outer.start, open: () => ({ elements: cellsOf(top), inPlace }) }];
  if (top.name !== "mxfile") throw new Unreadable(`A draw.io file starts with <mxfile>, not <${top.name}>.`, "schema");

  const budget = { bytes: MAX_INFLATED_BYTES };
  return elementsOf(top, "diagram").map((diagram) => ({
    name: diagram.attributes.name,
    offset: (inPlace ? diagram : outer).start,
    open() {
      const [model] = elementsOf(diagram, "mxGraphModel");
      if (model || !diagram.text.trim()) return { elements: cellsOf(model), inPlace };
      const xml = decoding("compressed page", () => inflate(diagram.text, budget));
      return { elements: cellsOf(rootElement(xml)), inPlace: false };
    },
  }));
}
