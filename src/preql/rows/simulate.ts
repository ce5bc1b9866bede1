import { LoomError } from "../../common/errors.js";
import { Random } from "../../model/random.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { drawnCells } from "../draws.js";

export const simulate: Answerer<"simulate"> = (context, options) => {
  const { given, includeGiven, count, seed } = options;
  if (!includeGiven) options.columns?.forEach((column) => given.checkTarget(column));
  const columns: ColumnCodec[] = options.columns
    ? [...new Set([...options.columns, ...(includeGiven ? given.columns : [])])]
    : context.codec.columns.filter((column) => includeGiven || !given.fixes(column));
  if (columns.length === 0)
    throw new LoomError("Every column is given a value, so none is left to draw.");

  const drawn = columns.filter((column) => !given.fixes(column));
  const conditional = context.conditional(given);
  const { values: known, limited, dateRanges } = given;
  const drawing = { conditional, columns: drawn, known, limited, dateRanges };
  const places = columns.map((column) => drawn.indexOf(column));
  const fixed = columns.map((column) =>
    given.fixes(column) ? context.echo(column, given.cellOf(column)) : null,
  );
  function* rows(): Generator<Value[]> {
    for (const cells of drawnCells(context, drawing, new Random(seed), count))
      yield includeGiven
        ? places.map((place, at) => (place < 0 ? fixed[at] : cells[place]))
        : cells;
  }
  return { others: columns.map(({ name }) => name), rows: rows() };
};
