import { join } from "node:path";
import type { Lineage } from "../../common/lineage.js";
import { forEachRow } from "../../common/pause.js";
import type { TaskControl } from "../../common/progress.js";
import type { IngestedRows } from "../../dataset/dataset.js";
import { idIndexOf, plainRow, type RowSink } from "../../dataset/encode.js";
import { TareCounter } from "../../dataset/tares.js";
import type { FeatureRow } from "../../model/feature-table.js";
import { encodingOf } from "../../schema/encoding.js";
import type { Transforms } from "../../schema/transforms.js";
import type { Change } from "../../store/change.js";
import { csvLine } from "../../store/csv.js";
import { readRawChunks } from "../../store/input.js";
import { checksumsOf, type IngestManifest, VERSION_LINE } from "../../store/manifest.js";
import { OutputFile, writeFile, writeJson, writeMessage } from "../../store/output.js";
import { INGEST } from "../../store/paths.js";
import { RowEncoder } from "../../store/row-encoder.js";
import { readRows } from "../../store/rows.js";
import { sha256 } from "../../store/tokens.js";
import { ValueCodec } from "../../store/values.js";
import { writeTares } from "../steps/tare.js";

const CHECKED_FILES = Object.values(INGEST).filter(
  (path) => path !== INGEST.folder && path !== INGEST.manifest,
);

function writeDescriptions(root: string, transforms: Transforms): void {
  const { features } = transforms;
  const models = Object.fromEntries(features.map(({ name, model }) => [name, model]));
  const schemaRow = new ValueCodec(features).value(new Float64Array(features.length));
  writeFile(join(root, INGEST.version), (file) => file.write(VERSION_LINE));
  writeJson(join(root, INGEST.transforms), transforms);
  writeJson(join(root, INGEST.schema), models);
  writeJson(join(root, INGEST.encoding), encodingOf(transforms));
  for (const path of [INGEST.schemaRow, INGEST.originalSchemaRow])
    writeMessage("ProductValue", join(root, path), schemaRow);
}

/**
 * Stages a whole ingest folder from the rows that `fill` adds, in memory that does not grow with
 * them. `fill` ends by saying where they came from.
 */
export async function writeIngest(
  change: Change,
  { transforms }: Pick<IngestedRows, "transforms">,
  control: TaskControl,
  fill: (sink: RowSink) => Promise<Lineage>,
): Promise<IngestManifest> {
  const { features, columns, hyperpriors } = transforms;
  const { root } = change;
  const encoder = new RowEncoder(new ValueCodec(features));
  const counter = new TareCounter(features);
  const digest = sha256().update(JSON.stringify([features, hyperpriors]));
  const opened: OutputFile[] = [];
  const open = (path: string): OutputFile => {
    opened.push(new OutputFile(join(root, path), path === INGEST.rows ? digest : undefined));
    return opened[opened.length - 1];
  };
  const idIndex = idIndexOf(transforms);
  let rowCount = 0;
  let idsFollow = true;

  const writeDiffs = async (tares: FeatureRow[]): Promise<void> => {
    const diffs = open(INGEST.diffs);
    const rows = join(root, INGEST.rows);
    if (tares.length === 0) {
      diffs.copy(readRawChunks(rows));
    } else {
      const pass = { ...control, stage: "sparsify", rowCount, width: features.length };
      const codec = new ValueCodec(features, tares);
      const differ = new RowEncoder(codec);
      await forEachRow(readRows(rows, codec), pass, (row) =>
        diffs.writeEncodedFrame(differ.sparse(row)),
      );
    }
    diffs.close();
  };

  change.stage(INGEST.folder);
  try {
    const [cells, rowIds, rows] = [INGEST.cells, INGEST.rowIds, INGEST.rows].map(open);
    cells.write(csvLine(columns.map(({ name }) => name)));
    const lineage = await fill({
      add(row) {
        cells.write(csvLine(row.cells));
        rowIds.write(csvLine([String(row.id), row.userId]));
        rows.writeEncodedFrame(encoder.plain(row));
        counter.add(row.values);
        const plain = plainRow(row.cells, rowCount++, idIndex);
        idsFollow &&= row.id === plain.id && row.userId === plain.userId;
      },
    });
    for (const file of opened) file.close();
    const tares = counter.tares();
    writeTares(join(root, INGEST.tares), features, tares);
    await writeDiffs(tares);
    writeDescriptions(root, transforms);
    writeJson(join(root, INGEST.lineage), lineage);
    const files = checksumsOf((path) => join(root, path), CHECKED_FILES);
    const manifest = { digest: digest.digest("hex"), rowCount, idsFollow, ...lineage, files };
    writeJson(join(root, INGEST.manifest), manifest);
    return manifest;
  } finally {
    for (const file of opened) file.abandon();
  }
}
