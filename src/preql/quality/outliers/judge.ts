/** Gives each cell of a row its part of the row's outlier score, in nats above an ordinary cell. */
import { LoomError } from "../../../common/errors.js";
import { mean, upTo } from "../../../common/numbers.js";
import { type FeatureTable, readRow } from "../../../model/feature-table.js";
import { type RuleColumn, ruleColumnsOf } from "../../../rules/columns.js";
import type { RuleCell, RuleRow } from "../../../rules/rule.js";
import { sampleRows } from "../../../rules/table-rules.js";
import type { ColumnCodec } from "../../../schema/codec.js";
import type { Context } from "../../context.js";
import { tableOf } from "../../row-batch.js";
import { spreadRows } from "../../stored/chosen.js";
import { Cloud } from "./cloud.js";

/** More numbers than this are taken as independent sets, so that the cost grows with the width alone. */
const CLOUD_SIZE = 100;
const CLOUD_ROWS = 2000;
const REFERENCE_ROWS = 300;

/** A column's number, or the days from one date to the next. A date itself is no measure: time moves on. */
interface Measure {
  position: number;
  since?: number;
}

/** A column of numbers or of levels. */
interface JudgedColumn {
  position: number;
  column: ColumnCodec;
  /** Of a column of levels. */
  rarityOf?: (level: RuleCell) => number;
}

function measureOf(row: RuleRow, { position, since }: Measure): number {
  const [x, origin] = [row[position], since === undefined ? 0 : row[since]];
  return typeof x === "number" && typeof origin === "number" ? x - origin : NaN;
}

/**
 * Half of −log(share) less its mean: half, since the columns of a row repeat each other. A new level
 * has log(rows / levels seen once), after Good and Turing, if that is more.
 */
function raritiesIn(sample: readonly RuleRow[], position: number): (level: RuleCell) => number {
  const readings = sample.map((row) => row[position]).filter((reading) => reading !== null);
  const counts = new Map<RuleCell, number>();
  for (const reading of readings) counts.set(reading, (counts.get(reading) ?? 0) + 1);
  const usual = mean(readings.map((reading) => Math.log(counts.get(reading) ?? 1)));
  const singles = [...counts.values()].filter((count) => count === 1).length;
  const novelty = Math.max(Math.log((readings.length + 1) / (singles + 1)), usual / 2);
  return (level) => (counts.has(level) ? (usual - Math.log(counts.get(level) ?? 1)) / 2 : novelty);
}

export class RowJudge {
  readonly columns: RuleColumn[];
  private readonly judged: JudgedColumn[] = [];
  private readonly clouds: { measures: Measure[]; cloud: Cloud }[] = [];
  /** By judged column: the mean clash of the fitted cells. */
  private readonly usualClashes: number[];
  private readonly sampleSize: number;

  constructor(private readonly context: Context) {
    const { codec, session, dataset } = context;
    this.columns = ruleColumnsOf(codec);
    const sample = sampleRows(dataset, this.columns);
    this.sampleSize = sample.length;
    const measures: Measure[] = [];
    let since: number | undefined;
    this.columns.forEach(({ name, scale }, position) => {
      const column = codec.find(name);
      if (!column || session.targetOf(column).words) return;
      if (scale === "date") {
        if (since !== undefined) measures.push({ position, since });
        since = position;
      } else if (scale === "level" || /categorical|boolean/.test(column.type)) {
        this.judged.push({ position, column, rarityOf: raritiesIn(sample, position) });
      } else {
        this.judged.push({ position, column });
        measures.push({ position });
      }
    });
    if (measures.length + this.judged.length === 0)
      throw new LoomError(
        "Outliers are judged by numbers and categories, and this table has neither.",
      );

    for (let start = 0; start < measures.length; start += CLOUD_SIZE) {
      const some = measures.slice(start, start + CLOUD_SIZE);
      const points = sample.map((row) =>
        Float64Array.from(some, (measure) => measureOf(row, measure)),
      );
      const usable = points.filter((point) => point.some(Number.isFinite)).slice(0, CLOUD_ROWS);
      if (usable.length > 0) this.clouds.push({ measures: some, cloud: new Cloud(usable) });
    }
    const reference = this.storedClashes(spreadRows(context, REFERENCE_ROWS));
    this.usualClashes = this.judged.map(
      (_, at) => mean(reference.map((row) => row[at]).filter(Number.isFinite)) || 0,
    );
  }

  /** Each row is held out, so that it cannot vouch for itself. */
  storedClashes(rows: Int32Array): Float64Array[] {
    const { context } = this;
    const table = tableOf(
      context,
      Array.from(rows, (row) => readRow(context.dataset.table(), row)),
    );
    return this.clashes(table, rows);
  }

  /** Their dates are erased first, as they may lie beyond all that were fitted. */
  newClashes(table: FeatureTable): Float64Array[] {
    const { codec, session } = this.context;
    for (const column of codec.columns)
      if (
        session.targetOf(column).numeric?.isDate &&
        this.judged.every((each) => each.column !== column)
      )
        for (const id of column.featureIds) table.columns[id].fill(NaN);
    return this.clashes(table, table);
  }

  /** By column. A gap has 0, and stray text among numbers has log(rows). */
  surprisals(row: RuleRow, clashes: Float64Array): Float64Array {
    const parts = new Float64Array(this.columns.length);
    for (const { measures, cloud } of this.clouds) {
      const surprisals = cloud.surprisals(
        Float64Array.from(measures, (measure) => measureOf(row, measure)),
      );
      measures.forEach(({ position }, at) => (parts[position] = surprisals[at]));
    }
    this.judged.forEach(({ position, rarityOf }, at) => {
      const reading = row[position] ?? null;
      if (reading === null) return;
      if (rarityOf) parts[position] = rarityOf(reading);
      else if (typeof reading === "string" && !this.columns[position].levels?.includes(reading))
        parts[position] = Math.log(this.sampleSize + 1);
      parts[position] += clashes[at] - this.usualClashes[at] || 0;
    });
    return parts;
  }

  /**
   * By row and judged column: max(0, log p(cell) − log p(cell | the rest of its row)). The ratio has no
   * units, and the floor denies credit to outliers whose cells go well together.
   */
  private clashes(table: FeatureTable, rows: Int32Array | FeatureTable): Float64Array[] {
    const { judged, context } = this;
    const conditionals = context.training.heldOutLogProbabilities(
      judged.map(({ column }) => column.featureIds),
      rows,
    );
    const marginals = judged.map(({ column: { featureIds } }) =>
      context.model.given().logProbabilities(table, { featureIds }),
    );
    return upTo(table.rowCount).map((row) =>
      Float64Array.from(marginals, (each, at) =>
        Math.max(each[row] - conditionals[row * judged.length + at], 0),
      ),
    );
  }
}
