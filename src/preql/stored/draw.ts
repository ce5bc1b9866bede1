import { LoomError } from "../../common/errors.js";
import { Random } from "../../model/random.js";
import type { Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { columnDrawer } from "../draws.js";
import { rowWithout } from "./cell.js";

export const draw: Answerer<"draw"> = (context, { id, columns, count, seed }) => {
  const row = context.session.rowOf(id);
  const stored = rowWithout(context, row, []);
  const drawn = columns ?? context.codec.columns.filter((column) => !column.isObserved(stored));
  if (drawn.length === 0)
    throw new LoomError(`Row ${JSON.stringify(id)} has no empty cell. Name the columns to draw.`);
  const conditional = context.storedRows().inGroups(
    row,
    drawn.flatMap(({ featureIds }) => featureIds),
  );
  const drawOnce = columnDrawer(context, conditional, drawn, rowWithout(context, row, drawn));
  function* rows(): Generator<Value[]> {
    const random = new Random(seed);
    for (let made = 0; made < count; made++) yield drawOnce(random);
  }
  return { others: drawn.map(({ name }) => name), rows: rows() };
};
