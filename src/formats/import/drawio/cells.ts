import type { XmlElement } from "@rgrove/parse-xml";
import { Parser } from "htmlparser2";
import { quote } from "../../../language/values/suggest.js";
import { elementsOf, Unreadable } from "../xml.js";

/** A shape, an arrow, a label or a layer. */
export interface Cell {
  id: string;
  kind: "shape" | "arrow" | "layer";
  /** The label as a reader sees it. */
  text: string;
  parent?: string;
  /** The ends of an arrow, by where its head is. */
  from?: string;
  to?: string;
  hidden: boolean;
  /** A sticky note or bare text, by its style. */
  remark?: "note" | "text";
  offset: number;
}

const LINE_TAGS = new Set(["br", "div", "p", "li", "tr", "hr", "h1", "h2", "h3", "h4", "h5", "h6"]);
const UNSEEN_TAGS = new Set(["style", "script"]);
/** The parser's work for each tag grows with the number that are open. */
const MAX_OPEN_TAGS = 512;
/** Many placeholders for one long value could make more text than memory holds. */
const MAX_FILLED_LENGTH = 100_000;

function tooLarge(id: string, excess: string): Unreadable {
  return new Unreadable(`The label of cell ${quote(id)} has ${excess}.`, "limit");
}

/** Replaces each `%name%` with that property of the cell. */
function fillPlaceholders(label: string, properties: Record<string, string>, id: string): string {
  let filled = 0;
  return label.replace(/%([^%\s]+)%/g, (written, name) => {
    filled += properties[name]?.length ?? 0;
    if (filled > MAX_FILLED_LENGTH) throw tooLarge(id, `placeholders for over ${MAX_FILLED_LENGTH} characters`);
    return properties[name] ?? written;
  });
}

function textOfHtml(html: string, id: string): string {
  let text = "";
  let unseen = false;
  let openTags = 0;
  const onTag = (opens: boolean) => (name: string) => {
    openTags += opens ? 1 : -1;
    if (openTags > MAX_OPEN_TAGS) throw tooLarge(id, `tags nested over ${MAX_OPEN_TAGS} deep`);
    if (LINE_TAGS.has(name)) text += "\n";
    if (UNSEEN_TAGS.has(name)) unseen = opens;
  };
  const ontext = (part: string): void => {
    if (!unseen) text += part;
  };
  new Parser({ onopentagname: onTag(true), onclosetag: onTag(false), ontext }).end(html);
  return text;
}

/** Drops empty lines and the unseen characters that editing leaves behind. */
function tidy(text: string): string {
  const lines = text
    .replaceAll("\u00a0", " ")
    .replace(/[\u200b\ufeff]/g, "")
    .split(/[\r\n]/);
  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join("\n");
}

/** A cell with data or a link is wrapped in `<object>` or `<UserObject>`, which then has the id and the label. */
export function readCell(element: XmlElement): Cell {
  const own = element.attributes;
  const { id = "" } = own;
  const cell = (elementsOf(element, "mxCell")[0] ?? element).attributes;
  const style = new Map((cell.style ?? "").split(";").map((entry) => entry.split("=") as [string, string | undefined]));
  let label = own.label ?? cell.value ?? "";
  if (own.placeholders === "1") label = fillPlaceholders(label, own, id);
  const backwards = style.get("endArrow") === "none" && (style.get("startArrow") ?? "none") !== "none";
  return {
    id,
    kind: cell.edge === "1" ? "arrow" : cell.vertex === "1" ? "shape" : "layer",
    text: tidy(style.get("html") === "1" ? textOfHtml(label, id) : label),
    parent: cell.parent,
    from: backwards ? cell.target : cell.source,
    to: backwards ? cell.source : cell.target,
    hidden: cell.visible === "0",
    remark: style.get("shape")?.startsWith("note") ? "note" : style.has("text") ? "text" : undefined,
    offset: element.start,
  };
}
