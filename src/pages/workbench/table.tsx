import type { JSX } from "preact";
import type { TableView } from "../../tools/workbench/types.js";
import { Mark } from "../shared/answer.js";
import { wordsFor } from "../shared/words.js";

const LONG_CELL = 24;

interface TableProps {
  name: string;
  table: TableView;
  onPage(page: number): void;
}

export function Table({
  name,
  table: { headers, outputs, rows, page, pageSize, length },
  onPage,
}: TableProps): JSX.Element {
  const first = page * pageSize;
  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must take the focus, for the keyboard */}
      <section class="scroller" tabIndex={0} aria-label={`The table of ${name}`}>
        <table>
          <thead>
            <tr>
              <th scope="col">Rule</th>
              {headers.map((header, column) => (
                <th key={column} scope="col" class={outputs.includes(column) ? "output" : ""}>
                  {header || `Column ${column + 1}`}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ rule, cells, matched, failed, waiting }) => (
              <tr key={rule} class={matched ? "matched" : ""}>
                <th scope="row">
                  {matched && <Mark holds words="Matched" />}
                  {rule}
                </th>
                {cells.map((cell, column) => (
                  <td
                    key={column}
                    class={failed.includes(column) ? "failed" : waiting.includes(column) ? "waiting" : ""}
                  >
                    {failed.includes(column) && <Mark holds={false} words="Fails" />}
                    {cell.length > LONG_CELL ? <div class="wrapped">{cell}</div> : cell}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </section>
      {length > pageSize && (
        <div class="row">
          <button type="button" class="small" disabled={!page} onClick={() => onPage(page - 1)}>
            Earlier rows
          </button>
          <button type="button" class="small" disabled={first + pageSize >= length} onClick={() => onPage(page + 1)}>
            Later rows
          </button>
          <span class="quiet">
            {wordsFor(first + 1)} to {wordsFor(first + rows.length)} of {wordsFor(length)}
          </span>
        </div>
      )}
    </>
  );
}
