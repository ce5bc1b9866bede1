import { quote } from "../../common/wording.js";
import { Random } from "../../model/random.js";
import type { CellInput, ColumnCodec, Value } from "../../schema/codec.js";
import type { Asked } from "../answer.js";
import type { Context } from "../context.js";
import { drawnCells } from "../draws.js";
import { showEstimate } from "../prediction.js";
import { modelledColumns, type RowBatch } from "../row-batch.js";
import { type Situation, situationsOf } from "./situations.js";

function isGap(column: ColumnCodec, cell: CellInput): boolean {
  return cell === undefined || (!column.modelsAbsence && column.isMissing(cell));
}

/** Rows that lack a column and have no gaps would come back unchanged, which is seldom meant. */
function hintAtTarget(
  context: Context,
  { rows }: RowBatch,
  present: [ColumnCodec, number][],
): void {
  const absent = context.codec.columns.find((column) => present.every(([each]) => each !== column));
  if (!absent || rows.length === 0) return;
  if (rows.some((cells) => present.some(([column, place]) => isGap(column, cells[place])))) return;
  context.warnings.add(
    `Only empty cells are filled. To predict a column that the rows lack, such as ${quote(absent.name)}, make it the target.`,
  );
}

/** The values of a row's gaps: one list of estimates, or `count` joint draws. */
function* fillingsOf(
  context: Context,
  situation: Situation,
  gaps: ColumnCodec[],
  { given, estimate, count, seed, rows }: Asked<"predict">,
): Generator<Value[]> {
  if (count === undefined) {
    return yield gaps.map((column) => {
      const forecast = context.predictor.inSituation(column, situation, given);
      return showEstimate(context, forecast, forecast.predict(estimate).value, estimate);
    });
  }
  const { index, known, conditional } = situation;
  const limited = given.limited.filter((column) => !column.isObserved(known));
  // A stream for each row, so that the draws do not depend on how the file was cut into batches.
  const random = new Random(seed, (rows?.start ?? 0) + index);
  const drawing = { conditional, columns: gaps, known, limited, dateRanges: given.dateRanges };
  yield* drawnCells(context, drawing, random, count);
}

/** The batch's rows with their empty cells filled, and all else as it was. */
export function* fill(
  context: Context,
  batch: RowBatch,
  options: Asked<"predict">,
): Generator<Value[]> {
  const { given } = options;
  const present = modelledColumns(context, batch);
  if (batch.start === 0) hintAtTarget(context, batch, present);
  const asked = options.count === undefined ? given.limited : undefined;
  for (const situation of situationsOf(context, batch, given, asked)) {
    const cells = batch.rows[situation.index];
    const kept = cells.map((cell) => (cell ?? null) as Value);
    const gaps: ColumnCodec[] = [];
    const places: number[] = [];
    for (const [column, place] of present) {
      const cell = cells[place];
      if (!isGap(column, cell)) {
        if (batch.isText) kept[place] = context.echo(column, cell);
      } else if (given.fixes(column)) {
        kept[place] = context.echo(column, given.cellOf(column));
      } else {
        gaps.push(column);
        places.push(place);
      }
    }
    for (const values of fillingsOf(context, situation, gaps, options)) {
      const filled = kept.slice();
      places.forEach((place, gap) => (filled[place] = values[gap]));
      yield filled;
    }
  }
}
