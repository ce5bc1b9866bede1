import { type FeatureRow, readRow } from "../../../model/feature-table.js";
import { Random } from "../../../model/random.js";
import type { ColumnCodec, Value } from "../../../schema/codec.js";
import type { Context } from "../../context.js";
import { drawnCells } from "../../draws.js";
import { isOptional } from "../../predictor.js";
import { rowWithout } from "../cell.js";
import { spreadRows } from "../chosen.js";
import { Calibration, type StudiedRow } from "./calibration.js";
import { Covariates } from "./covariates.js";

/** With fewer rows than the table has, the parameters vary more: intervals err on the wide side. */
const ROWS_STUDIED = 10_000;
const STREAMS = { multipliers: 0, priors: 1, gaps: 2 };

/**
 * Multiple imputation. A row's gaps are drawn in turn, each given the row and the draws before it,
 * which makes a joint draw with no chain to converge.
 */
export class MultipleImputer {
  private readonly studied: StudiedRow[];
  private readonly covariates: Covariates;
  private readonly calibrations = new Map<ColumnCodec, Calibration>();

  constructor(
    private readonly context: Context,
    private readonly count: number,
    private readonly seed: number,
  ) {
    const table = context.dataset.table();
    const random = new Random(seed, STREAMS.multipliers);
    this.covariates = new Covariates(context);
    this.studied = Array.from(spreadRows(context, ROWS_STUDIED), (row) => {
      const cells = readRow(table, row);
      const multipliers = Float32Array.from({ length: count }, () => random.normal());
      const weight = table.weights?.[row] ?? 1;
      return { row, cells, covariates: this.covariates.of(cells), weight, multipliers };
    });
  }

  /** By gap and then by imputation, the values as the answer should show them. */
  draws(row: number, gaps: readonly ColumnCodec[]): Value[][] {
    const known = rowWithout(this.context, row, gaps);
    const copies = Array.from({ length: this.count }, () => known.slice());
    const random = new Random(this.seed, STREAMS.gaps, row);
    return gaps.map((column, at) => {
      const { numeric, words } = this.context.session.targetOf(column);
      if (words || numeric?.isDate)
        return copies.map((copy) => this.drawWhole(column, copy, random));
      const calibration = this.calibrationOf(column);
      const values: Value[] = [];
      // Before the first draw all copies are alike, and one forecast serves them.
      const [rows, uses] = at === 0 ? [[known], this.count] : [copies, 1];
      for (const forecast of this.context.predictor.inRows(column, rows)) {
        const draw = calibration.drawerOf(forecast);
        const covariates = this.covariates.of(copies[values.length]);
        for (let use = 0; use < uses; use++) values.push(draw(covariates, values.length, random));
      }
      values.forEach((value, imputation) => column.encode(value, copies[imputation]));
      return values.map((value) => this.context.show(column, value));
    });
  }

  /** A date or a text is several features at once, which the mixture alone can draw. */
  private drawWhole(column: ColumnCodec, known: FeatureRow, random: Random): Value {
    if (isOptional(column)) known[column.featureIds[0]] = 1;
    const conditional = this.context.model.given({ values: known });
    const [[value]] = drawnCells(
      this.context,
      { conditional, columns: [column], known },
      random,
      1,
    );
    column.encode(value, known);
    return value;
  }

  private calibrationOf(column: ColumnCodec): Calibration {
    let calibration = this.calibrations.get(column);
    if (!calibration) {
      const random = new Random(this.seed, STREAMS.priors, column.featureIds[0]);
      calibration = new Calibration(this.context, column, this.covariates, this.studied, random);
      this.calibrations.set(column, calibration);
    }
    return calibration;
  }
}
