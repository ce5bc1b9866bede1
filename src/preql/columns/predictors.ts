import { LoomError } from "../../common/errors.js";
import { sum, upTo } from "../../common/numbers.js";
import { whole } from "../../common/wording.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { informationAbout, informationCells } from "./info-prop.js";
import { Informant } from "./informant.js";

/** Each step scores every candidate together with the columns chosen so far. */
const MOST_SCORED_COLUMNS = 200_000;

export const predictors: Answerer<"predictors"> = (
  context,
  { targets, top, among, ...setting },
) => {
  const informant = new Informant(context, setting);
  const candidates =
    among?.slice() ?? informant.unknownColumns().filter((column) => !targets.includes(column));
  const steps = upTo(Math.min(top, candidates.length));
  const scored = sum(steps.map((step) => (step + 1) * (candidates.length - step)));
  if (scored > MOST_SCORED_COLUMNS) {
    throw new LoomError(
      `That search would score ${whole(scored)} columns in all, and the limit is ${whole(MOST_SCORED_COLUMNS)}. Choose fewer with --top, or name the candidates with --among.`,
    );
  }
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
