import type { Dataset } from "../dataset/dataset.js";
import type { FeatureTable } from "../model/feature-table.js";
import { createEnsemble } from "../model/predictive/ensemble.js";
import type { TrainingRows } from "../model/predictive/types.js";
import type { Assignments } from "../model/sample.js";
import type { ColumnCodec } from "../schema/codec.js";
import { TableCodec } from "../schema/table-codec.js";
import type { Booster } from "./booster.js";
import type { BoostPlan } from "./effort.js";
import { BoosterFitter } from "./fit.js";
import { sampleRows, TrainingTable } from "./training-table.js";

/** All that boosting needs, as plain data that can cross to another thread. */
export interface BoostProblem extends Pick<Dataset, "transforms" | "features" | "samples"> {
  table: FeatureTable;
  /** By sample. */
  assignments: Assignments[];
  plan: BoostPlan;
}

/** The steps of boosting one problem. Each gives the same result on any thread. Columns go by position. */
export class BoostSteps {
  private readonly columns: readonly ColumnCodec[];
  private readonly mixture: TrainingRows;
  private readonly positions: Int32Array;
  private fitter?: BoosterFitter;

  constructor(private readonly problem: BoostProblem) {
    const { transforms, features, samples, table, assignments, plan } = problem;
    const rows = { table: () => table, assignments: (sample: number) => assignments[sample] };
    this.columns = new TableCodec(transforms).columns;
    this.mixture = createEnsemble(features, samples, rows).training as TrainingRows;
    this.positions = sampleRows(table, plan.rowCount, plan.seed);
  }

  /** By row and then by column: the mixture's held-out log probabilities, in a run of the training rows. */
  score(columns: readonly number[], from: number, to: number): Float64Array {
    const featureSets = columns.map((column) => this.columns[column].featureIds);
    return this.mixture.heldOutLogProbabilities(featureSets, this.positions.subarray(from, to));
  }

  /** `logProbabilities` are the column's from `score`, from the first row on. */
  fit(column: number, logProbabilities: Float64Array): Booster | undefined {
    const { features, table, plan } = this.problem;
    this.fitter ??= new BoosterFitter(
      features,
      this.mixture,
      new TrainingTable(table, this.positions, this.columns, features),
      plan,
    );
    return this.fitter.fit(this.columns[column], logProbabilities);
  }
}
