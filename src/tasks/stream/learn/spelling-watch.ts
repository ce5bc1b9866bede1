import { LoomError } from "../../../common/errors.js";
import { quote } from "../../../common/wording.js";
import { SpellingEvidence } from "../../../table/spelling/evidence.js";
import { type ColumnSurvey, settleSpellings } from "../../../table/spelling/settle.js";
import type { Table } from "../../../table/table.js";

type Rows = readonly { cells: readonly string[]; where(): string }[];

const flagsOf = ({ spelling, counts }: ColumnSurvey): string =>
  counts.dates > counts.numbers
    ? `--date-order ${spelling.date.order}`
    : `--decimal "${spelling.number.decimal}"`;

/**
 * A stream's first rows may leave open what `1,100` or `01/03/2020` means, and what is learned
 * cannot be taken back. Gives a check of later rows, which throws once they show the other reading.
 */
export function watchSpellings(
  table: Pick<Table, "columns" | "hints">,
  first: Rows,
): (rows: Rows) => void {
  const evidence = table.columns.map(() => new SpellingEvidence());
  const study = (rows: Rows, columns: Iterable<number>): ColumnSurvey[] => {
    for (const column of columns) for (const { cells } of rows) evidence[column].add(cells[column]);
    return settleSpellings(table, evidence);
  };
  const assumed = study(first, evidence.keys());
  let doubtful = [...assumed.keys()].filter((column) => assumed[column].notes.length > 0);
  return (rows) => {
    if (doubtful.length === 0 || rows.length === 0) return;
    const surveys = study(rows, doubtful);
    doubtful = doubtful.filter((column) => {
      const shown = flagsOf(surveys[column]);
      if (shown === flagsOf(assumed[column])) return surveys[column].notes.length > 0;
      throw new LoomError(
        `${rows[rows.length - 1].where()}: the rows up to here show that the first ones were misread in ` +
          `column ${quote(table.columns[column])}. Stream them again with ${shown}.`,
      );
    });
  };
}
