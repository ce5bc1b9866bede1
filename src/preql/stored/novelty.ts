import type { Answerer } from "../answer.js";
import { chosenRows, highest } from "./chosen.js";
import { groupingsOf } from "./groupings.js";

export const novelty: Answerer<"novelty"> = (context, { ids, top, ...choice }) => {
  const rows = chosenRows(context, ids);
  const novelties = new Float64Array(rows.length).fill(1);
  for (const grouping of groupingsOf(context, choice)) {
    const { groupSizes, weight } = grouping;
    const groupIds = context.training.groupIds(grouping.sample, grouping.kind);
    const total = groupSizes.reduce((sum, size) => sum + size, 0);
    rows.forEach(
      (row, index) => (novelties[index] -= (weight * groupSizes[groupIds[row]]) / total),
    );
  }
  const names = context.dataset.ids();
  return {
    rows: Array.from(highest(novelties, top), (index) => [
      names[rows[index]],
      Math.max(novelties[index], 0),
    ]),
  };
};
