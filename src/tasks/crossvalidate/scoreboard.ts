import type { Boosted } from "../../boost/booster.js";
import type { Dataset } from "../../dataset/dataset.js";
import { type FeatureTable, readRow } from "../../model/feature-table.js";
import { Context } from "../../preql/context.js";
import { Session } from "../../preql/session.js";
import { tallyOf } from "../../preql/tally.js";
import type { ColumnCodec } from "../../schema/codec.js";
import { judgeOf, type Measure, measureOf } from "./judge.js";

/** How well one column is predicted from the rest of its row. Null where no cell was judged. */
export interface ColumnValidation {
  column: string;
  measure: Measure;
  /** How many held-out cells were predicted. */
  cells: number;
  /** Their mean log probability, given the rest of their rows. */
  logp: number | null;
  /** The mean error, in the column's units or in days. */
  error: number | null;
  /** That of the training median or mode. */
  baseline: number | null;
  /** error / baseline: 1 is no better than the baseline. */
  ratio: number | null;
  /** The share of values inside their 90% interval. */
  coverage: number | null;
}

/** What `crossvalidate` returns. Every mean is weighted, where the table has weights. */
export interface CrossvalidateResult {
  /** How many rows were held out and scored. */
  rows: number;
  /** Their mean log probability, in nats. */
  logp: number | null;
  /** The mean of the columns' ratios. */
  ratio: number | null;
  /** Over the intervals of all columns. */
  coverage: number | null;
  columns: ColumnValidation[];
}

class Mean {
  count = 0;
  private weight = 0;
  private total = 0;

  add(value: number | null | undefined, weight = 1): void {
    if (value === null || value === undefined || weight === 0) return;
    this.count++;
    this.weight += weight;
    this.total += weight * value;
  }

  get value(): number | null {
    return this.count > 0 ? this.total / this.weight : null;
  }
}

type ColumnMeans = Record<"logp" | "error" | "baseline" | "coverage", Mean> & { measure: Measure };

/** Gathers the scores of held-out rows over the folds. */
export class Scoreboard {
  private readonly logp = new Mean();
  private readonly coverage = new Mean();
  private readonly columns = new Map<string, ColumnMeans>();

  /** Scores all the test rows, and predicts the first `cellLimit` filled cells of each column. */
  add(model: Dataset & Boosted, test: FeatureTable, cellLimit: number): void {
    const context = new Context(new Session(model), undefined, {});
    context.model
      .given()
      .logProbabilities(test)
      .forEach((logp, row) => {
        this.logp.add(logp + context.codec.logJacobian(readRow(test, row)), test.weights?.[row]);
      });
    for (const column of context.codec.columns) this.addColumn(context, column, test, cellLimit);
  }

  result(): CrossvalidateResult {
    const ratios = new Mean();
    const columns = Array.from(this.columns, ([column, means]): ColumnValidation => {
      const [error, baseline] = [means.error.value, means.baseline.value];
      const ratio = error !== null && baseline ? error / baseline : null;
      ratios.add(ratio);
      const { measure, logp, coverage } = means;
      return {
        column,
        measure,
        cells: logp.count,
        logp: logp.value,
        error,
        baseline,
        ratio,
        coverage: coverage.value,
      };
    });
    const { logp, coverage } = this;
    return {
      rows: logp.count,
      logp: logp.value,
      ratio: ratios.value,
      coverage: coverage.value,
      columns,
    };
  }

  private addColumn(
    context: Context,
    column: ColumnCodec,
    test: FeatureTable,
    cellLimit: number,
  ): void {
    const means = this.columns.get(column.name) ?? {
      measure: measureOf(column),
      logp: new Mean(),
      error: new Mean(),
      baseline: new Mean(),
      coverage: new Mean(),
    };
    this.columns.set(column.name, means);
    const cases = [];
    for (let row = 0; row < test.rowCount && cases.length < cellLimit; row++) {
      const truth = readRow(test, row);
      if (!column.isObserved(truth)) continue;
      cases.push({ truth, weight: test.weights?.[row] });
    }

    const judge = judgeOf(column, tallyOf(context, column));
    let next = 0;
    const truths = cases.map(({ truth }) => truth);
    for (const forecast of context.predictor.inRows(column, truths)) {
      const { truth, weight } = cases[next++];
      const { error, baseline, covered } = judge(forecast, truth) ?? {};
      means.logp.add(forecast.logProbability(truth), weight);
      means.error.add(error, weight);
      means.baseline.add(baseline, weight);
      means.coverage.add(covered, weight);
      this.coverage.add(covered, weight);
    }
  }
}
