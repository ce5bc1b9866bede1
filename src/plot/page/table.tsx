import type { ComponentChildren, VNode } from "preact";

export interface Column<Row> {
  title: string;
  cell(row: Row): ComponentChildren;
  /** "number" aligns to the right, and "wide" takes the room that is left. */
  look?: "number" | "wide";
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  /** Keeps each row to one line, for the user's own table with its many columns. */
  dense?: boolean;
}

/** With more columns, a narrow window shows each row as a paragraph. */
const FIT_A_PHONE = 4;

export function Table<Row>({ label, columns, rows, dense }: TableProps<Row>): VNode {
  return (
    <div class="scroller" role="region" aria-label={label} tabIndex={0}>
      <table class={dense ? "dense" : columns.length > FIT_A_PHONE ? "foldable" : undefined}>
        <thead>
          <tr>
            {columns.map(({ title, look }) => (
              <th scope="col" class={look}>
                {title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {columns.map(({ title, cell, look }) => (
                <td class={look} data-title={title}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A figure with a small bar beside it. */
export function Meter({ share, text }: { share: number; text: string }): VNode {
  return (
    <span class="meter">
      <span class="track">
        <span style={{ width: `${(100 * Math.min(Math.max(share, 0), 1)).toFixed(1)}%` }} />
      </span>
      <span>{text}</span>
    </span>
  );
}
