import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Pair,
  type ParsedNode,
  parseAllDocuments,
  parseDocument,
  type YAMLError,
  type YAMLMap,
} from "yaml";
import { type Fields, isObject, MAX_DEPTH, put } from "../../language/values/json.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { quote, suggest } from "../../language/values/suggest.js";
import { countOf, expectRoom } from "./heap.js";
import { type Parsed, unlessTooDeep } from "./json.js";
import { ParseError, repeatedKey } from "./parse-error.js";
import { MEBIBYTE, type Place, placesIn, type Source } from "./source.js";
import { offsetInString } from "./string-offsets.js";

type Entry = Pair<ParsedNode, ParsedNode | null>;

/** Aliases may not stand for more than a rule file could spell out. */
const MAX_ALIASED_SIZE = 64 * MEBIBYTE;
/** Roughly what a value takes in a file, apart from its text. */
const VALUE_SIZE = 16;
/** What the library's trees take for each sign that starts or parts values. */
const BYTES_PER_MARK = 950;
const TOO_DEEP = `The document is over ${MAX_DEPTH} levels deep.`;

/** A key is its text as written, so `1.10` and `007` keep their digits. */
function keyOf({ key }: Entry): string | undefined {
  return isScalar(key) ? key.source : undefined;
}

/** Turns nodes into JSON. The library's own conversion searches the whole document for each alias. */
class Converter {
  readonly targets = new Map<Alias, ParsedNode>();
  private readonly anchors = new Map<string, { node: ParsedNode; value?: unknown; size?: number }>();
  private size = 0;

  constructor(private readonly source: Source) {}

  convert(node: ParsedNode | null, depth: number): unknown {
    if (!node) return null;
    if (isAlias(node)) return this.follow(node);
    if (!node.anchor) return this.contentOf(node, depth);
    const anchor: { node: ParsedNode; value?: unknown; size?: number } = { node };
    const before = this.size;
    this.anchors.set(node.anchor, anchor);
    anchor.value = this.contentOf(node, depth);
    anchor.size = this.size - before;
    return anchor.value;
  }

  private refuse(node: ParsedNode, reason: string, help?: string, kind?: "limit"): never {
    throw new ParseError(reason, placesIn(this.source)(node.range[0]), help, kind);
  }

  private refuseRepeat(map: YAMLMap.Parsed, entry: Entry, key: string): never {
    const first = map.items.find((other) => keyOf(other) === key) ?? entry;
    throw repeatedKey(this.source, key, first.key.range[0], entry.key.range[0]);
  }

  private follow(alias: Alias.Parsed): unknown {
    const anchor = this.anchors.get(alias.source);
    const name = quote(alias.source);
    if (!anchor) this.refuse(alias, `No anchor ${name} comes before this.`, suggest(alias.source, this.anchors.keys()));
    if (anchor.size === undefined) this.refuse(alias, `The anchor ${name} contains itself.`, "Remove this alias.");
    this.size += anchor.size;
    if (this.size > MAX_ALIASED_SIZE + VALUE_SIZE * this.source.text.length)
      this.refuse(alias, "Aliases expand this file past 64 MiB.", "Use named conditions or constants.", "limit");
    this.targets.set(alias, anchor.node);
    return anchor.value;
  }

  private contentOf(node: Exclude<ParsedNode, Alias.Parsed>, depth: number): unknown {
    this.size += VALUE_SIZE;
    if (depth > MAX_DEPTH) this.refuse(node, TOO_DEEP, undefined, "limit");
    if (isSeq(node)) return node.items.map((item) => this.convert(item, depth + 1));
    if (isMap(node)) return this.fieldsOf(node, depth + 1);
    this.size += node.source.length;
    if (typeof node.value === "number" && !Number.isFinite(node.value))
      this.refuse(node, `JSON has no number ${quote(node.source)}.`, "Give a finite number, or put text in quotes.");
    return node.value;
  }

  private fieldsOf(map: YAMLMap.Parsed, depth: number): Fields {
    const fields: Fields = {};
    let bases: Fields[] | undefined;
    for (const entry of map.items) {
      const key = keyOf(entry);
      if (key === undefined)
        this.refuse(entry.key ?? map, "A key must be text.", 'Put a template in quotes: "{{ path }}".');
      if (entry.key.anchor) this.convert(entry.key, depth);
      this.size += key.length;
      const value = this.convert(entry.value, depth);
      if (key === "<<" && isScalar(entry.key) && entry.key.type === "PLAIN") {
        if (![value].flat().every(isObject)) this.refuse(entry.key, "Only maps can be merged with <<.");
        if (bases) this.refuseRepeat(map, entry, key);
        bases = [value].flat() as Fields[];
      } else if (Object.hasOwn(fields, key)) this.refuseRepeat(map, entry, key);
      else put(fields, key, value);
    }
    for (const base of bases ?? []) {
      for (const key of Object.keys(base)) if (!Object.hasOwn(fields, key)) put(fields, key, base[key]);
    }
    return fields;
  }
}

