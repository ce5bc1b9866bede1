import { QueryMemory } from "../../kernels/query.js";
import type { FeatureTable } from "../feature-table.js";
import type { Feature } from "../feature.js";
import type { Sample } from "../sample.js";
import { batchesOf, TableBatch } from "./batch.js";
import { Branch, type Weighing } from "./branch.js";
import { BranchMixture, type WeighedBranch } from "./conditional.js";
import type { Condition } from "./evidence.js";
import { KindPredictive, type Placement, sourceOf } from "./kind.js";
import { alternativesOf, type Known, nothingKnown, withEvidence } from "./known.js";
import { SamplePredictive } from "./sample-predictive.js";
import type { Ensemble } from "./types.js";

export function createEnsemble(
  features: readonly Feature[],
  samples: readonly Sample[],
): SampleEnsemble {
  let memory: QueryMemory | undefined;
  const memoryOf = (): QueryMemory => (memory ??= new QueryMemory());
  const predictives = samples.map(
    (sample) =>
      new SamplePredictive(
        sample,
        features,
        memoryOf,
        (kind) => new KindPredictive(sourceOf(sample.kinds[kind], features), memoryOf()),
      ),
  );
  return new SampleEnsemble(features, predictives);
}

export class SampleEnsemble implements Ensemble {
  readonly samples: readonly Sample[];

  constructor(
    readonly features: readonly Feature[],
    readonly predictives: readonly SamplePredictive[],
  ) {
    this.samples = predictives.map(({ sample }) => sample);
  }

  select(sampleIndices: readonly number[]): SampleEnsemble {
    return new SampleEnsemble(
      this.features,
      sampleIndices.map((index) => this.predictives[index]),
    );
  }

  kindOf(sample: number, featureId: number): number {
    return this.predictives[sample].kindOf[featureId];
  }

  given(condition: Condition = {}): BranchMixture {
    const { features } = this;
    const nothing = nothingKnown(features);
    const alternatives = alternativesOf(condition).map((evidence) =>
      withEvidence(features, nothing, evidence),
    );
    return new BranchMixture(
      features,
      this.samples.length,
      alternatives.flatMap((known) => this.branchesOf(known)),
    );
  }

  branchesOf(known: Known, placers?: ((kind: number) => Placement | undefined)[]): WeighedBranch[] {
    if (known.logPenalty === -Infinity) return [];
    return this.predictives.map((predictive, sample) => {
      const branch = new Branch(predictive, known, placers?.[sample]);
      return { branch, sample, logEvidence: known.logPenalty + branch.logEvidence() };
    });
  }

  *givenEach(table: FeatureTable): Generator<BranchMixture> {
    const { features, predictives } = this;
    const batch = new TableBatch(features, nothingKnown(features));
    for (const rows of batchesOf(table.rowCount)) {
      batch.load(table, rows, features.keys());
      const knowns = rows.map((_, row) => batch.knownOf(row));
      const branches = rows.map((): WeighedBranch[] => []);
      predictives.forEach((predictive, sample) => {
        const weighings = rows.map((): Weighing[] => []);
        const logEvidences = knowns.map(({ logPenalty }) => logPenalty);
        for (const { kind, components } of predictive.partsOf(batch.featureIds)) {
          const groups = predictive.kind(kind);
          const scores = groups.weigh(batch, components);
          const weights = groups.memory.doubles.slice(scores, scores + rows.length * groups.stride);
          for (let row = 0; row < rows.length; row++) {
            const logTotal = groups.logTotal(row);
            weighings[row][kind] = {
              weights,
              start: row * groups.stride,
              total: groups.total(row),
              logTotal,
            };
            logEvidences[row] += logTotal;
          }
        }
        knowns.forEach((known, row) => {
          const branch = new Branch(predictive, known, undefined, weighings[row]);
          branches[row].push({ branch, sample, logEvidence: logEvidences[row] });
        });
      });
      for (const own of branches) yield new BranchMixture(features, predictives.length, own);
    }
  }
}
