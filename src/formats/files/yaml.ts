import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Pair,
  type ParsedNode,
  parseDocument,
  type YAMLMap,
} from "yaml";
import { type Fields, isObject, MAX_DEPTH, put } from "../../language/values/json.js";
import { lazy, obtain } from "../../language/values/maps.js";
import { quote, suggest } from "../../language/values/suggest.js";
import type { Parsed } from "./json.js";
import { ParseError, repeatedKey } from "./parse-error.js";
import { MEBIBYTE, type Place, placesIn, type Source } from "./source.js";
import { offsetInString } from "./string-offsets.js";

type Entry = Pair<ParsedNode, ParsedNode | null>;

/** Aliases may not stand for more than a rule file could spell out. */
const MAX_ALIASED_SIZE = 64 * MEBIBYTE;
/** Roughly what a value takes in a file, apart from its text. */
const VALUE_SIZE = 16;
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

function parseNodes(source: Source): ParsedNode | null {
  const tooDeep = (): ParseError => new ParseError(TOO_DEEP, placesIn(source)(0), undefined, "limit");
  try {
    // The library takes no lone CR for a line end, and its check of keys takes quadratic time.
    const options = { schema: "core", resolveKnownTags: false, uniqueKeys: false, prettyErrors: false };
    const { contents, errors, warnings } = parseDocument(source.text.replace(/\r(?!\n)/g, "\n"), options);
    const fault = errors[0] ?? warnings.find(({ code }) => code === "TAG_RESOLVE_FAILED");
    if (!fault) return contents;
    if (fault.code === "RESOURCE_EXHAUSTION") throw tooDeep();
    const place = placesIn(source)(fault.pos[0]);
    if (fault.code === "MULTIPLE_DOCS")
      throw new ParseError("A rule file holds one YAML document.", place, "Move this one to a file of its own.");
    if (fault.code === "TAG_RESOLVE_FAILED") {
      const reason = `YAML reads ${quote(source.text.slice(...fault.pos))} as a tag, which cannot be used here.`;
      throw new ParseError(reason, place, 'Put text that starts with ! in quotes, as in "!=".');
    }
    if (/(^|[:-])\s+\{\{/.test(place.excerpt?.text ?? "")) {
      const reason = "YAML reads text that starts with {{ as a map.";
      throw new ParseError(reason, place, 'Put the whole text in quotes: "{{ count }} items".');
    }
    const help =
      'Check the indentation. A formula or other text that starts with a quote, a bracket or a symbol, or has ": " in it, goes on its own lines under >-.';
    throw new ParseError(`${fault.message}.`, place, help);
  } catch (error) {
    throw error instanceof RangeError ? tooDeep() : error;
  }
}

/** Parses YAML 1.2, with merge keys. */
export function parseYamlRules(source: Source): Parsed {
  const root = parseNodes(source);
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
