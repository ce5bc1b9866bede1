import type { Component, PitmanYor } from "../../../model/sample.js";
import { gibbsRows } from "../../moves/rows-gibbs.js";
import type { ChainState, LiveKind } from "../../state.js";
import { TUNING } from "../../tuning.js";
import { groupLimitOf } from "../../workspace/workspace.js";

/** The most groups that the product of two partitions starts with, when the finer has `groupCount`. */
export function mostProductGroups(
  { rows }: ChainState,
  components: Component[],
  groupCount: number,
): number {
  const { leastRows, perGroup } = TUNING.kindMerge.cells;
  return Math.min(
    perGroup * groupCount,
    Math.ceil(rows.length / leastRows),
    groupLimitOf(components),
  );
}

/** A kind with a group for each common cell of a product of partitions. The other rows then choose theirs. */
export function productKind(
  state: ChainState,
  { clustering, components }: { clustering: PitmanYor; components: Component[] },
  cellOf: (row: number) => number,
  mostGroups: number,
): LiveKind {
  const { rows } = state;
  const cells = rows.map(cellOf);
  const sizes = new Map<number, number>();
  for (const cell of cells) sizes.set(cell, (sizes.get(cell) ?? 0) + 1);
  const largest = [...sizes]
    .sort((a, b) => b[1] - a[1])
    .filter(([, size], rank) => rank === 0 || size >= TUNING.kindMerge.cells.leastRows)
    .slice(0, mostGroups);
  const groupOf = new Map(largest.map(([cell], group) => [cell, group]));

  const kind = state.newKind(clustering, components);
  const { groupIds } = kind;
  rows.forEach((row, index) => (groupIds[row] = groupOf.get(cells[index]) ?? -1));
  state.retally(
    kind,
    rows.filter((row) => groupIds[row] >= 0),
  );
  gibbsRows(
    state,
    kind,
    rows.filter((row) => groupIds[row] < 0),
  );
  return kind;
}
