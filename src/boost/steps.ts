import { upTo } from "../common/numbers.js";
import { type Dataset, tableAt } from "../dataset/dataset.js";
import type { FeatureTable } from "../model/feature-table.js";
import { createEnsemble } from "../model/predictive/ensemble.js";
import { drawnRows } from "../model/predictive/drawn-rows.js";
import type { Conditional, TrainingRows } from "../model/predictive/types.js";
import { Random } from "../model/random.js";
import type { Assignments } from "../model/sample.js";
import type { ColumnCodec } from "../schema/codec.js";
import { TableCodec } from "../schema/table-codec.js";
import type { Booster } from "./booster.js";
import type { BoostPlan } from "./effort.js";
import { BoosterFitter } from "./fit.js";
import { TrainingTable } from "./training-table.js";

/** Enough to tell how much the folds differ on new rows. */
const DRAWN_ROWS = 64;

/** All that boosting needs, as plain data that can cross to another thread. */
export interface BoostProblem extends Pick<Dataset, "transforms" | "features" | "samples"> {
  /** The rows that are learned from, in random order. */
  table: FeatureTable;
  /** By sample. */
  assignments: Assignments[];
  plan: BoostPlan;
}

/** Takes as many of the rows that have any weight as the plan allows. */
export function boostProblemOf(dataset: Dataset, plan: BoostPlan): BoostProblem {
  const { transforms, features, samples } = dataset;
  const { rowCount, weights } = dataset.table();
  const weighed = new Int32Array(rowCount)
    .map((_, row) => row)
    .filter((row) => weights?.[row] !== 0);
  const positions = new Random(plan.seed).shuffle(weighed).slice(0, plan.rowCount);
  const assignments = samples.map((_, sample): Assignments => {
    const { groupIds, copies, latents } = dataset.assignments(sample);
    return {
      groupIds: groupIds.map((ids) => positions.map((row) => ids[row])),
      copies: copies && positions.map((row) => copies[row]),
      latents: new Map(
        Array.from(latents, ([id, values]) => [
          id,
          Float64Array.from(positions, (row) => values[row]),
        ]),
      ),
    };
  });
  return { transforms, features, samples, assignments, plan, table: tableAt(dataset, positions) };
}

/** The steps of boosting one problem. Each gives the same result on any thread. Columns go by position. */
export class BoostSteps {
  private readonly columns: readonly ColumnCodec[];
  private readonly mixture: TrainingRows;
  private readonly joint: Conditional;
  private fitter?: BoosterFitter;

  constructor(private readonly problem: BoostProblem) {
    const { transforms, features, samples, table, assignments } = problem;
    const rows = { table: () => table, assignments: (sample: number) => assignments[sample] };
    this.columns = new TableCodec(transforms).columns;
    const model = createEnsemble(features, samples, rows);
    this.mixture = model.training as TrainingRows;
    this.joint = model.given();
  }

  /**
   * By row and then by column: the mixture's held-out log probability of the cell's class, in a run of
   * the training rows; NaN for a column without classes. That of having a number is
   * log p(cell) − log p(number | there is one).
   */
  score(columns: readonly number[], from: number, to: number): Float64Array {
    const rows = upTo(Math.min(to, this.problem.table.rowCount)).slice(from);
    const featureSets: (readonly number[])[] = [];
    const placeOf = (ids: readonly number[]): number =>
      ids.length ? featureSets.push(ids) - 1 : NaN;
    const places = columns.map((at) => {
      const column = this.columns[at];
      const { outcomes, words } = column.target();
      if (outcomes.length === 0 || words) return [NaN, NaN];
      const marks = new Set(outcomes.flatMap(({ cells }) => cells.map((cell) => cell.featureId)));
      return [column.featureIds, column.featureIds.filter((id) => !marks.has(id))].map(placeOf);
    });
    const { length } = featureSets;
    const scores = this.mixture.heldOutLogProbabilities(featureSets, length > 0 ? rows : []);
    return Float64Array.from(
      rows.flatMap((_, row) =>
        places.map(
          ([cell, number]) => scores[row * length + cell] - (scores[row * length + number] || 0),
        ),
      ),
    );
  }

  /** `logProbabilities` are the column's from `score`, from the first row on. */
  fit(column: number, logProbabilities: Float64Array): Booster | undefined {
    const { features, table, plan } = this.problem;
    this.fitter ??= new BoosterFitter(
      features,
      this.mixture,
      new TrainingTable(table, this.columns, features),
      plan,
      drawnRows(this.joint, upTo(features.length), new Random(plan.seed), DRAWN_ROWS),
    );
    return this.fitter.fit(this.columns[column], logProbabilities);
  }
}
