import { appendTo } from "../../language/values/maps.js";

// What to draw, in terms that know nothing of rules or of any format. All text is raw: each writer escapes it.

export type Shape = "box" | "rounded" | "cylinder" | "hexagon" | "dot";

export interface Style {
  shape: Shape;
  fill: string;
}

export interface Box {
  /** Made by the drawing, so it is safe in any format. */
  id: string;
  lines: string[];
  style: Style;
  parent?: Group;
}

/** A frame around boxes and other frames, with a dot where it starts. */
export interface Group {
  id: string;
  title: string;
  start: Box;
  parent?: Group;
}

/** How a format writes a group. `last` comes after the members. */
interface Frame {
  open: string;
  last: string[];
  close: string;
}

export interface Arrow {
  from: Box | Group;
  to: Box | Group;
  /** Its lines. */
  label?: string[];
  dashed?: boolean;
}

const START: Style = { shape: "dot", fill: "#1f2328" };
const MAX_LINE = 36;
const MAX_LINES = 10;
const LINE = new RegExp(`\\S.{0,${MAX_LINE - 1}}(?= |$)|\\S{${MAX_LINE}}`, "gu");

/** XML cannot hold control characters or half a surrogate pair, and a line break would end a statement. */
function drawable(text: string): string {
  return text.replace(/\s/g, " ").replace(/[\p{Cc}\p{Cs}\ufffe\uffff\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}

/** Each text starts a line, and is wrapped. */
function wrapped(texts: string[]): string[] {
  const lines = texts.flatMap((text) => drawable(text).match(LINE) ?? []);
  if (lines.length > MAX_LINES) lines.splice(MAX_LINES - 1, lines.length, "…");
  return lines.length ? lines : [" "];
}

export class Drawing {
  readonly groups: Group[] = [];
  readonly boxes: Box[] = [];
  readonly arrows: Arrow[] = [];

  box(style: Style, ...texts: string[]): Box {
    const box = { id: `n${this.boxes.length}`, lines: wrapped(texts), style };
    this.boxes.push(box);
    return box;
  }

  group(title: string, parent?: Group): Group {
    const group = { id: `g${this.groups.length}`, title: drawable(title), start: this.box(START), parent };
    group.start.parent = group;
    this.groups.push(group);
    return group;
  }

  /** Writes the boxes and groups, with the lines of each group's members inside its own. */
  nested(writeBox: (box: Box) => string, frame: (group: Group) => Frame): string[] {
    const members = new Map<Group | undefined, (Box | Group)[]>();
    for (const member of [...this.boxes, ...this.groups]) appendTo(members, member.parent, member);
    const linesOf = (parent: Group | undefined, indent: string): string[] =>
      (members.get(parent) ?? []).flatMap((member) => {
        if (!("start" in member)) return indent + writeBox(member);
        const { open, last, close } = frame(member);
        return [
          indent + open,
          ...linesOf(member, `${indent}  `),
          ...last.map((line) => `${indent}  ${line}`),
          indent + close,
        ];
      });
    return linesOf(undefined, "");
  }

  arrow(from: Box | Group, to: Box | Group, { label, dashed }: Pick<Arrow, "label" | "dashed"> = {}): void {
    this.arrows.push({ from, to, label: label && wrapped(label), dashed });
  }
}
