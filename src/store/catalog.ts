import { existsSync, statSync } from "node:fs";
import { basename, extname, join, resolve, sep } from "node:path";
import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { COMMITS } from "./change.js";
import { namesIn } from "./folders.js";
import {
  CONSENSUS,
  datasetFolder,
  INGEST,
  isDatasetName,
  QUERY,
  SAMPLE,
  samplePath,
  SAMPLES,
  shellWord,
  storeFolder,
} from "./paths.js";
import { DatasetView } from "./view.js";

const MODEL_FILE = /\.loom$/i;

const holdsDataset = (folder: string): boolean =>
  statSync(folder, { throwIfNoEntry: false })?.isDirectory() === true &&
  new DatasetView(folder).holdsDataset();

/** The names of the store's datasets. Folders that may not be read are passed over. */
export function listDatasets(store?: string): string[] {
  const root = storeFolder(store);
  return namesIn(root).filter(
    (name) =>
      isDatasetName(name) &&
      [INGEST.folder, COMMITS].some((part) => existsSync(join(root, name, part))) &&
      holdsDataset(join(root, name)),
  );
}

const isFile = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isFile() === true;

/** The names of the .loom files that lie in the store. */
export function listModelFiles(store?: string): string[] {
  const root = storeFolder(store);
  return namesIn(root).filter(
    (name) => isDatasetName(name) && MODEL_FILE.test(name) && isFile(join(root, name)),
  );
}

/** Whether a model file is meant. A dataset in the store comes before a file of its name. */
export function namesModelFile(reference: string, store?: string): boolean {
  const isPath = reference.includes("/") || reference.includes(sep);
  if (isPath)
    return existsSync(reference) ? !statSync(reference).isDirectory() : MODEL_FILE.test(reference);
  return MODEL_FILE.test(reference) && !listDatasets(store).includes(reference);
}

/** The folder of a dataset that is in the store. */
export function findDataset(name: string, store?: string): string {
  const folder = datasetFolder(name, store);
  if (holdsDataset(folder)) return folder;
  if (MODEL_FILE.test(name) && isFile(name)) {
    throw new LoomError(
      `${name} is a model file, and this needs a dataset. If it has its rows, \`loom copy ${shellWord(name)} NAME\` makes one.`,
    );
  }
  const advice =
    didYouMean(name, listDatasets(store)) ||
    " Make one with `loom run ROWS`, or set LOOM_STORE to the folder that holds it.";
  throw new LoomError(
    `There is no dataset ${JSON.stringify(name)} in ${storeFolder(store)}.${advice}`,
  );
}

/** A reader may also give the path of a dataset's folder, wherever that is. */
export function findDatasetToRead(reference: string, store?: string): string {
  const isPath = reference.includes("/") || reference.includes(sep);
  if (!isPath) return findDataset(reference, store);
  if (holdsDataset(reference)) return resolve(reference);
  throw new LoomError(`${reference} is not a dataset's folder. \`loom list\` shows the datasets.`);
}

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function sampleChangedAt(folder: string): number {
  return Math.max(changedAt(folder), changedAt(join(folder, SAMPLE.log)));
}

/** A dataset's sample folders, the one written last first. */
function recentSamples(folder: string): string[] {
  return new DatasetView(folder)
    .sampleNumbers()
    .map((number) => join(folder, samplePath(number)))
    .map((path) => ({ path, time: sampleChangedAt(path) }))
    .sort((a, b) => b.time - a.time)
    .map(({ path }) => path);
}

/** When a task last wrote to the dataset, in milliseconds since 1970. Queries do not count. */
export function lastWritten(folder: string): number {
  const stages = [INGEST.folder, SAMPLES, CONSENSUS].map((stage) => changedAt(join(folder, stage)));
  return Math.max(...stages, ...recentSamples(folder).slice(0, 1).map(sampleChangedAt));
}

/** Where a path is looked for: the working folder, the store, the dataset and sample last written. */
function searchFolders(store?: string): string[] {
  const root = storeFolder(store);
  const [latest] = listDatasets(store)
    .map((name) => ({ folder: join(root, name), time: lastWritten(join(root, name)) }))
    .sort((a, b) => b.time - a.time);
  if (!latest) return [process.cwd(), root];
  const { folder } = latest;
  const samples = recentSamples(folder).flatMap((path) => [path, join(path, SAMPLE.groups)]);
  const stages = [INGEST.folder, join(QUERY.log, "..")].map((stage) => join(folder, stage));
  return [process.cwd(), root, folder, ...samples, ...stages];
}

/** The absolute path of the file that `cat` or `watch` means by `path`. */
export function findFile(path: string, store?: string): string {
  if (existsSync(path)) return resolve(path);
  const folders = searchFolders(store);
  const found = folders.map((folder) => resolve(folder, path)).find(existsSync);
  if (found) return found;
  const neighbours = folders
    .flatMap((folder) => namesIn(resolve(folder, path, "..")))
    .filter((name) => extname(name) === extname(path));
  const dataset = folders[2] ? `, or in its dataset last written, ${basename(folders[2])}` : "";
  throw new LoomError(
    `There is no file ${path} in the working folder, in the store ${folders[1]}${dataset}.` +
      didYouMean(basename(path), new Set(neighbours)),
  );
}
