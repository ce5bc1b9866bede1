import { join } from "node:path";
import { forEachRow } from "../../common/pause.js";
import type { TaskControl } from "../../common/progress.js";
import type { IngestedRows } from "../../dataset/dataset.js";
import { encodedRowsOf } from "../../dataset/encode.js";
import type { AssignedSample } from "../../model/sample.js";
import { writeAssignments } from "../../store/assignments.js";
import type { Change } from "../../store/change.js";
import { type IngestManifest, sealSample } from "../../store/manifest.js";
import { SAMPLE } from "../../store/paths.js";
import { writeSample } from "../../store/samples.js";
import { writeIngest } from "./write-ingest.js";

/** Stages rows that are already encoded. */
export function stageRows(
  change: Change,
  rows: IngestedRows,
  control: TaskControl,
): Promise<IngestManifest> {
  const { features, rowCount } = rows;
  return writeIngest(change, rows, control, async (sink) => {
    const pass = { ...control, stage: "save", rowCount, width: features.length };
    await forEachRow(encodedRowsOf(rows), pass, (row) => sink.add(row));
    return rows.lineage();
  });
}

/** Writes all that makes a sample finished: model, groups, assignments and manifest. */
export function writeFinishedSample(
  folder: string,
  { sample, assignments }: AssignedSample,
  rowIds: Float64Array,
  ingestDigest: string,
): void {
  writeSample(folder, sample);
  writeAssignments(join(folder, SAMPLE.assignments), rowIds, assignments);
  sealSample(folder, ingestDigest);
}
