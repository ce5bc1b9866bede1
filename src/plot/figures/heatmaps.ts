import { mean, quantile, sum } from "d3-array";
import { agnes, type Cluster } from "ml-hclust";
import { LoomError } from "../../common/errors.js";
import { whole } from "../../common/wording.js";
import type { Answer } from "../../preql/answer.js";
import { ANSWERERS } from "../../preql/answerers.js";
import type { Context } from "../../preql/context.js";
import { spreadRows } from "../../preql/stored/chosen.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Heatmap } from "../figure.js";
import type { Plotter } from "./plotter.js";

/** Beyond these, no heat map can be read. */
const MOST_NAMED = 300;
const COLUMNS_BY_DEFAULT = 150;
const ROWS_BY_DEFAULT = 70;
const SMALL_MAP = 20;

/** By average linkage. Each branch is turned so that its end that is most like the other adjoins it. */
export function clusteredOrder(likeness: number[][]): number[] {
  if (likeness.length < 3) return [...likeness.keys()];
  const distances = likeness.map((row, a) => row.map((value, b) => (a === b ? 0 : 1 - value)));
  const leavesOf = ({ isLeaf, index, children }: Cluster): number[] =>
    isLeaf
      ? [index]
      : children
          .map(leavesOf)
          .sort((a, b) => b.length - a.length)
          .reduce(join);
  const join = (first: number[], second: number[]): number[] => {
    const pull = (item: number, others: number[]): number =>
      mean(others, (other) => likeness[item][other]) ?? 0;
    const facing = (items: number[], others: number[]): number[] =>
      pull(items[0], others) >= pull(items[items.length - 1], others) ? items : items.toReversed();
    return [...facing(first, second).toReversed(), ...facing(second, first)];
  };
  const order = leavesOf(agnes(distances, { method: "average", isDistanceMatrix: true }));
  // The end with more to see comes first, where a narrow window shows it.
  const lateness = sum(order, (item, at) => sum(likeness[item]) * (2 * at + 1 - order.length));
  return lateness > 0 ? order.toReversed() : order;
}

/** `scale` is "open" for a measure with no upper end, and "distance" where less means closer. */
function heatmapOf({ others = [], rows }: Answer, scale?: "open" | "distance"): Heatmap {
  const table = Array.from(rows, (row, at) =>
    row.slice(1).map((cell, other) => {
      const isKnown = typeof cell === "number" && Number.isFinite(cell);
      // A column's own entropy would drown the rest.
      return isKnown && !(scale && other === at) ? cell : null;
    }),
  );
  // In a large map, a few near copies would wash out everything else.
  const share = scale === "open" && table.length > SMALL_MAP ? 0.99 : 1;
  const top = (scale && quantile(table.flat(), share)) || 1;
  const likenessOf = (value: number | null): number =>
    value === null ? 0 : scale === "distance" ? 1 - value / top : Math.min(value / top, 1);
  const order = clusteredOrder(table.map((row) => row.map(likenessOf)));
  return {
    chart: "heatmap",
    names: order.map((at) => others[at]),
    values: order.map((row) => order.map((column) => table[row][column])),
    domain: scale === "distance" ? [top, 0] : [0, top],
  };
}

function checkLegible<Item>(items: Item[]): Item[] {
  if (items.length <= MOST_NAMED) return items;
  throw new LoomError(`A heat map shows up to ${MOST_NAMED} names, not ${items.length}.`);
}

/** The columns to draw, and what the subtitle must add about them. */
export function shownColumns(
  all: readonly ColumnCodec[],
  named?: ColumnCodec[],
): [ColumnCodec[], string] {
  if (named || all.length <= COLUMNS_BY_DEFAULT) return [named ?? [...all], ""];
  const note = ` The first ${COLUMNS_BY_DEFAULT} of ${whole(all.length)} columns.`;
  return [all.slice(0, COLUMNS_BY_DEFAULT), note];
}

export const depprob: Plotter<"depprob", Heatmap> = (context, options) => {
  const [columns, note] = shownColumns(context.codec.columns, options.columns);
  return {
    ...heatmapOf(ANSWERERS.depprob(context, { columns: checkLegible(columns), pairs: undefined })),
    title: "Which columns depend on each other",
    subtitle: `The share of samples that put two columns in one kind.${note}`,
  };
};

export const relate: Plotter<"relate", Heatmap> = (context, options) => {
  const [columns, note] = shownColumns(context.codec.columns, options.columns);
  const asked = { ...options, columns, against: checkLegible(columns), jointly: false };
  return {
    ...heatmapOf(ANSWERERS.relate(context, asked)),
    title: "How strongly columns are related",
    subtitle: `From 0 to 1 like a correlation, but for any type and shape.${note}`,
  };
};

export const mi: Plotter<"mi", Heatmap> = (context, options) => {
  const { form, given, givenColumns = [] } = options;
  const open = context.codec.columns.filter(
    (column) => !given.fixes(column) && !givenColumns.includes(column),
  );
  const [columns, note] = shownColumns(open, options.columns);
  const answer = ANSWERERS.mi(context, {
    ...options,
    columns: checkLegible(columns),
    pairs: undefined,
  });
  const known = [
    ...(given.clauses.length > 0 ? [given] : []),
    ...givenColumns.map(({ name }) => name),
  ];
  const units = form === "unnormed" ? "In nats" : `In the form ${form}`;
  return {
    ...heatmapOf(answer, form === "jaccard" || form === "voi" ? "distance" : "open"),
    title: "Mutual information",
    subtitle: `${units}${known.length > 0 ? `, given ${known.join(", ")}` : ""}.${note}`,
  };
};

function someIds(context: Context): string[] {
  const ids = context.dataset.ids();
  return Array.from(spreadRows(context, ROWS_BY_DEFAULT), (row) => ids[row]);
}

export const rowsim: Plotter<"rowsim", Heatmap> = (context, options) => {
  const { rowCount } = context.dataset;
  const ids = checkLegible(options.ids ?? someIds(context));
  const isPart = !options.ids && ids.length < rowCount;
  const respect = options.wrt ? ` of ${options.wrt.map(({ name }) => name).join(", ")}` : "";
  const note = isPart ? ` ${ids.length} of ${whole(rowCount)} rows, evenly spaced.` : "";
  return {
    ...heatmapOf(ANSWERERS.rowsim(context, { ...options, ids, pairs: undefined })),
    title: "Which rows are alike",
    subtitle: `The share of the kinds${respect} that put two rows in one group.${note}`,
  };
};
