import { type Dequantizer, dequantizerOf } from "../dequantize.js";
import { type FeatureTable, readCell, readRow } from "../feature-table.js";
import type { Assignments } from "../sample.js";
import { Branch } from "./branch.js";
import { BranchMixture } from "./conditional.js";
import type { SampleEnsemble } from "./ensemble.js";
import { heldOutLogProbabilities } from "./held-out.js";
import type { Placement } from "./kind.js";
import { type Known, nothingKnown, withEvidence } from "./known.js";
import { RealMixture } from "./mixtures/reals.js";
import { Terms } from "./mixtures/terms.js";
import type { DiscretePredictive } from "../features/discrete/predictive.js";
import { HeldOut, InGroup } from "./placements.js";
import type { Conditional, Distribution, Ensemble, StoredRows } from "./types.js";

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
  private last?: { row: number; known: Known };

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
    return (row) => samples.map(({ model, groupIds }) => model.probabilitiesIn(groupIds[row]));
  }

  realInGroups(row: number, featureId: number): Distribution {
    const { features, predictives } = this.ensemble;
    if (this.last?.row !== row) this.last = { row, known: this.knownOf(row, []) };
    const { known } = this.last;
    const terms = new Terms(0);
    predictives.forEach((predictive, sample) => {
      const kind = predictive.kindOf[featureId];
      const index = this.assignments[sample].groupIds[kind][row];
      const group = predictive.kind(kind).group(predictive.componentOf[featureId], index);
      const law = group.givenOthers?.(known, featureId) ?? group.given(this.nothing);
      law.addTerms(featureId, 1 / predictives.length, terms);
    });
    const logDensity = (value: number): number =>
      this.inGroups(row, [featureId]).distribution(featureId).logDensity(value);
    return new RealMixture(terms.reals, predictives[0].memory, logDensity, features[featureId]);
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
