import type { Answerer } from "../answer.js";
import { Informant } from "./informant.js";
import { relationsOf, relationTable, strongestFirst } from "./relations.js";

export const support: Answerer<"support"> = (context, { targets, jointly, given, ...drawing }) => {
  for (const target of targets) given.checkTarget(target);
  const subject = { targets, jointly };
  const relations = given.columns
    .filter((known) => !targets.includes(known))
    .flatMap((known) => {
      const informant = new Informant(context, { ...drawing, given: given.without(known) });
      return relationsOf(informant, subject, [known]);
    });
  return relationTable(subject, strongestFirst(relations));
};
