import { LoomError } from "../../common/errors.js";
import { Random } from "../../model/random.js";
import type { Answerer } from "../answer.js";
import { drawnCells } from "../draws.js";
import { rowWithout } from "./cell.js";

export const draw: Answerer<"draw"> = (context, { id, columns, count, seed }) => {
  const row = context.session.rowOf(id);
  const stored = rowWithout(context, row, []);
  const drawn = columns ?? context.codec.columns.filter((column) => !column.isObserved(stored));
  if (drawn.length === 0)
    throw new LoomError(`Row ${JSON.stringify(id)} has no empty cell. Name the columns to draw.`);
  const conditional = context.training.asFitted(
    row,
    drawn.flatMap(({ featureIds }) => featureIds),
  );
  const drawing = { conditional, columns: drawn, known: rowWithout(context, row, drawn) };
  const rows = drawnCells(context, drawing, new Random(seed), count);
  return { others: drawn.map(({ name }) => name), rows };
};
