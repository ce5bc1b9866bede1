import { upTo } from "../../common/numbers.js";
import { type FeatureRow, readRow } from "../../model/feature-table.js";
import { Random } from "../../model/random.js";
import { type RuleColumn, ruleRowReader } from "../../rules/columns.js";
import type { RuleCell, RuleRow } from "../../rules/rule.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import { baseTypeOf } from "../../schema/types.js";
import { affordableRows, realPositions } from "../compare/rows.js";
import type { Context } from "../context.js";
import { featureRowsOf } from "../quality/feature-rows.js";
import type { RowBatch } from "../row-batch.js";
import { formOf } from "../synthesize/made-up/form.js";
import { unusedQuantityOf } from "../synthesize/unused.js";
import { rulesOf } from "../table-rules.js";

/** Distributions are compared on a sample of each side. Leaks are sought in all rows. */
const MOST_SAMPLED = 10_000;
export const NO_LEVEL = -1;

/** One column of the real rows, and then of the audited ones. */
export class StackedColumn {
  readonly name: string;
  /** NaN where a cell is no number. A date is in days. */
  readonly numbers: Float64Array;
  /** Positions in `levels`, or NO_LEVEL for a gap or a measurement. A coded number has both. */
  readonly codes: Int32Array;
  readonly levels: Value[] = [];
  /** By level: the real rows that hold it. */
  readonly realCounts: number[] = [];
  readonly isMeasured: boolean;
  readonly isText: boolean;
  private readonly codeOf = new Map<Value, number>();

  /** It holds names or the like, which must be replaced. So it is searched for leaks and not compared. */
  isPersonal = false;

  /** `modelled` is absent from an id, an unused column, and a personal one. Unused ones can be measured. */
  constructor(
    readonly reader: RuleColumn,
    public modelled: ColumnCodec | undefined,
    private readonly realCount: number,
    rowCount: number,
  ) {
    const { numeric, words } = modelled?.target() ?? {};
    this.name = reader.name;
    this.isMeasured = modelled ? Boolean(numeric) : !["level", "id"].includes(reader.scale);
    this.isText = Boolean(words);
    this.numbers = new Float64Array(rowCount).fill(NaN);
    this.codes = new Int32Array(rowCount).fill(NO_LEVEL);
  }

  set(row: number, reading: RuleCell): void {
    if (reading === null || reading === undefined) return;
    if (typeof reading === "number") this.numbers[row] = reading;
    if (typeof reading === "number" && this.isMeasured) return;
    let code = this.codeOf.get(reading);
    if (code === undefined) {
      this.codeOf.set(reading, (code = this.levels.push(reading) - 1));
      this.realCounts.push(0);
    }
    this.codes[row] = code;
    if (row < this.realCount) this.realCounts[code]++;
  }

  isGap(row: number): boolean {
    return this.codes[row] === NO_LEVEL && Number.isNaN(this.numbers[row]);
  }
}

/** Some rows of one side in random order: their numbers in the stack, and their features. */
export interface SideSample {
  rows: number[];
  features: FeatureRow[];
}

/** The real rows, numbered from 0, and after them the audited rows. */
export interface Sides {
  realCount: number;
  rowCount: number;
  /** Those that both sides have, but for a weight. */
  columns: StackedColumn[];
  /** The audited rows as rules read them. */
  readings: RuleRow[];
  real: SideSample;
  audited: SideSample;
}

export function sidesOf(context: Context, batch: RowBatch, k: number): Sides {
  const { codec, dataset, session, transforms } = context;
  const readers = rulesOf(session).columns;
  const [realCount, rowCount] = [dataset.rowCount, dataset.rowCount + batch.rows.length];
  const places = upTo(readers.length).filter(
    (at) => batch.header.includes(readers[at].name) && transforms.columns[at].type !== "weight",
  );
  const columns = places.map((at) => {
    const modelled = codec.columns.find(({ name }) => name === readers[at].name);
    return new StackedColumn(
      unusedQuantityOf(session, at) ?? readers[at],
      modelled,
      realCount,
      rowCount,
    );
  });
  let row = 0;
  for (const cells of dataset.cellRows()) {
    columns.forEach((column, at) => column.set(row, column.reader.read(cells[places[at]])));
    row++;
  }
  columns.forEach((column, at) => {
    const { name, levels, realCounts, isMeasured } = column;
    const values = levels.map((reading, code) => ({
      reading,
      text: String(reading),
      count: realCounts[code],
    }));
    const type = baseTypeOf(transforms.columns[places[at]].type);
    column.isPersonal = !isMeasured && !!formOf(name, type, values, k)?.isPersonal;
    if (column.isPersonal) column.modelled = undefined;
  });
  const readings = batch.rows.map(ruleRowReader(readers, batch.header));
  readings.forEach((own, row) =>
    columns.forEach((column, at) => {
      const reading = own[places[at]];
      column.set(
        realCount + row,
        column.modelled || !column.isMeasured ? reading : column.reader.read(reading),
      );
    }),
  );

  // Weighted rows tell as much as (Σw)² / Σw² equal ones (Kish, 1965).
  const table = dataset.table();
  let [total, squares] = [0, 0];
  for (const weight of table.weights ?? [])
    [total, squares] = [total + weight, squares + weight ** 2];
  const effective = table.weights ? Math.round(total ** 2 / squares) : realCount;
  const random = new Random(0);
  const real = random.shuffle(realPositions(context, Math.min(effective, MOST_SAMPLED)));
  const audited = random
    .shuffle(upTo(batch.rows.length))
    .slice(0, affordableRows(context, MOST_SAMPLED));
  const cells = audited.map((row) => batch.rows[row]);
  return {
    realCount,
    rowCount,
    columns,
    readings,
    real: { rows: real, features: real.map((row) => readRow(table, row)) },
    audited: {
      rows: audited.map((row) => realCount + row),
      features: featureRowsOf(context, batch.header, cells),
    },
  };
}
