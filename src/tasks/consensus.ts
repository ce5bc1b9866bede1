import { meanDistances } from "../model/partitions/sample-distance.js";
import { featureIdsOf, type Sample } from "../model/sample.js";
import { writePlainConfig } from "../runner/inference/recipe-file.js";
import { openDataset } from "../runner/stored/open.js";
import { writeFinishedSample } from "../runner/stored/write-dataset.js";
import { findDataset } from "../store/catalog.js";
import { readConsensusOrigin, sampleIdentities, sealConsensus } from "../store/consensus.js";
import { isSampleSound } from "../store/manifest.js";
import { CONSENSUS, SAMPLE, samplePath } from "../store/paths.js";
import { DatasetView } from "../store/view.js";
import { withWriter } from "../store/writer.js";

export interface ConsensusResult {
  /** The number of the sample that was chosen. */
  sample: number;
  /** Each sample's mean variation of information to the others, in nats. */
  distances: { sample: number; distance: number }[];
}

/** Distances closer than this differ by rounding alone, and the earlier sample wins. */
const TIE = 1e-9;

function kindsByFeature({ kinds }: Sample, featureCount: number): Int32Array {
  const kindOf = new Int32Array(featureCount);
  kinds.forEach(({ components }, kind) => {
    for (const id of components.flatMap(featureIdsOf)) kindOf[id] = kind;
  });
  return kindOf;
}

/**
 * Writes, under `consensus/`, the sample that best agrees with all the samples' kinds and groups.
 * `query(name, { consensus: true })` opens it.
 */
export async function consensus(
  name: string,
  { store }: { store?: string } = {},
): Promise<ConsensusResult> {
  const folder = findDataset(name, store);
  return withWriter(folder, { command: "consensus" }, (writer) => {
    const view = new DatasetView(folder);
    const dataset = openDataset(folder);
    const { samples, sampleNumbers, features, rowCount, digest } = dataset;
    const known = isSampleSound(folder, CONSENSUS, digest) && readConsensusOrigin(view, digest);
    if (known && view.has(samplePath(CONSENSUS, SAMPLE.config)))
      return { sample: known.sample, distances: known.distances };

    const means = meanDistances(
      samples.map((sample, index) => ({
        kindOf: kindsByFeature(sample, features.length),
        // A weighted row's further copies follow the rows, and differ from sample to sample.
        groupIds: dataset.assignments(index).groupIds.map((ids) => ids.subarray(0, rowCount)),
      })),
    );
    const best = means.findIndex((mean) => mean <= Math.min(...means) + TIE);
    const result = {
      sample: sampleNumbers[best],
      distances: means.map((distance, index) => ({ sample: sampleNumbers[index], distance })),
    };
    const change = writer.begin();
    const target = change.stage(CONSENSUS);
    const chosen = { sample: samples[best], assignments: dataset.assignments(best) };
    writeFinishedSample(target, chosen, dataset.table().rowIds, digest);
    writePlainConfig(target);
    sealConsensus(target, { ...result, madeFrom: sampleIdentities(view, digest) });
    change.commit();
    return result;
  });
}
