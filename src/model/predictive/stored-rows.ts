import { type Dequantizer, dequantizerOf } from "../dequantize.js";
import { type FeatureTable, readCell, readRow } from "../feature-table.js";
import type { Assignments } from "../sample.js";
import { Branch } from "./branch.js";
import { BranchMixture } from "./conditional.js";
import type { SampleEnsemble } from "./ensemble.js";
import { heldOutLogProbabilities } from "./held-out.js";
import type { Placement } from "./kind.js";
import { type Known, nothingKnown, withEvidence } from "./known.js";
import type { DiscretePredictive } from "./models/discrete.js";
import { HeldOut, InGroup } from "./placements.js";
import type { Conditional, Ensemble, StoredRows } from "./types.js";

/** `assignments` go by the ensemble's samples. */
export function storedRows(
  ensemble: Ensemble,
  table: FeatureTable,
  assignments: readonly Assignments[],
): StoredRows {
  return new AssignedRows(ensemble as SampleEnsemble, table, assignments);
}

/** Each kind's placement is made once, when it is first wanted. */
function remembered(
  place: (kind: number) => Placement | undefined,
): (kind: number) => Placement | undefined {
  const placements: (Placement | undefined)[] = [];
  return (kind) => (placements[kind] ??= place(kind));
}

class AssignedRows implements StoredRows {
  private readonly dequantizers: Dequantizer[];
  private readonly nothing: Known;

  constructor(
    private readonly ensemble: SampleEnsemble,
    private readonly table: FeatureTable,
    private readonly assignments: readonly Assignments[],
  ) {
    this.dequantizers = ensemble.features.map(dequantizerOf);
    this.nothing = nothingKnown(ensemble.features);
  }

  inGroups(row: number, ignored: readonly number[] = []): Conditional {
    const { features, predictives } = this.ensemble;
    const known = this.knownOf(row, ignored);
    const branches = predictives.map((predictive, sample) => {
      const { groupIds } = this.assignments[sample];
      const place = (kind: number): Placement =>
        new InGroup(predictive.kind(kind), groupIds[kind][row]);
      return { branch: new Branch(predictive, known, place), sample, logEvidence: 0 };
    });
    return new BranchMixture(features, predictives.length, branches);
  }

  levelsInGroups(featureId: number): (row: number) => Float64Array[] {
    const samples = this.ensemble.predictives.map((predictive, sample) => {
      const kind = predictive.kindOf[featureId];
      const model = predictive.kind(kind).source.predictive(predictive.componentOf[featureId]);
      return {
        model: model as DiscretePredictive,
        groupIds: this.assignments[sample].groupIds[kind],
      };
    });
    const bySample = samples.map(({ model }) => new Float64Array(model.alphas.length));
    return (row) => {
      for (let i = 0; i < samples.length; i++)
        samples[i].model.probabilitiesIn(samples[i].groupIds[row], bySample[i]);
      return bySample;
    };
  }

  heldOut(row: number, ignored: readonly number[]): Conditional {
    const { ensemble } = this;
    const placers = ensemble.samples.map((_, sample) =>
      remembered((kind) => this.withoutRow(sample, kind, row)),
    );
    const branches = ensemble.branchesOf(this.knownOf(row, ignored), placers);
    return new BranchMixture(ensemble.features, placers.length, branches);
  }

  heldOutLogProbabilities(
    featureSets: readonly (readonly number[])[],
    rows?: ArrayLike<number>,
  ): Float64Array {
    const place = this.withoutRow.bind(this);
    return heldOutLogProbabilities(this.ensemble, this.table, place, featureSets, rows);
  }

  private knownOf(row: number, ignored: readonly number[]): Known {
    const values = readRow(this.table, row);
    for (const id of ignored) values[id] = NaN;
    return withEvidence(this.ensemble.features, this.nothing, { values });
  }

  /** Undefined for a row that the sample does not count. */
  private withoutRow(sample: number, kind: number, row: number): Placement | undefined {
    const { groupIds, copies, latents } = this.assignments[sample];
    if (copies?.[row] === 0) return undefined;
    const { columns, rowIds } = this.table;
    const predictive = this.ensemble.predictives[sample];
    return new HeldOut(predictive.sample.kinds[kind], predictive.kind(kind), groupIds[kind][row], {
      valueOf: (id) => this.dequantizers[id](readCell(columns[id], row), rowIds[row]),
      latentOf: (id) => latents.get(id)?.[row] ?? NaN,
    });
  }
}
