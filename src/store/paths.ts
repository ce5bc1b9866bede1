import { existsSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { LoomError } from "../common/errors.js";

/** A dataset's files, relative to its folder. */
export const INGEST = {
  folder: "ingest",
  version: "ingest/version.txt",
  manifest: "ingest/manifest.json",
  /** A spare copy of what the manifest alone knows: the source and the edits. */
  lineage: "ingest/lineage.json",
  transforms: "ingest/transforms.json.gz",
  schema: "ingest/schema.json.gz",
  cells: "ingest/rows_csv/rows.csv.gz",
  rowIds: "ingest/rowids.csv.gz",
  encoding: "ingest/encoding.json.gz",
  rows: "ingest/rows.pbs.gz",
  schemaRow: "ingest/schema_row.pb.gz",
  /** The same row, under the name that the original's code reads. Its docs give the other. */
  originalSchemaRow: "ingest/schema.pb.gz",
  tares: "ingest/tares.pbs.gz",
  diffs: "ingest/diffs.pbs.gz",
} as const;

/** Written by the Python client and by Loom 0.2. They describe the rows, and go when those change. */
export const FOREIGN_INGEST = ["ingest/frame.arrow", "ingest/transforms.pickle.gz"];

export const QUERY = {
  config: "query/config.pb.gz",
  log: "query/query_log.pbs",
  fidelity: "query/fidelity.json",
} as const;
export const SAMPLES = "samples";
export const CONSENSUS = "consensus";
export const BOOSTERS = { folder: "boosters", manifest: "boosters/manifest.json" } as const;
export const BOOSTER_FILE = /^boosters\/(manifest\.json|column\.\d+\.bin\.gz)$/;
export const SAMPLE_FOLDER = /^sample\.(0|[1-9]\d*)$/;

/** A sample's files, relative to its folder. */
export const SAMPLE = {
  manifest: "manifest.json",
  config: "config.pb.gz",
  init: "init.pb.gz",
  shuffled: "shuffled.pbs.gz",
  model: "model.pb.gz",
  assignments: "assign.pbs.gz",
  groups: "groups",
  log: "infer_log.pbs",
  checkpoint: "checkpoint.pb.gz",
  /** Which worker of a queue may write the sample. */
  holder: "holder.txt",
  /** In the consensus: which sample it is. */
  origin: "origin.json",
} as const;

/** A sample's number, or the consensus. */
export type SampleSlot = number | typeof CONSENSUS;

/** The path of a sample's folder, or of one of its files, relative to the dataset's folder. */
export function samplePath(slot: SampleSlot, file?: string): string {
  const folder = slot === CONSENSUS ? CONSENSUS : `${SAMPLES}/sample.${slot}`;
  return file ? `${folder}/${file}` : folder;
}

/** `column` is a position among the modelled columns. */
export function boosterPath(column: number): string {
  return `${BOOSTERS.folder}/column.${column}.bin.gz`;
}

export function mixtureFile(kind: number): string {
  return `${SAMPLE.groups}/mixture.${kind}.pbs.gz`;
}

/** `store`, else $LOOM_STORE, else ./data. */
export function storeFolder(store?: string): string {
  return resolve(store || process.env.LOOM_STORE || "data");
}

const MAX_NAME_BYTES = 200;

export function isDatasetName(name: string): boolean {
  return /^[^./\\\p{Cc}][^/\\\p{Cc}]*$/u.test(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES;
}

/** The folder of a dataset, which need not exist. It is always directly inside the store. */
export function datasetFolder(name: string, store?: string): string {
  if (!isDatasetName(name)) {
    throw new LoomError(
      `${JSON.stringify(name)} cannot name a dataset. A name has 1 to ${MAX_NAME_BYTES} bytes, ` +
        `no slash and no leading dot. To choose the folder that holds datasets, set LOOM_STORE.`,
    );
  }
  return join(storeFolder(store), name);
}

/** The text as one word of a shell command. */
export function shellWord(text: string): string {
  return /^[\p{L}\p{N}_.+/-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The dataset's name as one word of a shell command. */
export const commandName = (folder: string): string => shellWord(basename(folder));

/** A path within the working folder is shown relative to it. */
export function shownPath(path: string): string {
  const inner = relative("", path);
  return inner.startsWith("..") ? path : inner;
}

const SOURCE_FILES = /^ingest\/(transforms|rows_csv)/;

/** ` Rebuild it with …`, to end an error about a file; empty when the file is in no dataset. */
export function rebuildAdvice(path: string): string {
  const match = /^(.*)\/((ingest|samples\/sample\.\d+|consensus|boosters)\/.+)$/.exec(
    resolve(path).replaceAll(sep, "/"),
  );
  if (!match) return "";
  const [, folder, file, stage] = match;
  const name = commandName(folder);
  const task = stage.startsWith(SAMPLES) ? "infer" : stage === BOOSTERS.folder ? "boost" : stage;
  let command = `loom ${task} ${name}`;
  if (SOURCE_FILES.test(file)) {
    command = `loom transform ${name} SCHEMA ROWS`;
  } else if (stage === INGEST.folder && !existsSync(join(folder, INGEST.cells))) {
    // Loom 0.2 keeps no copy of the cells.
    command += " --schema schema.json --rows ROWS";
  }
  const elsewhere = resolve(dirname(folder)) !== storeFolder();
  return ` Rebuild it with \`${command}\`${elsewhere ? ` (LOOM_STORE=${dirname(folder)})` : ""}.`;
}
