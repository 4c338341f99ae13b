import { type Node, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../values/errors.js";
import { obtain } from "../values/maps.js";
import { type Place, placesIn, type Source } from "./source.js";

const SYNTAX_FAULTS: Record<string, string> = {
  InvalidSymbol: "Unexpected text. Keys and strings need double quotes.",
  InvalidNumberFormat: "This number is malformed.",
  PropertyNameExpected: "Expected a key in double quotes.",
  ValueExpected: "Expected a value.",
  ColonExpected: "Expected a colon.",
  CommaExpected: "Expected a comma.",
  CloseBraceExpected: "Expected a closing brace.",
  CloseBracketExpected: "Expected a closing bracket.",
  EndOfFileExpected: "Expected nothing more after the value.",
  InvalidCommentToken: "JSON has no comments.",
  UnexpectedEndOfComment: "JSON has no comments.",
  UnexpectedEndOfString: "This string is not closed.",
  UnexpectedEndOfNumber: "This number is not complete.",
  InvalidUnicode: "This string has a malformed \\u escape.",
  InvalidEscapeCharacter: "This string has an unknown escape.",
  InvalidCharacter: "This string has a control character that must be escaped.",
};

export class ParseError extends InputError {
  constructor(
    readonly reason: string,
    readonly place: Place,
  ) {
    super(`${place.file}:${place.line}:${place.column}: ${reason}`);
  }
}

/** jsonc-parser recurses, so very deep text overflows its stack. That only costs a message its exact place. */
function unlessTooDeep<Result>(parse: () => Result): Result | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The native parser is the faster one, but does not always say where it stopped. */
export function parseJson(source: Source): unknown {
  try {
    return JSON.parse(source.text);
  } catch {
    const fail = (reason: string | undefined, offset: number): never => {
      throw new ParseError(reason ?? "This is not valid JSON.", placesIn(source)(offset));
    };
    const onError = (code: number, offset: number): never => fail(SYNTAX_FAULTS[printParseErrorCode(code)], offset);
    unlessTooDeep(() => visit(source.text, { onError }, { disallowComments: true }));
    return fail(undefined, 0);
  }
}

/** A node's members by key or index. As in JSON.parse, the last of a repeated key wins. */
function membersOf({ type, children = [] }: Node): Map<string, Node> {
  return new Map(children.map((child, index) => [type === "object" ? child.children?.[0].value : `${index}`, child]));
}

/** Makes a function from a JSON Pointer to the place of what it names, or else of its nearest ancestor. */
export function pointersIn(source: Source): (pointer: string) => Place {
  const root = unlessTooDeep(() => parseTree(source.text));
  const placeOf = placesIn(source);
  const members = new Map<Node, Map<string, Node>>();
  return (pointer) => {
    let found = root;
    for (const step of pointer.split("/").slice(1)) {
      const parent = found?.type === "property" ? found.children?.[1] : found;
      const key = step.replaceAll("~1", "/").replaceAll("~0", "~");
      const member = parent && obtain(members, parent, () => membersOf(parent)).get(key);
      if (!member) break;
      found = member;
    }
    return placeOf(found?.offset ?? 0);
  };
}
