import { join } from "node:path";
import { crc32 } from "node:zlib";
import { LoomError } from "../common/errors.js";
import type { Lineage } from "../common/lineage.js";
import { once } from "../common/once.js";
import { DamagedFileError, unlessDamaged, whileReading } from "./errors.js";
import { namesIn } from "./folders.js";
import { FormatError } from "./format-error.js";
import {
  type InputFile,
  type PinnedFile,
  readBytes,
  readChunks,
  readJson,
  readRawChunks,
} from "./input.js";
import { writeJson } from "./output.js";
import { INGEST, SAMPLE, samplePath, type SampleSlot } from "./paths.js";
import { DatasetView } from "./view.js";

/** Rises when an older loom could misread a store. */
const FORMAT_VERSION = 3;
export const VERSION_LINE = `loom-crosscat store ${FORMAT_VERSION}\n`;

export const NOT_AS_WRITTEN = "it is not as it was written";

/** By path: a file's length and CRC-32. */
export type Checksums = Record<string, string>;

export interface IngestManifest extends Lineage {
  /** Identifies the features and their values, and so what a sample is fitted to. */
  digest: string;
  rowCount: number;
  /** Whether the row ids follow from the cells and their order, as they do until rows are edited. */
  idsFollow: boolean;
  files: Checksums;
}

interface SampleManifest {
  /** The digest of the rows that it was fitted to. */
  ingest: string;
  files: Checksums;
}

/** Refuses a dataset that a later loom wrote. Loom 0.2 put its own version here. */
export function checkFormat(view: DatasetView): void {
  if (!view.has(INGEST.version)) return;
  const text = readBytes(view.locate(INGEST.version)).toString();
  const version = Number(/^loom-crosscat store (\d+)/.exec(text)?.[1] ?? 0);
  if (version <= FORMAT_VERSION) return;
  throw new LoomError(
    `${view.folder} is in store format ${version}, and this loom knows formats up to ` +
      `${FORMAT_VERSION}. Upgrade with \`npm install loom-crosscat@latest\`.`,
  );
}

function checksumOf(file: InputFile): string {
  let length = 0;
  let crc = 0;
  for (const chunk of readRawChunks(file)) {
    length += chunk.length;
    crc = crc32(chunk, crc);
  }
  return `${length}:${crc.toString(16).padStart(8, "0")}`;
}

export function checksumsOf(locate: (file: string) => string, files: readonly string[]): Checksums {
  const checksum = (path: string): string => whileReading(path, () => checksumOf(path));
  return Object.fromEntries(files.map((file) => [file, checksum(locate(file))]));
}

/** The file, which cannot be read unless it has the checksum that its manifest gives. */
export function verified(file: PinnedFile, checksum?: string): PinnedFile {
  const isIntact = once(() => checksum === undefined || checksumOf(file) === checksum);
  return {
    path: file.path,
    chunks() {
      if (isIntact()) return file.chunks();
      throw new FormatError(NOT_AS_WRITTEN);
    },
  };
}

/** The files that are missing, or are not as they were written. */
export function damagedFiles(files: Checksums, locate: (file: string) => string): string[] {
  return Object.keys(files).filter((file) => {
    try {
      return checksumOf(locate(file)) !== files[file];
    } catch {
      return true;
    }
  });
}

const inflates = (path: string): boolean =>
  unlessDamaged(() => Array.from(readChunks(path), () => 0)) !== undefined;

function readManifest<Manifest extends { files: Checksums }>(
  view: DatasetView,
  path: string,
): Manifest {
  const manifest = readJson<Manifest | null>(view.locate(path));
  if (!manifest?.files) throw new DamagedFileError(view.locate(path), "it is not a manifest");
  return manifest;
}

/** Absent from a dataset that Loom 0.2 wrote. */
export function readIngestManifest(view: DatasetView): IngestManifest | undefined {
  const isOurs = view.has(INGEST.manifest) || view.has(INGEST.transforms);
  return isOurs ? readManifest<IngestManifest>(view, INGEST.manifest) : undefined;
}

