import { LoomError } from "../../common/errors.js";
import { readRow } from "../../model/feature-table.js";
import type { Answerer } from "../answer.js";
import { highest } from "./chosen.js";
import { likenessTo } from "./likeness.js";

export const search: Answerer<"search"> = (context, { id, values: stated, top, measure }) => {
  const values = stated.asRow();
  if ((id === undefined) === (values.columns.length === 0)) {
    throw new LoomError("Give either the id of a stored row or the values of a row to start from.");
  }
  const [limited] = values.limited;
  if (limited)
    throw new LoomError(
      `A row has one value of ${JSON.stringify(limited.name)}, not a range or a set.`,
    );

  const table = context.dataset.table();
  const own = id === undefined ? undefined : context.session.rowOf(id);
  const row = own === undefined ? values.values : readRow(table, own);
  const scores =
    measure === "likeness"
      ? likenessTo(context, row)
      : context.structure.scoreDerivatives(row, table);
  if (own !== undefined) scores[own] = NaN;
  const ids = context.dataset.ids();
  return { rows: Array.from(highest(scores, top), (row) => [ids[row], scores[row]]) };
};