/** Spaces that word processors and web pages put in, where YAML needs a plain one. */
const ODD_SPACE = /(?<=:|^[ -]{0,200})[\u00a0\u2000-\u200b\u202f\u3000]/m;

function explained({ code, pos, message }: YAMLError, source: Source): ParseError {
  const placeAt = placesIn(source);
  const place = placeAt(pos[0]);
  if (code === "RESOURCE_EXHAUSTION") return new ParseError(TOO_DEEP, placeAt(0), undefined, "limit");
  if (code === "TAG_RESOLVE_FAILED") {
    const reason = `YAML reads ${quote(source.text.slice(...pos))} as a tag, which cannot be used here.`;
    return new ParseError(reason, place, 'Put text that starts with ! in quotes, as in "!=".');
  }
  // The fault may show only on the line after the space.
  const from = source.text.lastIndexOf("\n", pos[0] - place.column) + 1;
  const space = ODD_SPACE.exec(source.text.slice(from, Math.max(pos[1], pos[0] + (place.excerpt?.text.length ?? 0))));
  if (space) {
    const point = space[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    const name = /[\u00a0\u202f]/.test(space[0]) ? "a no-break space" : "an unusual space";
    const reason = `This is ${name} (U+${point}), which YAML reads as text.`;
    return new ParseError(reason, placeAt(from + space.index), "Replace it with a plain space.");
  }
  if (/(^|[:-])\s+\{\{/.test(place.excerpt?.text ?? "")) {
    const reason = "YAML reads text that starts with {{ as a map.";
    return new ParseError(reason, place, 'Put the whole text in quotes: "{{ count }} items".');
  }
  const help =
    'Check the indentation. A formula or other text that starts with a quote, a bracket or a symbol, or has ": " in it, goes on its own lines under >-.';
  return new ParseError(`${message}.`, place, help);
}

/** The documents that are not empty. */
function parseNodes(source: Source): ParsedNode[] {
  // The library takes no lone CR for a line end, and its check of keys takes quadratic time.
  const options = { schema: "core", resolveKnownTags: false, uniqueKeys: false, prettyErrors: false };
  const documents = unlessTooDeep(() => parseAllDocuments(source.text.replace(/\r(?!\n)/g, "\n"), options));
  if (!documents) throw new ParseError(TOO_DEEP, placesIn(source)(0), undefined, "limit");
  // yq writes the tag of a merge key out.
  const isForeignTag = ({ code, pos }: YAMLError): boolean =>
    code === "TAG_RESOLVE_FAILED" && source.text.slice(...pos) !== "!!merge";
  return documents.flatMap(({ contents, errors, warnings }) => {
    const fault = errors[0] ?? warnings.find(isForeignTag);
    if (fault) throw explained(fault, source);
    return !contents || (isScalar(contents) && contents.value === null) ? [] : [contents];
  });
}

/** The one document of a file. Those of a Kubernetes manifest make one `List`, as they do for kubectl. */
function rootOf(source: Source): ParsedNode | null {
  const nodes = parseNodes(source);
  if (nodes.length < 2) return nodes[0] ?? null;
  if (!nodes.every((node) => isMap(node) && node.has("apiVersion") && node.has("kind"))) {
    const place = placesIn(source)(Math.max(source.text.lastIndexOf("\n---", nodes[1].range[0]) + 1, 0));
    throw new ParseError("A rule file holds one YAML document.", place, "Move this one to a file of its own.");
  }
  const list = parseDocument("{ apiVersion: v1, kind: List, items: [] }");
  for (const node of nodes) list.addIn(["items"], node);
  return list.contents;
}

/** Parses YAML 1.2, with merge keys. */
export function parseYamlRules(source: Source): Parsed {
  expectRoom(source.file, BYTES_PER_MARK * countOf(/[:,\n[{]|- /g, source.text));
  const root = rootOf(source);
  const converter = new Converter(source);
  const placeAt = lazy(() => placesIn(source));
  const entries = new Map<ParsedNode, Map<string | undefined, Entry>>();
  function placeOf(steps: readonly string[], inside?: number): Place {
    let node = root;
    let offset = root?.range[0] ?? 0;
    for (const step of steps) {
      const parent: ParsedNode | null | undefined = isAlias(node) ? converter.targets.get(node) : node;
      if (isSeq(parent)) {
        node = parent.items[Number(step)];
        offset = node?.range[0] ?? offset;
      } else if (isMap(parent)) {
        const entry = obtain(entries, parent, () => new Map(parent.items.map((item) => [keyOf(item), item]))).get(step);
        node = entry?.value ?? null;
        offset = entry?.key.range[0] ?? offset;
      } else break;
    }
    const text = isAlias(node) ? converter.targets.get(node) : node;
    if (inside === undefined || !isScalar(text) || typeof text.value !== "string") return placeAt()(offset);
    return placeAt()(offsetInString(source.text, text.range[0], text.range[1], text.value, inside));
  }
  return { value: converter.convert(root, 0), placeOf };
}
