import type { Answerer } from "../answer.js";
import { Informant } from "./informant.js";
import { relationsOf, relationTable, strongestFirst } from "./relations.js";

export const refine: Answerer<"refine"> = (context, { targets, jointly, against, ...setting }) => {
  const informant = new Informant(context, setting);
  const subject = { targets, jointly };
  const unknown =
    against ?? informant.unknownColumns().filter((column) => !targets.includes(column));
  return relationTable(subject, strongestFirst(relationsOf(informant, subject, unknown)));
};
