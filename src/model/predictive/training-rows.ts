import { type Dequantizer, dequantizerOf } from "../dequantize.js";
import { type FeatureRow, type FeatureTable, readCell, readRow } from "../feature-table.js";
import { type Feature, isReal, levelCountOf } from "../feature.js";
import { Random } from "../random.js";
import type { Assignments } from "../sample.js";
import { Branch } from "./branch.js";
import { branchesOf, BranchMixture } from "./conditional.js";
import type { Condition } from "./evidence.js";
import { heldOutLogProbabilities } from "./held-out.js";
import type { Placement } from "./kind.js";
import { type Known, nothingKnown, withEvidence } from "./known.js";
import { averageMasses, totalVariationAmong } from "./mixtures/cells.js";
import { LevelMixture } from "./mixtures/levels.js";
import { RealMixture } from "./mixtures/reals.js";
import { Terms } from "./mixtures/terms.js";
import { HeldOut, InGroup } from "./placements.js";
import type { SamplePredictive } from "./sample-predictive.js";
import type { Conditional, Distribution, Draws, ScoreOptions, TrainingRows } from "./types.js";

/** The rows that some samples were fitted to, and where each put them. Both are read on demand. */
export interface AssignedTable {
  table(): FeatureTable;
  assignments(sample: number): Assignments;
}

/**
 * A conditional that is not built for as long as `shortcut` can give the marginals asked for. That
 * saves an eighth of `impute --table` where most columns are reals.
 */
class DeferredConditional implements Conditional {
  private built?: Conditional;

  constructor(
    readonly features: readonly Feature[],
    private readonly build: () => Conditional,
    private readonly shortcut: (featureId: number) => Distribution | undefined,
  ) {}

  private get whole(): Conditional {
    return (this.built ??= this.build());
  }

  get logEvidence(): number {
    return this.whole.logEvidence;
  }

  get sampleWeights(): Float64Array {
    return this.whole.sampleWeights;
  }

  distribution(featureId: number): Distribution {
    return this.shortcut(featureId) ?? this.whole.distribution(featureId);
  }

  given(more: Condition): Conditional {
    return this.whole.given(more);
  }

  inSample(sample: number): Conditional {
    return this.whole.inSample(sample);
  }

  logProbability(outcome: Condition): number {
    return this.whole.logProbability(outcome);
  }

  logProbabilities(rows: FeatureTable, options?: ScoreOptions): Float64Array {
    return this.whole.logProbabilities(rows, options);
  }

  draws(featureIds: readonly number[], random: Random, count: number): Iterable<Draws> {
    return this.whole.draws(featureIds, random, count);
  }
}

/** The training rows of CrossCat samples. */
export class AssignedRows implements TrainingRows {
  private readonly dequantizers: Dequantizer[];
  private readonly nothing: Known;
  /** A row's gaps are asked about in turn, and share the conditioning of their blocks. */
  private last?: { row: number; known: Known };

  constructor(
    private readonly features: readonly Feature[],
    private readonly predictives: readonly SamplePredictive[],
    private readonly rows: AssignedTable,
  ) {
    this.dequantizers = features.map(dequantizerOf);
    this.nothing = nothingKnown(features);
  }

  groupIds(sample: number, kind: number): Int32Array {
    return this.rows.assignments(sample).groupIds[kind].subarray(0, this.rows.table().rowCount);
  }

  asFitted(row: number, ignored: readonly number[] = []): Conditional {
    const { features, predictives } = this;
    const build = (): Conditional => {
      const known = this.knownOf(row, ignored);
      const branches = predictives.map((predictive, sample) => {
        const place = (kind: number): Placement =>
          new InGroup(predictive.kind(kind), this.groupOf(sample, kind, row));
        return { branch: new Branch(predictive, known, place), sample, logEvidence: 0 };
      });
      return new BranchMixture(features, predictives.length, branches);
    };
    return new DeferredConditional(features, build, (featureId) => {
      if (!ignored.includes(featureId)) return undefined;
      if (!isReal(features[featureId])) return this.levelsInGroups(row, featureId);
      const logDensity = (value: number): number =>
        build().distribution(featureId).logDensity(value);
      return this.realInGroups(row, featureId, this.knownOf(row, ignored), logDensity);
    });
  }

