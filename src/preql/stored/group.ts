import { consensusOf } from "../../model/partitions/consensus.js";
import type { Answerer } from "../answer.js";
import { mainKinds } from "../kinds.js";

export const group: Answerer<"group"> = (context, { column }) => {
  const partitions = mainKinds(context, column).map((kind, sample) =>
    context.training.groupIds(sample, kind),
  );
  const { labels, confidence } = consensusOf(partitions);
  return { rows: context.dataset.ids().map((id, row) => [id, labels[row], confidence[row]]) };
};
