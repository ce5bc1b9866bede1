import { range, sort } from "d3-array";
import { realRows } from "../../preql/compare/rows.js";
import { spreadOfRows } from "../../plot/figures/spread.js";
import type { Context } from "../../preql/context.js";
import { summarizeColumns } from "../../preql/summary/columns.js";

const ROWS = 5000;
const [STOPS, LEVELS, IDS] = [50, 500, 500];

/** What the page needs to offer conditions on a column. Values are in the user's spelling. */
export interface ColumnOutline {
  name: string;
  missing: number;
  modelsAbsence: boolean;
  /** The commonest first. */
  levels: string[];
  /** Evenly spaced quantiles of its numbers or dates, for a slider. */
  stops: string[];
}

export interface Outline {
  columns: ColumnOutline[];
  /** The first few. */
  ids: string[];
}

export function outlineOf(context: Context): Outline {
  const rows = realRows(context, ROWS);
  const missing = new Map(summarizeColumns(context).map((each) => [each.name, each.missing]));
  const columns = context.codec.columns.map((column) => {
    const { numeric, outcomes } = column.target();
    const { chances, numbers } = spreadOfRows(context, column, rows);
    const known = outcomes.filter(({ value, unseen }) => value !== null && !unseen);
    const levels = sort(
      known,
      ({ position }) => position ?? 0,
      ({ value }) => -(chances.get(value) ?? 0),
    );
    const stops =
      numeric && numbers
        ? range(STOPS + 1).map((at) => numeric.valueOf(numbers.quantile(at / STOPS)))
        : [];
    return {
      name: column.name,
      missing: missing.get(column.name) ?? 0,
      modelsAbsence: column.modelsAbsence,
      levels: levels.slice(0, LEVELS).map(({ value }) => column.format(value)),
      stops: [...new Set(stops)].map((value) => column.format(value)),
    };
  });
  return { columns, ids: context.dataset.ids().slice(0, IDS) };
}
