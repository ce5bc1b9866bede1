import { basename } from "node:path";
import type { Boosted } from "../../boost/booster.js";
import { LoomError } from "../../common/errors.js";
import { once } from "../../common/once.js";
import type { Dataset } from "../../dataset/dataset.js";
import type { Assignments, Sample } from "../../model/sample.js";
import { readAssignments } from "../../store/assignments.js";
import { findDatasetToRead } from "../../store/catalog.js";
import { readConsensusOrigin } from "../../store/consensus.js";
import { pinFile, type PinnedFile } from "../../store/input.js";
import { isSampleFinished, readSampleManifest, verified } from "../../store/manifest.js";
import { commandName, CONSENSUS, SAMPLE, samplePath, type SampleSlot } from "../../store/paths.js";
import { readSampleLog } from "../../store/sample-log.js";
import { readSample } from "../../store/samples.js";
import { type DatasetView, readConsistently } from "../../store/view.js";
import { readBoosters } from "./boosters.js";
import { FidelityFile } from "./fidelity-file.js";
import { type RowsInStore, storedRowsOf } from "./stored-rows.js";

export interface OpenDatasetOptions {
  /** The folder that holds datasets. By default $LOOM_STORE, else ./data. */
  store?: string;
  /** Opens the consensus as the only sample. */
  consensus?: boolean;
}

export interface StoredSample {
  sample: Sample;
  /** Reads the file on every call. */
  readAssignments(): Assignments;
}

export function storedSampleOf(
  view: DatasetView,
  rows: RowsInStore,
  slot: SampleSlot,
): StoredSample {
  const checksums = readSampleManifest(view, slot)?.files;
  const pin = (file: string): PinnedFile =>
    verified(pinFile(view.locate(samplePath(slot, file))), checksums?.[file]);
  const totalSize = rows.transforms.weighting ? undefined : rows.rowCount;
  const sample = readSample(pin, rows.features, totalSize);
  const file = pin(SAMPLE.assignments);
  return { sample, readAssignments: () => readAssignments(file, rows.table().rowIds, sample) };
}

/** The numbers of the samples that are finished, and were fitted to these rows. */
export function finishedSamples(view: DatasetView, digest: string): number[] {
  return view.sampleNumbers().filter((number) => isSampleFinished(view, number, digest));
}

function lacking(folder: string, what: string, command: string): LoomError {
  return new LoomError(
    `The dataset ${JSON.stringify(basename(folder))} has no ${what}. ` +
      `Run \`loom ${command} ${commandName(folder)}\`.`,
  );
}

/** The number of the sample that the consensus is. One whose samples have changed is refused. */
function consensusNumber(view: DatasetView, digest: string): number {
  const origin = readConsensusOrigin(view, digest);
  if (origin) return origin.sample;
  throw lacking(view.folder, "consensus of its present samples", "consensus");
}

function datasetIn(view: DatasetView, consensus: boolean): Dataset & RowsInStore & Boosted {
  const { folder } = view;
  const rows = storedRowsOf(view);
  const sampleNumbers = consensus
    ? [consensusNumber(view, rows.digest)]
    : finishedSamples(view, rows.digest);
  if (sampleNumbers.length === 0) throw lacking(folder, "finished sample yet", "infer");
  const stored = sampleNumbers.map((number) =>
    storedSampleOf(view, rows, consensus ? CONSENSUS : number),
  );
  const assignments = stored.map((each) => once(each.readAssignments));
  const fidelity = consensus ? undefined : new FidelityFile(view, sampleNumbers);
  return {
    ...rows,
    name: basename(folder),
    folder,
    commandName: commandName(folder),
    sampleLog: (number) => readSampleLog(folder, number),
    storedFidelity: once(() => fidelity?.read()),
    samples: stored.map(({ sample }) => sample),
    sampleNumbers,
    assignments: (index) => assignments[index](),
    boosters: consensus ? undefined : readBoosters(view, rows.digest),
  };
}

/** A dataset's rows and finished samples, by its name or the path of its folder. Never writes. */
export function openDataset(
  reference: string,
  options: OpenDatasetOptions = {},
): Dataset & RowsInStore & Boosted {
  const folder = findDatasetToRead(reference, options.store);
  return readConsistently(folder, (view) => datasetIn(view, options.consensus ?? false));
}
