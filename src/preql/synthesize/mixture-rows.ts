import type { Random } from "../../model/random.js";
import type { Value } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { drawnCells } from "../draws.js";
import type { Given } from "../given.js";
import { NUMBER, withheldCells } from "./cells.js";
import { DrawnBatch } from "./inputs.js";
import type { RealTable } from "./real-table.js";

/** Draws rows from the mixture. A column that it does not draw is withheld. `context` is not spelled. */
export function mixtureDrawer(
  context: Context,
  table: RealTable,
  given: Given,
): (count: number, random: Random) => DrawnBatch {
  const drawn = table.columns.flatMap((real, at) =>
    real?.drawn ? [{ real, at, codec: real.drawn }] : [],
  );
  const { values: known, limited, dateRanges } = given;
  const columns = drawn.map(({ codec }) => codec);
  const drawing = { conditional: context.conditional(given), columns, known, limited, dateRanges };
  const areDates = drawn.map(({ real }) => real.isDate);
  return (count, random) => {
    const cells = table.columns.map((real) => withheldCells(count, !!real?.pool));
    let row = 0;
    for (const values of drawn.length > 0 ? drawnCells(context, drawing, random, count) : []) {
      for (let each = 0; each < drawn.length; each++) {
        const { real, at } = drawn[each];
        const reading = areDates[each] ? (real.reader.read(values[each]) as Value) : values[each];
        const code = (cells[at].codes[row] = real.codeOf(reading));
        if (code === NUMBER) cells[at].numbers[row] = reading as number;
      }
      row++;
    }
    return new DrawnBatch(cells, count);
  };
}
