import { sum, upTo } from "../../../common/numbers.js";
import { ruleRowReader } from "../../../rules/columns.js";
import type { Answerer } from "../../answer.js";
import { checkHeader, idReader, modelledColumns, tableOf } from "../../row-batch.js";
import { chosenRows, highest } from "../../stored/chosen.js";
import { featureRowsOf } from "../feature-rows.js";
import { RowJudge } from "./judge.js";

const MOST_BLAMED = 3;
const ROWS_AT_ONCE = 512;

/** The columns with at least a nat, and at least a third of what the worst has. */
function blamed(parts: Float64Array): number[] {
  const least = Math.max(1, Math.max(...parts) / 3);
  return upTo(parts.length)
    .filter((at) => parts[at] >= least)
    .sort((a, b) => parts[b] - parts[a])
    .slice(0, MOST_BLAMED);
}

export const outliers: Answerer<"outliers"> = (context, { rows: batch, top }) => {
  const { dataset } = context;
  if (batch?.start === 0)
    checkHeader(
      context,
      batch,
      modelledColumns(context, batch).map(([column]) => column),
    );
  const judge = context.session.cached(
    `outliers ${context.sampleNumbers}`,
    () => new RowJudge(context),
  );
  const read = ruleRowReader(judge.columns, batch?.header);
  const [scores, blames]: [number[], string[]] = [[], []];
  let [position, clashes]: [number, Float64Array[]] = [0, []];
  const stored = chosenRows(context);
  for (const cells of batch?.rows ?? dataset.cellRows()) {
    if (position % ROWS_AT_ONCE === 0) {
      const end = position + ROWS_AT_ONCE;
      clashes = batch
        ? judge.newClashes(
            tableOf(context, featureRowsOf(context, batch.header, batch.rows.slice(position, end))),
          )
        : judge.storedClashes(stored.subarray(position, end));
    }
    const parts = judge.surprisals(read(cells), clashes[position++ % ROWS_AT_ONCE]);
    scores.push(sum(parts));
    blames.push(
      blamed(parts)
        .map((at) => judge.columns[at].name)
        .join(", "),
    );
  }

  const idOf = batch ? idReader(context, batch) : (row: number): string => dataset.ids()[row];
  return {
    rows: Array.from(highest(Float64Array.from(scores), top), (row) => [
      idOf(row),
      scores[row],
      blames[row],
    ]),
  };
};
