import type { Answerer } from "../answer.js";
import { refuseListWithPairs, squareTable } from "../pairs.js";
import { chosenRows } from "./chosen.js";
import { groupingsOf } from "./groupings.js";

export const rowsim: Answerer<"rowsim"> = (context, { ids, pairs, ...choice }) => {
  refuseListWithPairs(ids, pairs);
  const groupings = groupingsOf(context, choice);
  const groupIds = groupings.map(({ sample, kind }) => context.training.groupIds(sample, kind));
  // Summed in the same order as below, so that rows that are always together get exactly 1.
  const total = groupings.reduce((sum, { weight }) => sum + weight, 0);
  const measure = (first: number, second: number): number => {
    let shared = 0;
    for (let index = 0; index < groupIds.length; index++) {
      if (groupIds[index][first] === groupIds[index][second]) shared += groupings[index].weight;
    }
    return shared / total;
  };
  const { session, dataset } = context;
  if (pairs)
    return { rows: pairs.map(([a, b]) => [a, b, measure(session.rowOf(a), session.rowOf(b))]) };
  const names = dataset.ids();
  return squareTable([...chosenRows(context, ids)], (row) => names[row], measure);
};