  heldOut(row: number, ignored: readonly number[]): Conditional {
    const { features, predictives } = this;
    const placers = predictives.map((_, sample) => {
      const placements: (Placement | undefined)[] = [];
      return (kind: number) => (placements[kind] ??= this.withoutRow(sample, kind, row));
    });
    const branches = branchesOf(predictives, this.knownOf(row, ignored), placers);
    return new BranchMixture(features, predictives.length, branches);
  }

  heldOutLogProbabilities(
    featureSets: readonly (readonly number[])[],
    rows?: ArrayLike<number> | FeatureTable,
  ): Float64Array {
    const { features, predictives } = this;
    if (rows && "rowCount" in rows)
      return heldOutLogProbabilities(features, predictives, rows, () => undefined, featureSets);
    const [table, place] = [this.rows.table(), this.withoutRow.bind(this)];
    return heldOutLogProbabilities(features, predictives, table, place, featureSets, rows);
  }

  private groupOf(sample: number, kind: number, row: number): number {
    return this.rows.assignments(sample).groupIds[kind][row];
  }

  /** Undefined for a feature that is not discrete. */
  private levelsInGroups(row: number, featureId: number): Distribution | undefined {
    const bySample: Float64Array[] = [];
    for (const predictive of this.predictives) {
      const kind = predictive.kindOf[featureId];
      const model = predictive.kind(kind).source.predictive(predictive.componentOf[featureId]);
      if (!model.probabilitiesIn) return undefined;
      bySample.push(model.probabilitiesIn(this.groupOf(bySample.length, kind, row)));
    }
    const average = averageMasses(bySample);
    const disagreement = totalVariationAmong(bySample, average);
    return new LevelMixture(average, levelCountOf(this.features[featureId]), () => disagreement);
  }

  private realInGroups(
    row: number,
    featureId: number,
    known: Known,
    logDensity: (value: number) => number,
  ): Distribution {
    const { features, predictives } = this;
    const [terms, count] = [new Terms(0), predictives.length];
    predictives.forEach((predictive, sample) => {
      const kind = predictive.kindOf[featureId];
      const group = this.groupOf(sample, kind, row);
      const law = predictive
        .kind(kind)
        .group(predictive.componentOf[featureId], group)
        .given(known);
      law.addTerms(featureId, 1 / count, terms);
    });
    const { memory } = predictives[0];
    return new RealMixture(terms.reals, memory, logDensity, features[featureId], count);
  }

  private knownOf(row: number, ignored: readonly number[]): Known {
    const knowing = (values: FeatureRow): Known =>
      withEvidence(this.features, this.nothing, { values });
    if (this.last?.row !== row)
      this.last = { row, known: knowing(readRow(this.rows.table(), row)) };
    const { known } = this.last;
    if (ignored.every((id) => Number.isNaN(known.values[id]))) return known;
    const values = readRow(this.rows.table(), row);
    for (const id of ignored) values[id] = NaN;
    return knowing(values);
  }

  /** Undefined for a row that the sample does not count. */
  private withoutRow(sample: number, kind: number, row: number): Placement | undefined {
    const { groupIds, copies, latents } = this.rows.assignments(sample);
    if (copies?.[row] === 0) return undefined;
    const { columns, rowIds } = this.rows.table();
    const predictive = this.predictives[sample];
    return new HeldOut(predictive.sample.kinds[kind], predictive.kind(kind), groupIds[kind][row], {
      valueOf: (id) => this.dequantizers[id](readCell(columns[id], row), rowIds[row]),
      latentOf: (id) => latents.get(id)?.[row] ?? NaN,
    });
  }
}
