import { LoomError } from "../../common/errors.js";
import { kMeans, type SparsePoint } from "../../model/partitions/k-means.js";
import { Random } from "../../model/random.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { encodeBatch, idReader, type RowBatch } from "../row-batch.js";
import { chosenRows } from "./chosen.js";
import { type WeightedKind, groupingsOf } from "./groupings.js";

/** Less likely groups are dropped from a given row, which keeps its point sparse. */
const LEAST_MEMBERSHIP = 1e-3;

/** Each group has an axis, so the inner product of two rows' points is their rowsim. */
interface Space {
  groupings: WeightedKind[];
  /** By grouping, its first axis; and then the dimension. */
  starts: number[];
}

interface Placed {
  ids: string[];
  at(index: number): SparsePoint;
}

function placeStored(context: Context, { groupings, starts }: Space, ids?: string[]): Placed {
  const rows = chosenRows(context, ids);
  const names = context.dataset.ids();
  const groupIds = groupings.map(({ sample, kind }) => context.training.groupIds(sample, kind));
  const values = groupings.map(({ weight }) => Math.sqrt(weight));
  return {
    ids: Array.from(rows, (row) => names[row]),
    at: (index) => ({
      axes: groupIds.map((groups, at) => starts[at] + groups[rows[index]]),
      values,
    }),
  };
}

function placeGiven(context: Context, { groupings, starts }: Space, batch: RowBatch): Placed {
  const points: SparsePoint[] = [];
  for (const { table } of encodeBatch(context, batch)) {
    for (const membershipsIn of context.structure.memberships(table)) {
      const point = { axes: [] as number[], values: [] as number[] };
      groupings.forEach(({ sample, kind, weight }, at) => {
        membershipsIn(sample, kind).forEach((membership, group) => {
          if (membership < LEAST_MEMBERSHIP) return;
          point.axes.push(starts[at] + group);
          point.values.push(Math.sqrt(weight) * membership);
        });
      });
      points.push(point);
    }
  }
  const idOf = idReader(context, batch);
  return { ids: points.map((_, row) => idOf(row)), at: (index) => points[index] };
}

export const cluster: Answerer<"cluster"> = (context, { rows, ids, count, wrt, seed }) => {
  if (rows && ids) throw new LoomError("Give rows, or the ids of stored rows, but not both.");
  const groupings = groupingsOf(context, { wrt });
  const starts = [0];
  groupings.forEach(({ groupSizes }, at) => starts.push(starts[at] + groupSizes.length + 1));
  const space = { groupings, starts };
  const placed = rows ? placeGiven(context, space, rows) : placeStored(context, space, ids);
  if (count > placed.ids.length)
    throw new LoomError(`${placed.ids.length} rows cannot make ${count} clusters.`);

  const points = { count: placed.ids.length, dimension: starts[groupings.length], at: placed.at };
  const { labels, similarity } = kMeans(points, count, new Random(seed));
  const found = new Set(labels).size;
  if (found < count)
    context.warnings.add(`The model tells only ${found} sorts of these rows apart.`);
  return { rows: placed.ids.map((id, index) => [id, labels[index], similarity[index]]) };
};
