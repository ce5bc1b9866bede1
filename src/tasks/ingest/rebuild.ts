// The cells, their ids and the transforms are the source of everything else in `ingest`.
import { join } from "node:path";
import { forEachRow } from "../../common/pause.js";
import type { TaskControl } from "../../common/progress.js";
import { idIndexOf, plainRow, rowEncoder } from "../../dataset/encode.js";
import { readLayout } from "../../runner/stored/row-layout.js";
import { readCells } from "../../runner/stored/stored-rows.js";
import { writeIngest } from "../../runner/stored/write-ingest.js";
import type { Transforms } from "../../schema/transforms.js";
import { readCsv } from "../../store/csv.js";
import { DamagedFileError } from "../../store/errors.js";
import { readMessages } from "../../store/input.js";
import {
  damagedIngestFiles,
  NOT_AS_WRITTEN,
  readLineage,
  soundManifest,
} from "../../store/manifest.js";
import { INGEST } from "../../store/paths.js";
import { DatasetView } from "../../store/view.js";
import type { DatasetWriter } from "../../store/writer.js";
import { commitRows } from "./replace-rows.js";

/** Each row's internal id and the user's. Undefined when they are lost, or follow from the cells. */
function storedIds(folder: string, damaged: readonly string[]): Iterator<string[]> | undefined {
  if (soundManifest(new DatasetView(folder))?.idsFollow) return undefined;
  if (!damaged.includes(INGEST.rowIds)) return readCsv(join(folder, INGEST.rowIds));
  if (damaged.includes(INGEST.rows)) return undefined;
  return (function* () {
    for (const { id } of readMessages("Row", join(folder, INGEST.rows))) yield [String(id)];
  })();
}

/** Throws if the damage is to a file that the others are rebuilt from. */
export function checkRebuildable(folder: string, damaged: readonly string[]): void {
  const lost = [INGEST.transforms, INGEST.cells].find((file) => damaged.includes(file));
  if (lost) throw new DamagedFileError(join(folder, lost), NOT_AS_WRITTEN);
}

/** Encodes the stored cells again, by the stored transforms unless others are given. */
export async function rebuildIngest(
  writer: DatasetWriter,
  control: TaskControl,
  transforms: Transforms = readLayout(join(writer.folder, INGEST.transforms)),
): Promise<void> {
  const { folder } = writer;
  const view = new DatasetView(folder);
  const cells = join(folder, INGEST.cells);
  let rowCount = -1;
  for (const records = readCsv(cells); !records.next().done;) rowCount++;
  const lineage = readLineage(view);
  const encode = rowEncoder(transforms);
  const idIndex = idIndexOf(transforms);
  const ids = storedIds(folder, damagedIngestFiles(view));
  const change = writer.begin();
  const manifest = await writeIngest(change, { transforms }, control, async (sink) => {
    const pass = { ...control, stage: "ingest", rowCount, width: transforms.features.length };
    let position = 0;
    await forEachRow(readCells(cells, transforms, rowCount), pass, (row) => {
      const [id = position++, userId] = ids?.next().value ?? [];
      const plain = plainRow(row, Number(id), idIndex);
      sink.add(encode({ ...plain, userId: userId ?? plain.userId }));
      lineage.nextRowId = Math.max(lineage.nextRowId, plain.id + 1);
    });
    return lineage;
  }).finally(() => ids?.return?.());
  commitRows(writer, change, manifest);
}
