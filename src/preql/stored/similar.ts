import type { Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { encodeBatch, idReader, rowsOf } from "../row-batch.js";

export const similar: Answerer<"similar"> = (context, { rows, others = rows }) => {
  const updates = [...encodeBatch(context, rows)];
  const scored = others === rows ? updates : [...encodeBatch(context, others)];
  const [idOf, otherIdOf] = [idReader(context, rows), idReader(context, others)];
  function* scores(): Generator<Value[]> {
    for (const [row, update] of updates.flatMap(({ table }) => rowsOf(table)).entries()) {
      for (const { offset, table } of scored) {
        const changes = context.structure.scoreDerivatives(update, table);
        for (const [other, score] of changes.entries())
          yield [idOf(row), otherIdOf(offset + other), score];
      }
    }
  }
  return { rows: scores() };
};
