import { counted, chance } from "../../common/wording.js";
import type { Fidelity, Miss } from "../../dataset/fidelity.js";

const COLUMNS_NAMED = 12;

export const CAUTION = "For these, count in the rows and do not rely on the model.";

/** "fare with zone". */
export const subjectOf = ({ columns }: Miss): string => columns.join(" with ");

/** "where zone is JFK, fare is above 19". */
export function caseOf({ example: { given, event } }: Miss): string {
  return given === null ? event : `where ${given}, ${event}`;
}

/** The case with its shares: "… (rows: 89%, model: 34%)". */
export function exampleText(miss: Miss): string {
  const { rows, model } = miss.example;
  return `${caseOf(miss)} (rows: ${chance(rows)}, model: ${chance(model)})`;
}

/** One sentence that counts the misses, or says among what there are none. */
export function tallyText({ columns, pairs, misses }: Fidelity): string {
  if (columns === 0) return "No column has enough cells to be compared.";
  const missedColumns = misses.filter((miss) => miss.columns.length === 1).length;
  const which = pairs < (columns * (columns - 1)) / 2 ? "closely tied pair" : "pair";
  const compared = [counted(columns, "column"), ...(pairs > 0 ? [counted(pairs, which)] : [])];
  if (misses.length === 0)
    return `No miss stands out from sampling noise in ${compared.join(" and ")}.`;
  const parts = [missedColumns, misses.length - missedColumns].flatMap((count, at) =>
    count > 0 ? `${count} of ${compared[at]}` : [],
  );
  return `The model misses ${parts.join(" and ")}.`;
}

/** Names the columns of the misses that a list leaves out, so that none goes unmentioned. */
export function restText(rest: readonly Miss[]): string {
  const names = [...new Set(rest.flatMap(({ columns }) => columns))];
  const more = names.length - COLUMNS_NAMED;
  const others = more > 0 ? ` and ${counted(more, "other column")}` : "";
  return `And ${rest.length} more, in ${names.slice(0, COLUMNS_NAMED).join(", ")}${others}.`;
}
