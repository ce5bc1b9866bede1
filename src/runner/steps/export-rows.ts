import type { FeatureRow } from "../../model/feature-table.js";
import { TableCodec } from "../../schema/table-codec.js";
import { readCsv } from "../../store/csv.js";
import { INGEST } from "../../store/paths.js";
import { readRows, readTares } from "../../store/rows.js";
import { ValueCodec } from "../../store/values.js";
import type { OutputCell, OutputTable } from "../../table/disk/write.js";
import { companionOf, layoutOf } from "../stored/row-layout.js";

const BATCH_CELLS = 50_000;

/** A file of rows or diffs in the user's columns and spellings, under the user's ids if known. */
export function exportRows(
  rows: string,
  given: { transforms?: string; tares?: string },
): OutputTable {
  const transforms = layoutOf(rows, given.transforms);
  const { features, idColumn } = transforms;
  const taresPath = given.tares ?? companionOf(rows, INGEST.tares);
  const tares: FeatureRow[] = taresPath ? readTares(taresPath, features) : [];
  const idsPath = companionOf(given.transforms ?? rows, INGEST.rowIds);
  const userIds = new Map(idsPath ? (readCsv(idsPath) as Iterable<[string, string]>) : []);
  const { columns } = new TableCodec(transforms);
  const names = columns.map(({ name }) => name);
  const unused = (name: string): string => (names.includes(name) ? unused(`_${name}`) : name);
  const weighting = transforms.weighting ? [unused("weight")] : [];

  function* batches(): Generator<OutputCell[][]> {
    let batch: OutputCell[][] = [];
    for (const { id, values, weight = 1 } of readRows(rows, new ValueCodec(features, tares))) {
      const cells = columns.map((column) => column.format(column.decode(values)));
      batch.push([userIds.get(String(id)) ?? id, ...cells, ...weighting.map(() => weight)]);
      if (batch.length * names.length < BATCH_CELLS) continue;
      yield batch;
      batch = [];
    }
    yield batch;
  }
  return { columns: [idColumn ?? unused("id"), ...names, ...weighting], batches: batches() };
}
