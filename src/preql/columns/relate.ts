import { LoomError } from "../../common/errors.js";
import type { Answerer } from "../answer.js";
import { Given } from "../given.js";
import { Informant } from "./informant.js";
import { relationsOf, relationTable } from "./relations.js";

export const relate: Answerer<"relate"> = (context, { columns, against, jointly, ...drawing }) => {
  if (jointly && !columns) throw new LoomError("Name the columns that are to be taken jointly.");
  const all = context.codec.columns;
  const subject = { targets: columns ?? all, jointly };
  const others = against ?? all.filter((column) => !jointly || !subject.targets.includes(column));
  const informant = new Informant(context, { ...drawing, given: new Given(context.codec) });
  return relationTable(subject, relationsOf(informant, subject, others));
};
