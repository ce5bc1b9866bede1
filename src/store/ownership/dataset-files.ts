// loom removes or replaces only what it can show that it wrote, or a file that the user named as
// the output and that is not an input. This is the first half of that rule.
//
// In a dataset, loom wrote the files that bear the store's names, and no others. `claimFolder`
// makes that true: no dataset is begun where someone else's file has such a name.
import { lstatSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { FEATURE_TAGS } from "../../model/feature.js";
import { errorCode, unlessDamaged } from "../errors.js";
import { namesIn } from "../folders.js";
import { readBytes, readJson, readMessage } from "../input.js";
import {
  BOOSTER_FILE,
  BOOSTERS,
  CONSENSUS,
  FOREIGN_INGEST,
  INGEST,
  QUERY,
  SAMPLE,
  SAMPLE_FOLDER,
  SAMPLES,
} from "../paths.js";

const INGEST_FILES = [...Object.values(INGEST), ...FOREIGN_INGEST].filter(
  (path) => path !== INGEST.folder,
);
const SAMPLE_FILES = Object.values(SAMPLE).filter((name) => name !== SAMPLE.groups);
const MIXTURE_FILE = /^mixture\.\d+\.pbs\.gz$/;
const QUERY_FOLDER = dirname(QUERY.config);

/** The names of files that were being written when their process died. */
const PARTIAL_FILE = /^\..*\.[0-9a-f]{12}\.partial$/;

export function sweepPartialFiles(sampleFolder: string): void {
  for (const name of namesIn(sampleFolder)) {
    if (PARTIAL_FILE.test(name)) rmSync(join(sampleFolder, name), { force: true });
  }
}

export const isWithin = (path: string, entry: string): boolean =>
  entry === "" || path === entry || path.startsWith(`${entry}/`);

/** Anything but a folder. A link counts, wherever it leads. */
export function isFile(path: string): boolean {
  try {
    return !lstatSync(path).isDirectory();
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes(errorCode(error) ?? "")) return false;
    throw error;
  }
}

/** The folders that a stage writes: ingest, query, the consensus, the boosters and each sample. */
function partsOf(folder: string): string[] {
  const samples = namesIn(join(folder, SAMPLES)).filter((name) => SAMPLE_FOLDER.test(name));
  const single = [INGEST.folder, QUERY_FOLDER, CONSENSUS, BOOSTERS.folder];
  return [...single, ...samples.map((name) => `${SAMPLES}/${name}`)];
}

function namesOfPart(folder: string, part: string): string[] {
  if (part === INGEST.folder) return INGEST_FILES;
  if (part === QUERY_FOLDER) return Object.values(QUERY);
  if (part === BOOSTERS.folder)
    return namesIn(join(folder, part))
      .map((name) => `${part}/${name}`)
      .filter(hasOwnName);
  const mixtures = namesIn(join(folder, part, SAMPLE.groups)).filter((name) =>
    MIXTURE_FILE.test(name),
  );
  const names = [...SAMPLE_FILES, ...mixtures.map((name) => `${SAMPLE.groups}/${name}`)];
  return names.map((name) => `${part}/${name}`);
}

export function hasOwnName(path: string): boolean {
  if (BOOSTER_FILE.test(path)) return true;
  const [, file] = /^(?:samples\/sample\.\d+|consensus)\/(.*)$/.exec(path) ?? [];
  if (file === undefined) return [...INGEST_FILES, ...Object.values(QUERY)].includes(path);
  return (
    SAMPLE_FILES.some((name) => name === file) ||
    MIXTURE_FILE.test(file.replace(`${SAMPLE.groups}/`, ""))
  );
}

/** The files that bear the store's names, at or below `within`. Paths are relative to `folder`. */
export function ownFiles(folder: string, within = ""): string[] {
  const [top, inner] = within.split("/");
  const parts = top === SAMPLES && inner ? [`${top}/${inner}`] : partsOf(folder);
  return parts
    .filter((part) => isWithin(part, within) || isWithin(within, part))
    .flatMap((part) => namesOfPart(folder, part))
    .filter((path) => isWithin(path, within) && isFile(join(folder, path)));
}

type Json = Record<string, unknown> | null;

const listsFeatures = (list: unknown): boolean =>
  Array.isArray(list) &&
  list.length > 0 &&
  list.every((entry) => typeof entry?.name === "string" && FEATURE_TAGS.includes(entry.model));

/** Judged by content, and by any one of four files, so that a damaged dataset is still known. */
export function holdsIngest(locate: (path: string) => string): boolean {
  return [
    () => readBytes(locate(INGEST.version)).toString().startsWith("loom-crosscat store "),
    () => listsFeatures(readJson(locate(INGEST.encoding))),
    () => readJson<{ files?: Json } | null>(locate(INGEST.manifest))?.files?.[INGEST.rows],
    () => listsFeatures(readJson<Json>(locate(INGEST.transforms))?.features),
  ].some(unlessDamaged);
}

/** Samples and boosters outlive the loss of their `ingest` folder, and are known by their manifest or config. */
function isOwnPart(home: string): boolean {
  return [
    () => readJson<{ files?: Json } | null>(join(home, SAMPLE.manifest))?.files?.[SAMPLE.model],
    () => readJson<Json>(join(home, SAMPLE.manifest))?.trials,
    () => readMessage("Config", join(home, SAMPLE.config)),
  ].some(unlessDamaged);
}

/** Refuses a folder in which writing a dataset would replace someone else's file. */
export function claimFolder(folder: string): void {
  if (holdsIngest((path) => join(folder, path))) return;
  for (const part of partsOf(folder)) {
    const [file] = ownFiles(folder, part);
    if (file === undefined || isOwnPart(join(folder, part))) continue;
    throw new LoomError(
      `${folder} is not a dataset, and making it one would replace ${join(folder, file)}. ` +
        "Choose another name for the dataset, set LOOM_STORE to another folder, or move that file.",
    );
  }
}

/** Removes those of these folders that are empty, in the order given. */
export function removeEmptyFolders(folder: string, paths: Iterable<string>): void {
  for (const path of paths) {
    try {
      rmdirSync(join(folder, path));
    } catch {
      // It is in use, or was never made.
    }
  }
}

/** The folders that hold these files, innermost first. Writers of other samples may need `samples`. */
export function foldersOf(files: readonly string[]): string[] {
  const folders = new Set(files.flatMap((file) => [dirname(file), dirname(dirname(file))]));
  return [...folders]
    .filter((path) => path !== "." && path !== SAMPLES)
    .sort()
    .reverse();
}

/** Removes a whole dataset, but for whatever else its folder holds. */
export function removeDataset(folder: string): void {
  if (!holdsIngest((path) => join(folder, path))) return;
  const files = ownFiles(folder);
  for (const file of files.toReversed()) rmSync(join(folder, file));
  removeEmptyFolders(folder, [...foldersOf(files), SAMPLES, ""]);
}
