import { groups, rollups, sort } from "d3-array";
import { counted } from "../../common/wording.js";
import type { ResolvedAll } from "../../preql/answer.js";
import type { Context } from "../../preql/context.js";
import { recordsOf } from "../../preql/records.js";
import type { RowBatch } from "../../preql/row-batch.js";
import { tableHeader } from "../../preql/stored/cell.js";
import { formatCsv } from "../../table/write/csv.js";
import { askOnce } from "./asking.js";
import type { VIEWS } from "./declarations.js";
import { type ShownRow, withRows } from "./rows.js";

/** A line of `check`. Without a column, it is about the whole row, whose cells are its `value`, as JSON. */
export interface ShownFinding {
  id: string;
  column: string | null;
  value: string | null;
  /** What accepting it would write: the change of `repair`, or else the likeliest value. */
  expected: string | null;
  probability: number;
  reason: string;
  /** Whether `repair` would make the change unasked. */
  isSure: boolean;
}

export interface ShownFindings {
  /** By column, the most first. */
  counts: [column: string | null, count: number][];
  /** The rest is of the column that was asked about. */
  total: number;
  rowCount: number;
  rows: { row: ShownRow; findings: ShownFinding[] }[];
  sure: ShownFinding[];
}

/** A change that the user has accepted. Without a column, it removes the row. */
export interface AcceptedChange {
  id: string;
  column: string | null;
  value: string | null;
  was: string | null;
}

export const cellKey = ({ id, column }: Pick<AcceptedChange, "id" | "column">): string =>
  JSON.stringify([id, column]);

export function findingsOf(
  context: Context,
  { threshold, column, top }: ResolvedAll<typeof VIEWS.findings>,
): ShownFindings {
  const changes = askOnce<AcceptedChange[]>(context, "repair", { changes: true });
  const repairs = new Map(changes.map((change) => [cellKey(change), change.value ?? ""]));
  const all = askOnce<ShownFinding[]>(context, "check", { threshold }).map((finding) => ({
    ...finding,
    expected: repairs.get(cellKey(finding)) ?? finding.expected,
    isSure: repairs.has(cellKey(finding)),
  }));
  const chosen = all.filter((finding) => !column || finding.column === column.name);
  const rows = groups(chosen, ({ id }) => id).map(([id, findings]) => ({ id, findings }));
  const counts = rollups(
    all,
    ({ length }) => length,
    (finding) => finding.column,
  );
  return {
    counts: sort(counts, ([, count]) => -count),
    total: chosen.length,
    rowCount: rows.length,
    rows: withRows(context, rows.slice(0, top)).map(({ row, findings }) => ({
      row,
      findings: findings.map((each) =>
        each.column === null ? { ...each, value: JSON.stringify(row.cells) } : each,
      ),
    })),
    sure: chosen.filter(({ isSure }) => isSure),
  };
}

/** The table as CSV, with the changes made. One whose cell has changed since is passed over. */
export function repairedTable(context: Context, batch: RowBatch): string {
  const header = tableHeader(context);
  const changes = recordsOf(batch.header, batch.rows as string[][]) as unknown as AcceptedChange[];
  const byRow = new Map(groups(changes, ({ id }) => id));
  const ids = context.dataset.ids();
  let made = 0;
  const rows = Array.from(context.dataset.cellRows(), (stored, row) => {
    const [cells, own = []] = [[...stored], byRow.get(ids[row])];
    if (own.some(({ column, was }) => column === null && was === JSON.stringify(stored))) {
      made += own.length;
      return [];
    }
    for (const { column, value, was } of own) {
      const place = header.indexOf(column ?? "");
      if (place < 0 || cells[place] !== (was ?? "")) continue;
      cells[place] = String(value ?? "");
      made++;
    }
    return [cells];
  });
  if (made < changes.length)
    context.warnings.add(
      `The table no longer has the cells of ${counted(changes.length - made, "accepted change")}, which this file is without.`,
    );
  return formatCsv([header, ...rows.flat()], ",", true);
}
