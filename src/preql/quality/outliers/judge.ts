/** Gives each cell of a row its part of the row's outlier score, in nats above an ordinary cell. */
import { LoomError } from "../../../common/errors.js";
import { mean, upTo } from "../../../common/numbers.js";
import type { FeatureTable } from "../../../model/feature-table.js";
import { type RuleColumn, ruleColumnsOf } from "../../../rules/columns.js";
import type { Reading, RuleRow } from "../../../rules/rule.js";
import { sampleRows } from "../../../rules/table-rules.js";
import type { ColumnCodec } from "../../../schema/codec.js";
import type { Context } from "../../context.js";
import { spreadRows } from "../../stored/chosen.js";
import { Cloud } from "./cloud.js";

/** More numbers than this are taken as independent sets, so that the cost grows with the width alone. */
const CLOUD_SIZE = 100;
const CLOUD_ROWS = 2000;
const REFERENCE_ROWS = 500;

/** A column's number, or the days from one date to the next. A date itself is no measure: time moves on. */
interface Measure {
  position: number;
  since?: number;
}

interface LevelColumn {
  position: number;
  column: ColumnCodec;
  counts: Map<Reading, number>;
  /** The mean surprisal of the fitted cells. */
  usual: number;
}

function measureOf(row: RuleRow, { position, since }: Measure): number {
  const [x, origin] = [row[position], since === undefined ? 0 : row[since]];
  return typeof x === "number" && typeof origin === "number" ? x - origin : NaN;
}

export class RowJudge {
  readonly columns: RuleColumn[];
  private readonly sampleSize: number;
  private readonly levels: LevelColumn[] = [];
  private readonly clouds: { measures: Measure[]; cloud: Cloud }[] = [];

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
      } else if (scale !== "level" && !/categorical|boolean/.test(column.type))
        measures.push({ position });
      else this.levels.push({ position, column, counts: new Map(), usual: 0 });
    });
    if (measures.length + this.levels.length === 0)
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
    const reference = this.storedLogProbabilities(spreadRows(context, REFERENCE_ROWS));
    this.levels.forEach((level, at) => {
      const readings = sample
        .map((row) => row[level.position])
        .filter((reading) => reading !== null);
      for (const reading of readings)
        level.counts.set(reading, (level.counts.get(reading) ?? 0) + 1);
      const given = [...reference].filter(
        (each, place) => place % this.levels.length === at && Number.isFinite(each),
      );
      level.usual =
        (mean(readings.map((reading) => this.rarity(level, reading))) - mean(given)) / 2 || 0;
    });
  }

  /** Row by row, then by level column: log p(cell | the rest of its row), with the row held out. */
  storedLogProbabilities(rows: Int32Array): Float64Array {
    const sets = this.levels.map(({ column }) => column.featureIds);
    return sets.length > 0
      ? this.context.training.heldOutLogProbabilities(sets, rows)
      : new Float64Array(0);
  }

  /** The same for new rows, without their dates, which may lie beyond all that were fitted. */
  newLogProbabilities(table: FeatureTable): Float64Array {
    const { levels, context } = this;
    const result = new Float64Array(table.rowCount * levels.length);
    if (levels.length === 0) return result;
    const undated = context.codec.columns.filter(
      (column) => !context.session.targetOf(column).numeric?.isDate,
    );
    const scoresWithout = (left?: ColumnCodec): Float64Array =>
      context.model.given().logProbabilities(table, {
        featureIds: undated.flatMap((column) => (column === left ? [] : column.featureIds)),
      });
    const wholes = scoresWithout();
    levels.forEach(({ column }, at) => {
      const others = scoresWithout(column);
      for (const row of upTo(table.rowCount))
        result[row * levels.length + at] = wholes[row] - others[row];
    });
    return result;
  }

  /**
   * By column. A level has the mean of two surprisals: in its column alone, which shows a small group
   * of rare levels, and given the rest of its row, which shows levels that clash. A gap has 0.
   */
  surprisals(row: RuleRow, logProbabilities: Float64Array, place: number): Float64Array {
    const parts = new Float64Array(this.columns.length);
    this.levels.forEach((level, at) => {
      const reading = row[level.position] ?? null;
      if (reading === null) return;
      const rarity = this.rarity(level, reading);
      const clash = -logProbabilities[place * this.levels.length + at];
      // The model passes over a level that it does not know.
      const isScored = Number.isFinite(clash) && level.counts.has(reading);
      parts[level.position] = (isScored ? (rarity + clash) / 2 : rarity) - level.usual;
    });
    for (const { measures, cloud } of this.clouds) {
      const surprisals = cloud.surprisals(
        Float64Array.from(measures, (measure) => measureOf(row, measure)),
      );
      measures.forEach(({ position }, at) => {
        const reading = row[position];
        const isStray =
          typeof reading === "string" && !this.columns[position].levels?.includes(reading);
        parts[position] += isStray ? Math.log(this.sampleSize + 1) : surprisals[at];
      });
    }
    return parts;
  }

  private rarity({ counts }: LevelColumn, reading: Reading): number {
    return Math.log((this.sampleSize + 1) / (counts.get(reading) ?? 0.5));
  }
}
