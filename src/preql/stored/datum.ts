import { LoomError } from "../../common/errors.js";
import type { Answerer } from "../answer.js";
import { echoCell, tableHeader } from "./cell.js";

export const datum: Answerer<"datum"> = (context, { id, position, columns }) => {
  if ((id === undefined) === (position === undefined))
    throw new LoomError("Give either a row's id or its position.");
  const { dataset, session } = context;
  const wanted = id === undefined ? position : session.rowOf(id);
  const header = tableHeader(context);
  const names = columns?.map(({ name }) => name) ?? header;
  let row = 0;
  for (const cells of dataset.cellRows()) {
    if (row++ !== wanted) continue;
    return {
      others: names,
      rows: [names.map((name) => echoCell(context, name, cells[header.indexOf(name)]))],
    };
  }
  throw new LoomError(
    `There is no position ${position}: the table has ${dataset.rowCount} rows, counted from 0.`,
  );
};
