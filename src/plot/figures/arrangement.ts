import { bisectLeft, bisectRight, mean, range, rollups, sort } from "d3-array";
import { counted, whole } from "../../common/wording.js";
import { type FeatureRow, readRow } from "../../model/feature-table.js";
import type { Context } from "../../preql/context.js";
import { mainKinds } from "../../preql/kinds.js";
import { spreadRows } from "../../preql/stored/chosen.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { KindBlock } from "../figure.js";
import { clusteredOrder, shownColumns } from "./heatmaps.js";
import type { Plotter } from "./plotter.js";
import { readerOf } from "../../preql/compare/rows.js";

const ROWS = 150;

interface Shades {
  isOrdered: boolean;
  cells: (number | null)[];
}

/** Columns that look alike stand together, so that groups show as blocks. */
function likenessOf(first: Shades, second: Shades): number {
  if (first.isOrdered !== second.isOrdered) return 0;
  const difference = mean(first.cells, (cell, row) =>
    Math.min(Math.abs((cell ?? NaN) - (second.cells[row] ?? NaN)), 1),
  );
  return 1 - (difference ?? 1);
}

/** A column's cells as ranks from 0 to 1 where they have an order, and else by how common they are. */
function shadesOf(context: Context, column: ColumnCodec, rows: FeatureRow[]): Shades {
  const { numeric, words, outcomes } = column.target();
  const readings = rows.map(readerOf(context, column));
  if (column.type.endsWith("boolean")) {
    const cells = readings.map((each) =>
      each?.values[0] == null ? null : 0.8 * Number(each.values[0]),
    );
    return { isOrdered: true, cells };
  }
  const positions = new Map(outcomes.map(({ value, position }) => [value, position]));
  if (numeric || words || outcomes.some(({ position }) => position !== undefined)) {
    const numbers = readings.map(
      (each) =>
        each && (each.number ?? (words ? each.values.length : positions.get(each.values[0]))),
    );
    const sorted = sort(numbers.filter((number) => number !== undefined));
    const rankOf = (number: number): number =>
      (bisectLeft(sorted, number) + bisectRight(sorted, number)) / (2 * sorted.length);
    return {
      isOrdered: true,
      cells: numbers.map((number) => (number === undefined ? null : rankOf(number))),
    };
  }
  const values = readings.map((each) => each?.values[0] ?? null);
  const counts = rollups(
    values.filter((value) => value !== null),
    ({ length }) => length,
    (value) => value,
  );
  const levels = sort(counts, ([, count]) => -count).map(([value]) => value);
  return {
    isOrdered: false,
    cells: values.map((value) => (value === null ? null : levels.indexOf(value))),
  };
}

export const sample: Plotter<"sample"> = (context) => {
  const { dataset, sampleNumbers } = context;
  const positions = spreadRows(context, ROWS);
  const rows = Array.from(positions, (row) => readRow(dataset.table(), row));
  const [shown, note] = shownColumns(context.codec.columns);
  const homes = shown.map((column) => mainKinds(context, column)[0]);

  const blockOf = (kind: number): KindBlock => {
    const members = shown
      .filter((_, at) => homes[at] === kind)
      .map((column) => ({ name: column.name, ...shadesOf(context, column, rows) }));
    const likeness = members.map((first) => members.map((second) => likenessOf(first, second)));
    const shades = clusteredOrder(likeness).map((at) => members[at]);
    const groupIds = context.training.groupIds(0, kind);
    const blockRows = range(rows.length).map((at) => ({
      id: dataset.ids()[positions[at]],
      group: groupIds[positions[at]],
      cells: shades.map(({ cells }) => cells[at]),
    }));
    return {
      columns: shades.map(({ name, isOrdered }) => ({ name, isOrdered })),
      groupCount: context.structure.kinds[0][kind].groupSizes.length,
      rows: sort(
        blockRows,
        ({ group }) => group,
        ({ cells }) => cells[0],
      ),
    };
  };
  const kinds = sort([...new Set(homes)].map(blockOf), ({ columns }) => -columns.length);
  const part =
    rows.length < dataset.rowCount ? ` ${rows.length} of ${whole(dataset.rowCount)} rows.` : "";
  return {
    chart: "arrangement",
    title: `Sample ${sampleNumbers[0]}: ${counted(kinds.length, "kind")} of columns`,
    subtitle: `Each kind sorts the rows into its own groups. Darker blue is higher or true, other colours are categories, and white is empty.${part}${note}`,
    kinds,
  };
};
