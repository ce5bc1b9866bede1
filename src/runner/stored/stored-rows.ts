import { once } from "../../common/once.js";
import type { IngestedRows } from "../../dataset/dataset.js";
import { type FeatureTable, storedRowsIn } from "../../model/feature-table.js";
import { TableCodec } from "../../schema/table-codec.js";
import type { Transforms } from "../../schema/transforms.js";
import { readCsv } from "../../store/csv.js";
import { DamagedFileError } from "../../store/errors.js";
import { type InputFile, pathOf, pinFile, type PinnedFile, readChunks } from "../../store/input.js";
import {
  checkFormat,
  type IngestManifest,
  readIngestManifest,
  verified,
} from "../../store/manifest.js";
import { INGEST } from "../../store/paths.js";
import { checkRowCount, countMessages, readRowTable, readTares } from "../../store/rows.js";
import { sha256 } from "../../store/tokens.js";
import { ValueCodec } from "../../store/values.js";
import { type DatasetView, readConsistently } from "../../store/view.js";
import { readLayout } from "./row-layout.js";

export interface RowsInStore extends IngestedRows {
  /** What a sample that is fitted to these rows records. */
  readonly digest: string;
}

/** The user's cells, without their header. */
export function* readCells(
  file: InputFile,
  { columns }: Transforms,
  rowCount: number,
): Generator<string[]> {
  let count = -1;
  for (const cells of readCsv(file)) {
    if (cells.length !== columns.length) {
      throw new DamagedFileError(pathOf(file), "it does not have the dataset's columns");
    }
    if (count++ >= 0) yield cells;
  }
  checkRowCount(file, count, rowCount);
}

/** Loom 0.2 keeps no cells, so they are spelled out from the features. */
function* decodeCells(transforms: Transforms, table: FeatureTable): Generator<string[]> {
  const codec = new TableCodec(transforms);
  const columns = transforms.columns.map(({ name }) => codec.column(name));
  for (const { values } of storedRowsIn(table)) {
    yield columns.map((column) => column.format(column.decode(values)));
  }
}

/** Loom 0.2 does not always list the ids in the order of the rows. */
function idsInOrder(file: PinnedFile, rowIds: Float64Array): string[] {
  const byRowId = new Map(Array.from(readCsv(file), ([rowId, id]) => [Number(rowId), id]));
  return Array.from(rowIds, (rowId) => {
    const id = byRowId.get(rowId);
    if (id === undefined) throw new DamagedFileError(file.path, `it lacks the row ${rowId}`);
    return id;
  });
}

function contentDigest(file: PinnedFile): string {
  const hash = sha256();
  for (const chunk of readChunks(file)) hash.update(chunk);
  return hash.digest("hex");
}

/** The rows as they are in `view` now. Only the transforms are read at once. */
export function storedRowsOf(view: DatasetView): RowsInStore {
  checkFormat(view);
  const manifest: IngestManifest | undefined = readIngestManifest(view);
  const pin = (path: string): PinnedFile =>
    verified(pinFile(view.locate(path)), manifest?.files[path]);
  const transforms = readLayout(pin(manifest ? INGEST.transforms : INGEST.encoding));
  const { features } = transforms;
  const [rows, rowIds, cells, tares] = [INGEST.rows, INGEST.rowIds, INGEST.cells, INGEST.tares].map(
    pin,
  );
  const rowCount = manifest?.rowCount ?? countMessages(rows);
  const table = once(() => readRowTable(rows, new ValueCodec(features), rowCount));
  return {
    transforms,
    features,
    rowCount,
    digest: manifest?.digest ?? contentDigest(rows),
    table,
    lineage() {
      if (!manifest)
        return { edits: [], nextRowId: table().rowIds.reduce((a, b) => Math.max(a, b + 1), 0) };
      const { source, edits, nextRowId, lines } = manifest;
      return { source, edits, nextRowId, lines };
    },
    ids: once(() => {
      if (!manifest) return idsInOrder(rowIds, table().rowIds);
      const ids = Array.from(readCsv(rowIds), ([, id]) => id);
      checkRowCount(rowIds, ids.length, rowCount);
      return ids;
    }),
    cellRows: () =>
      manifest ? readCells(cells, transforms, rowCount) : decodeCells(transforms, table()),
    tares: once(() => readTares(tares, features)),
  };
}

export function openRows(folder: string): RowsInStore {
  return readConsistently(folder, storedRowsOf);
}
