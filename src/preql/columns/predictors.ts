import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { informationAbout, informationCells } from "./info-prop.js";
import { Informant } from "./informant.js";

export const predictors: Answerer<"predictors"> = (
  context,
  { targets, top, among, ...setting },
) => {
  const informant = new Informant(context, setting);
  const candidates =
    among?.slice() ?? informant.unknownColumns().filter((column) => !targets.includes(column));
  const chosen: ColumnCodec[] = [];
  const rows: Value[][] = [];
  while (chosen.length < top && candidates.length > 0) {
    const tried = informationAbout(
      informant,
      targets,
      candidates.map((column) => [...chosen, column]),
    );
    const best = tried.reduce((most, each) => (each.value > most.value ? each : most));
    const [column] = candidates.splice(tried.indexOf(best), 1);
    chosen.push(column);
    rows.push([column.name, ...informationCells(best)]);
  }
  return { rows };
};
