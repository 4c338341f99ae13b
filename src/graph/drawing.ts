// What to draw, in terms that know nothing of rules or of any format. All text is raw: each writer escapes it.

export type Shape = "box" | "rounded" | "cylinder" | "hexagon";

export interface Style {
  shape: Shape;
  fill: string;
}

export interface Box {
  /** Made by the drawing, so it is safe in any format. */
  id: string;
  lines: string[];
  style: Style;
}

export interface Arrow {
  from: Box;
  to: Box;
  label?: string;
  dashed?: boolean;
}

const MAX_LINE = 36;
const MAX_LINES = 10;
const LINE = new RegExp(`\\S.{0,${MAX_LINE - 1}}(?= |$)|\\S{${MAX_LINE}}`, "gu");

/** XML cannot hold control characters or half a surrogate pair, and a line break would end a statement. */
function printable(text: string): string {
  return text.replace(/\s/g, " ").replace(/[\p{Cc}\p{Cs}\ufffe\uffff\u202a-\u202e\u2066-\u2069]/gu, "\ufffd");
}

export class Drawing {
  readonly boxes: Box[] = [];
  readonly arrows: Arrow[] = [];

  /** Each text starts a line, and is wrapped. */
  box(style: Style, ...texts: string[]): Box {
    const lines = texts.flatMap((text) => printable(text).match(LINE) ?? []);
    if (lines.length > MAX_LINES) lines.splice(MAX_LINES - 1, lines.length, "…");
    const box = { id: `n${this.boxes.length}`, lines: lines.length ? lines : [" "], style };
    this.boxes.push(box);
    return box;
  }

  arrow(from: Box, to: Box, { label, dashed }: Pick<Arrow, "label" | "dashed"> = {}): void {
    this.arrows.push({ from, to, label: label && printable(label), dashed });
  }
}
