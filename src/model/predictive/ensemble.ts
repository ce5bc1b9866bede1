import { mean, sum } from "../../common/numbers.js";
import { QueryMemory } from "../../kernels/query.js";
import type { FeatureRow, FeatureTable } from "../feature-table.js";
import type { Feature } from "../feature.js";
import { featureIdsOf, type Sample } from "../sample.js";
import { batchesOf, TableBatch } from "./batch.js";
import { Branch, type Weighing } from "./branch.js";
import { branchesOf, BranchMixture, type WeighedBranch } from "./conditional.js";
import type { Condition } from "./evidence.js";
import { KindPredictive, sourceOf } from "./kind.js";
import { alternativesOf, nothingKnown, withEvidence } from "./known.js";
import { SamplePredictive } from "./sample-predictive.js";
import { afterLearning } from "./score-derivative.js";
import { AssignedRows, type AssignedTable } from "./training-rows.js";
import type { FittedModel, KindOutline, Structure, TrainingRows } from "./types.js";

/** The posterior predictive of some samples. Its tables are built as questions need them. */
export function createEnsemble(
  features: readonly Feature[],
  samples: readonly Sample[],
  rows?: AssignedTable,
): Ensemble {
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
  return new Ensemble(features, predictives, rows);
}

/** CrossCat samples as a fitted model. */
export class Ensemble implements FittedModel, Structure {
  readonly sampleCount: number;
  readonly structure: Structure = this;
  readonly kinds: KindOutline[][];
  readonly training?: TrainingRows;

  constructor(
    readonly features: readonly Feature[],
    private readonly predictives: readonly SamplePredictive[],
    private readonly rows?: AssignedTable,
  ) {
    this.sampleCount = predictives.length;
    this.kinds = predictives.map(({ sample }) =>
      sample.kinds.map(({ components, groupSizes }) => ({
        featureCount: components.flatMap(featureIdsOf).length,
        groupSizes,
      })),
    );
    this.training = rows && new AssignedRows(features, predictives, rows);
  }

  select(sampleIndices: readonly number[]): Ensemble {
    const { features, predictives, rows } = this;
    return new Ensemble(
      features,
      sampleIndices.map((index) => predictives[index]),
      rows && {
        table: () => rows.table(),
        assignments: (sample) => rows.assignments(sampleIndices[sample]),
      },
    );
  }

  kindOf(sample: number, featureId: number): number {
    return this.predictives[sample].kindOf[featureId];
  }

  *memberships(rows: FeatureTable): Generator<(sample: number, kind: number) => Float64Array> {
    for (const conditional of this.givenEach(rows))
      yield (sample, kind) => conditional.groupProbabilities(sample, kind);
  }

  scoreDerivatives(update: FeatureRow, rows: FeatureTable): Float64Array {
    const { features, kinds } = this;
    const samples = this.predictives.map(({ sample }) => sample);
    // A memory of its own, so that the changed groups' tables go when this call ends.
    const changed = createEnsemble(features, samples).predictives.map((predictive) =>
      afterLearning(predictive, features, update),
    );
    const rowCount = mean(kinds.map(([{ groupSizes }]) => sum([...groupSizes])));
    const before = this.given().logProbabilities(rows);
    const after = new Ensemble(features, changed).given().logProbabilities(rows);
    return after.map((score, row) => rowCount * (score - before[row]));
  }

  given(condition: Condition = {}): BranchMixture {
    const { features } = this;
    const nothing = nothingKnown(features);
    const alternatives = alternativesOf(condition).map((evidence) =>
      withEvidence(features, nothing, evidence),
    );
    return new BranchMixture(
      features,
      this.sampleCount,
      alternatives.flatMap((known) => branchesOf(this.predictives, known)),
    );
  }

  /** Weighs the groups for a batch of rows at once, which saves a third to a half of `predict`. */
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
