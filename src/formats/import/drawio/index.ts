import { validate } from "../../../engine/compile.js";
import type { Decision } from "../../../language/model/document.js";
import { under } from "../../../language/values/pointer.js";
import { quote } from "../../../language/values/suggest.js";
import { Findings, type Imported } from "../findings.js";
import { Unreadable } from "../xml.js";
import { type Cell, readCell } from "./cells.js";
import { type Page, pagesOf } from "./file.js";
import { Questions } from "./questions.js";
import { rulesOf } from "./rules.js";
import { findTree, type Reporter } from "./tree.js";

/** Gathers the decisions of one file, and where in its text each finding lies. */
class Reader {
  readonly findings = new Findings();
  readonly decisions = new Map<string, Decision>();
  readonly offsets = new Map<string, number>();

  readonly questions = new Questions();

  addPage(page: Page, index: number): void {
    const title = page.name?.trim() || `Page-${index + 1}`;
    const at = under("/pages", index);
    let inPlace = false;
    let failed = false;
    const describe = (cell: Cell | undefined, message: string): [pointer: string, message: string] => {
      const pointer = cell ? under(`${at}/cells`, cell.id) : at;
      this.offsets.set(pointer, cell && inPlace ? cell.offset : page.offset);
      return [pointer, `Page ${quote(title)}${cell ? `, cell ${quote(cell.id)}` : ""}: ${message}`];
    };
    const report: Reporter = {
      error: (code, cell, message, help) => {
        failed = true;
        this.findings.error(code, ...describe(cell, message), help);
      },
      warn: (cell, message, help) => this.findings.warn("differs", ...describe(cell, message), help),
    };

    let decision: Decision = { rules: [] };
    try {
      const opened = page.open();
      inPlace = opened.inPlace;
      const nodes = findTree(opened.elements.map(readCell), this.questions, report);
      if (!failed && !nodes.length) {
        report.warn(undefined, "No arrow joins two shapes, so the page is left out.");
        return;
      }
      if (!failed) decision = rulesOf(nodes, report);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      report.error(error.code, undefined, error.message);
    }
    for (const { code, message } of validate({ decisions: { decision } })) {
      report.error(code === "limit" ? code : "schema", undefined, message);
    }

    let name = title;
    while (this.decisions.has(name)) name += `-${index + 1}`;
    if (name !== title) report.warn(undefined, `An earlier page has this name, so this decision is ${quote(name)}.`);
    this.decisions.set(name, failed ? { rules: [] } : decision);
  }
}

/** `fromDrawio`, with the offset in the text that each pointer stands for. */
export function readDrawio(text: string): Imported & { offsets: Map<string, number> } {
  const reader = new Reader();
  const { findings, decisions, offsets } = reader;
  try {
    if (typeof text !== "string") throw new Unreadable("Give the text of a draw.io file, as a string.", "schema");
    for (const [index, page] of pagesOf(text).entries()) reader.addPage(page, index);
    if (!decisions.size) throw new Unreadable("No page has a decision tree.", "schema");
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    findings.error(error.code, "", error.message);
    offsets.set("", error.offset);
  }
  const input = reader.questions.schema();
  return {
    document: { ...(input && { input }), decisions: Object.fromEntries(decisions) },
    diagnostics: findings.diagnostics,
    offsets,
  };
}

/**
 * Turns each page of a draw.io file into a decision. A page with an error gives a decision with no rules.
 * Pointers have the form `/pages/INDEX/cells/ID`.
 */
export function fromDrawio(text: string): Imported {
  const { document, diagnostics } = readDrawio(text);
  return { document, diagnostics };
}