/** Absent from an unfinished sample, and from one that Loom 0.2 wrote. */
export function readSampleManifest(
  view: DatasetView,
  slot: SampleSlot,
): SampleManifest | undefined {
  const path = samplePath(slot, SAMPLE.manifest);
  return view.has(path) ? readManifest<SampleManifest>(view, path) : undefined;
}

/** Records, beside a sample's model, groups and assignments, which rows they were fitted to. */
export function sealSample(folder: string, ingestDigest: string): void {
  const mixtures = namesIn(join(folder, SAMPLE.groups)).map((name) => `${SAMPLE.groups}/${name}`);
  const files = checksumsOf(
    (file) => join(folder, file),
    [SAMPLE.model, SAMPLE.assignments, ...mixtures],
  );
  writeJson(join(folder, SAMPLE.manifest), {
    ingest: ingestDigest,
    files,
  } satisfies SampleManifest);
}

/** Whether the sample has a result for the rows with this digest. */
export function isSampleFinished(
  view: DatasetView,
  slot: SampleSlot,
  ingestDigest: string,
): boolean {
  const manifest = readSampleManifest(view, slot);
  return manifest ? manifest.ingest === ingestDigest : view.has(samplePath(slot, SAMPLE.model));
}

/** Whether the sample is finished, was fitted to these rows, and has no damaged file. */
export function isSampleSound(folder: string, slot: SampleSlot, ingestDigest: string): boolean {
  const view = new DatasetView(folder);
  const locate = view.sampleLocator(slot);
  try {
    if (!isSampleFinished(view, slot, ingestDigest)) return false;
    const manifest = readSampleManifest(view, slot);
    if (manifest) return damagedFiles(manifest.files, locate).length === 0;
    // Loom 0.2 keeps no checksums but those of gzip.
    const mixtures = view.files(samplePath(slot, SAMPLE.groups)).map((path) => view.locate(path));
    return [locate(SAMPLE.model), locate(SAMPLE.assignments), ...mixtures].every(inflates);
  } catch (error) {
    if (error instanceof DamagedFileError) return false;
    throw error;
  }
}

/** The numbers of the samples that have a folder, finished or not. */
export function sampleSlots(folder: string): number[] {
  return new DatasetView(folder).sampleNumbers();
}

/** The manifest, if there is one that can be read. */
export const soundManifest = (view: DatasetView): IngestManifest | undefined =>
  unlessDamaged(() => readIngestManifest(view));

/** Stands for whatever edits were made before the record of them was lost. */
export const UNKNOWN_EDITS = "unknown";

/** From the manifest, or else from its spare. When both are lost, stored cells count as edited. */
export function readLineage(view: DatasetView): Lineage {
  const known =
    soundManifest(view) ??
    unlessDamaged(() => readJson<Lineage | null>(view.locate(INGEST.lineage)));
  if (known?.edits) {
    const { source, edits, nextRowId, lines } = known;
    return { source, edits, nextRowId, lines };
  }
  return { edits: view.has(INGEST.cells) ? [UNKNOWN_EDITS] : [], nextRowId: 0 };
}

/** Without the manifest, only gzip's own checksums can vouch for a file. */
export function damagedIngestFiles(view: DatasetView): string[] {
  const manifest = soundManifest(view);
  if (manifest) return damagedFiles(manifest.files, (file) => view.locate(file));
  // Loom 0.2 keeps no manifest.
  if (![INGEST.manifest, INGEST.transforms, INGEST.cells].some((file) => view.has(file))) return [];
  const sources = [INGEST.transforms, INGEST.cells, INGEST.rowIds, INGEST.rows];
  return [INGEST.manifest, ...sources.filter((file) => !inflates(view.locate(file)))];
}
