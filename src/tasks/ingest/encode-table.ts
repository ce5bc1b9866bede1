import { LoomError } from "../../common/errors.js";
import type { LineRun } from "../../common/lineage.js";
import { pause } from "../../common/pause.js";
import type { TaskControl } from "../../common/progress.js";
import { quote } from "../../common/wording.js";
import { atRow, idIndexOf, plainRow, rowEncoder, type RowSink } from "../../dataset/encode.js";
import { addLine } from "../../dataset/lines.js";
import { CellError } from "../../schema/errors.js";
import type { Transforms } from "../../schema/transforms.js";
import { locate, type Table } from "../../table/table.js";
import type { RepeatFinder } from "./repeats.js";

export interface SurveyedTable {
  table: Table;
  transforms: Transforms;
  rowCount: number;
}

const ID_ADVICE = "Mend the ids, or give the column the type `unused` to have the rows numbered.";

async function refuseRepeatedId(
  table: Table,
  idIndex: number,
  isSuspect: (id: string) => boolean,
): Promise<void> {
  const places = new Map<string, string>();
  for await (const batch of table.batches()) {
    batch.rows.forEach(({ [idIndex]: id }, row) => {
      if (!isSuspect(id)) return;
      const place = locate(batch, row);
      if (places.has(id)) {
        throw new LoomError(
          `${place}: the id ${quote(id)} in column ${quote(table.columns[idIndex])} ` +
            `is already that of ${places.get(id)}. ${ID_ADVICE}`,
        );
      }
      places.set(id, place);
    });
  }
}

/** Encodes every row of the user's table into `sink`. Ids must be present and distinct. Gives their lines. */
export async function encodeTable(
  { table, transforms, rowCount }: SurveyedTable,
  sink: RowSink,
  repeats: RepeatFinder,
  control: TaskControl,
): Promise<LineRun[] | undefined> {
  const lines: LineRun[] = [];
  const encode = rowEncoder(transforms);
  const idIndex = idIndexOf(transforms);
  let count = 0;
  const add = (cells: readonly string[]): void => {
    const row = plainRow(cells, count++, idIndex);
    if (row.userId === "")
      throw new CellError(table.columns[idIndex], `the id is empty. ${ID_ADVICE}`);
    if (idIndex >= 0) repeats.add(row.userId);
    sink.add(encode(row));
  };
  try {
    for await (const batch of table.batches()) {
      batch.rows.forEach((cells, row) =>
        atRow(
          () => locate(batch, row),
          () => add(cells),
        ),
      );
      if (batch.unit === "line" && table.files.length <= 1)
        batch.lines.forEach((line, row) => addLine(lines, count - batch.rows.length + row, line));
      await pause(control, "ingest", Math.min(1, count / rowCount));
    }
    if (count !== rowCount) throw new LoomError(`${table.name} changed while it was being read.`);
    const isSuspect = repeats.suspects();
    if (isSuspect) await refuseRepeatedId(table, idIndex, isSuspect);
    return lines.length > 0 ? lines : undefined;
  } finally {
    repeats.dispose();
  }
}
