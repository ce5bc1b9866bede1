import { loadCost, rowCost } from "../../cost.js";
import type { ChainState, LiveKind } from "../../state.js";
import { GROUP_LIMIT } from "../../workspace/workspace.js";
import { labelCountOf, labelsOf } from "./labels.js";

/** A cell of the crossed partitions starts a group if it has this many rows. */
const LEAST_CELL = 3;
/** At most this many cells do so for each group of the finer partition. */
const CELLS_PER_GROUP = 4;

/** The most groups that crossing two kinds can start with. */
export function mostProductGroups({ rows }: ChainState, first: LiveKind, second: LiveKind): number {
  const finest = Math.max(labelCountOf(first), labelCountOf(second));
  return Math.min(CELLS_PER_GROUP * finest, Math.ceil(rows.length / LEAST_CELL), GROUP_LIMIT);
}

/** One kind for the components of two, with a group for each common pair of their groups. */
export function productKind(state: ChainState, first: LiveKind, second: LiveKind): LiveKind {
  const { rows } = state;
  const [down, across] = [labelsOf(state, first), labelsOf(state, second)];
  const cells = rows.map((row) => down.ids[row] * across.count + across.ids[row]);
  const sizes = new Map<number, number>();
  for (const cell of cells) sizes.set(cell, (sizes.get(cell) ?? 0) + 1);
  const largest = [...sizes]
    .sort((a, b) => b[1] - a[1])
    .filter(([, size], rank) => rank === 0 || size >= LEAST_CELL)
    .slice(0, mostProductGroups(state, first, second));
  const groupOf = new Map(largest.map(([cell], group) => [cell, group]));

  const finer = first.groupSizes.length >= second.groupSizes.length ? first : second;
  const kind = state.newKind(finer.clustering);
  const { groupIds } = kind;
  rows.forEach((row, index) => (groupIds[row] = groupOf.get(cells[index]) ?? -1));
  kind.groupSizes = Float64Array.from(largest, ([, size]) => size);
  const seated = state.groupingOf(
    kind,
    rows.filter((row) => groupIds[row] >= 0),
  );
  kind.components = [...first.components, ...second.components].map((component) =>
    state.tallyIn(seated, component),
  );
  const rest = rows.filter((row) => groupIds[row] < 0);
  state.workspace.load(kind);
  state.workspace.gibbs(rest, groupIds);
  state.retally(kind);
  state.work +=
    loadCost(kind.components, largest.length) + 100 * rows.length + rest.length * rowCost(kind);
  return kind;
}
