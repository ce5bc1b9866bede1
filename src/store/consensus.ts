import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { DamagedFileError } from "./errors.js";
import { readJson } from "./input.js";
import { type Checksums, checksumsOf, isSampleFinished, readSampleManifest } from "./manifest.js";
import { writeJson } from "./output.js";
import { CONSENSUS, SAMPLE, samplePath } from "./paths.js";
import type { DatasetView } from "./view.js";

/** Which sample a consensus is, and what it was chosen from. */
export interface ConsensusOrigin {
  sample: number;
  distances: { sample: number; distance: number }[];
  /** By sample number. */
  madeFrom: Record<number, Checksums>;
}

/** The checksums of each finished sample. */
export function sampleIdentities(view: DatasetView, digest: string): ConsensusOrigin["madeFrom"] {
  const finished = view.sampleNumbers().filter((number) => isSampleFinished(view, number, digest));
  return Object.fromEntries(
    finished.map((number) => [
      number,
      // Loom 0.2 keeps no manifest.
      readSampleManifest(view, number)?.files ??
        checksumsOf(view.sampleLocator(number), [SAMPLE.model, SAMPLE.assignments]),
    ]),
  );
}

export function sealConsensus(folder: string, origin: ConsensusOrigin): void {
  writeJson(join(folder, SAMPLE.origin), origin);
}

/** Undefined unless there is a consensus, and it was made from exactly the samples that there are now. */
export function readConsensusOrigin(
  view: DatasetView,
  digest: string,
): ConsensusOrigin | undefined {
  const path = samplePath(CONSENSUS, SAMPLE.origin);
  if (!view.has(path) || !isSampleFinished(view, CONSENSUS, digest)) return undefined;
  try {
    const origin = readJson<ConsensusOrigin | null>(view.locate(path));
    return origin && isDeepStrictEqual(origin.madeFrom, sampleIdentities(view, digest))
      ? origin
      : undefined;
  } catch (error) {
    if (error instanceof DamagedFileError) return undefined;
    throw error;
  }
}
