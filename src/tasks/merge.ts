import { existsSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { openRows, type RowsInStore } from "../runner/stored/stored-rows.js";
import { findDataset } from "../store/catalog.js";
import { whileReading } from "../store/errors.js";
import { readRawChunks } from "../store/input.js";
import {
  checkFormat,
  checksumsOf,
  isSampleSound,
  readSampleManifest,
  sampleSlots,
  sealSample,
} from "../store/manifest.js";
import { writeFile } from "../store/output.js";
import { CONSENSUS, SAMPLE, samplePath, SAMPLES } from "../store/paths.js";
import { readSample } from "../store/samples.js";
import { DatasetView } from "../store/view.js";
import { withWriter } from "../store/writer.js";
import { recordFidelity } from "./record-fidelity.js";

export interface MergeResult {
  /** The numbers that the new samples have in the dataset. */
  added: number[];
  sampleCount: number;
}

/** A finished sample in some dataset's folder. */
interface Found {
  view: DatasetView;
  number: number;
}

const locate = ({ view, number }: Found, file?: string): string =>
  view.locate(samplePath(number, file));

/** The same for two copies of a sample, which must not count twice. */
const identityOf = (found: Found): string =>
  JSON.stringify(checksumsOf((file) => locate(found, file), [SAMPLE.model, SAMPLE.assignments]));

/** `source` is a dataset's folder or name, or one of its sample folders. */
function samplesIn(source: string, store?: string): Found[] {
  const isFolder = statSync(source, { throwIfNoEntry: false })?.isDirectory();
  if (!isFolder && source.includes("/")) throw new LoomError(`There is no folder ${source}.`);
  const folder = isFolder ? resolve(source) : findDataset(source, store);
  const only =
    basename(resolve(folder, "..")) === SAMPLES && /^sample\.(\d+)$/.exec(basename(folder));
  const view = new DatasetView(only ? resolve(folder, "../..") : folder);
  checkFormat(view);
  const numbers = only ? [Number(only[1])] : view.sampleNumbers();
  const finished = numbers.filter((number) => view.has(samplePath(number, SAMPLE.model)));
  if (finished.length === 0) throw new LoomError(`${source} holds no finished sample.`);
  return finished.map((number) => ({ view, number }));
}

function checkFits(found: Found, rows: RowsInStore, name: string): void {
  const { view, number } = found;
  const digest = readSampleManifest(view, number)?.ingest ?? openRows(view.folder).digest;
  if (digest !== rows.digest) {
    throw new LoomError(
      `${locate(found)} was fitted to other rows than those of ${name}, so nothing was merged. ` +
        `Fit it on a copy of ${name}'s folder, or on the same table and schema.`,
    );
  }
  if (!isSampleSound(view.folder, number, digest)) {
    throw new LoomError(`${locate(found)} is damaged, so nothing was merged. Copy it again.`);
  }
  readSample((file) => locate(found, file), rows.features);
}

function copySample(found: Found, target: string): void {
  const { config, init, shuffled, model, assignments, log: inferLog, groups } = SAMPLE;
  const mixtures = found.view
    .files(samplePath(found.number, groups))
    .map((path) => `${groups}/${basename(path)}`);
  for (const file of [config, init, shuffled, model, assignments, inferLog, ...mixtures]) {
    const path = locate(found, file);
    if (!existsSync(path)) continue;
    writeFile(join(target, file), (copy) =>
      whileReading(path, () => copy.copy(readRawChunks(path))),
    );
  }
}

/**
 * Adds samples that were fitted elsewhere on the same rows: all of them, or none. Each keeps its
 * number where that is free.
 */
export async function merge(
  name: string,
  sources: readonly string[],
  { store }: { store?: string } = {},
): Promise<MergeResult> {
  const folder = findDataset(name, store);
  return withWriter(folder, { command: "merge" }, (writer) => {
    const rows = openRows(folder);
    const view = new DatasetView(folder);
    const taken = new Set(
      sampleSlots(folder).filter((number) => isSampleSound(folder, number, rows.digest)),
    );
    const known = new Set(Array.from(taken, (number) => identityOf({ view, number })));
    const change = writer.begin();
    const added: number[] = [];
    for (const found of sources.flatMap((source) => samplesIn(source, store))) {
      checkFits(found, rows, name);
      const identity = identityOf(found);
      if (known.has(identity)) {
        log.warn(
          `${name} already has the sample in ${locate(found)}. Other seeds give other samples.`,
        );
        continue;
      }
      let { number } = found;
      while (taken.has(number)) number++;
      const target = change.stage(samplePath(number));
      copySample(found, target);
      sealSample(target, rows.digest);
      known.add(identity);
      taken.add(number);
      added.push(number);
    }
    if (added.length > 0) change.remove(CONSENSUS);
    change.commit();
    recordFidelity(writer, rows);
    return { added, sampleCount: taken.size };
  });
}
