import { expect } from "vitest";
import type { Dataset } from "../../../src/dataset/dataset.js";
import { dequantizerOf } from "../../../src/model/dequantize.js";
import { readCell } from "../../../src/model/feature-table.js";
import { spanOf, type TreeNode } from "../../../src/model/features/tree/component.js";
import { type Assignments, type Component, featureIdsOf } from "../../../src/model/sample.js";
import { warp } from "../../../src/model/warp.js";

interface Entry {
  entry: number;
  row: number;
  copy: number;
}

/** Every copy of every row that the sample counts. */
function entriesOf(rowCount: number, { copies }: Assignments): Entry[] {
  let next = rowCount;
  return [...Array(rowCount).keys()].flatMap((row) =>
    Array.from({ length: copies?.[row] ?? 1 }, (_, copy) => ({
      entry: copy ? next++ : row,
      row,
      copy,
    })),
  );
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

/** A component's statistics in one group: as it holds them, and as its members' cells give them. */
function compare(
  dataset: Dataset,
  { latents }: Assignments,
  component: Component,
  members: Entry[],
  group: number,
  groupCount: number,
): [number[], number[]] {
  const { columns, rowIds } = dataset.table();
  const ids = featureIdsOf(component);
  if (component.model === "tree") {
    const stateOf = ({ featureId, flags, order, bins }: TreeNode, { row, copy }: Entry) => {
      if (flags) return sum(flags.map((id, bit) => readCell(columns[id], row) * 2 ** bit));
      const cell = readCell(columns[featureId], row);
      if (Number.isNaN(cell) || !bins) return order && cell >= 0 ? order.indexOf(cell) : cell;
      const spread = dequantizerOf(dataset.features[featureId])(cell, rowIds[row], copy);
      return bins.edges.filter((edge) => edge <= spread).length;
    };
    const cellsOf = (node: TreeNode) => [...Array(node.counts.length / groupCount).keys()];
    const pairOf = (node: TreeNode, entry: Entry) =>
      (node.parent < 0 ? 0 : stateOf(component.nodes[node.parent], entry)) * spanOf(node) +
      stateOf(node, entry);
    return [
      component.nodes.flatMap((node) =>
        cellsOf(node).map((cell) => node.counts[cell * groupCount + group]),
      ),
      component.nodes.flatMap((node) => {
        const pairs = members.map((entry) => pairOf(node, entry));
        return cellsOf(node).map((cell) => pairs.filter((pair) => pair === cell).length);
      }),
    ];
  }
  const present = members.filter(({ row }) =>
    ids.some((id) => !Number.isNaN(readCell(columns[id], row))),
  );
  const cells = present.map(({ row }) => readCell(columns[ids[0]], row));
  if ("alphas" in component) {
    const codes = [...Array(dataset.features[ids[0]].levelCount ?? 2).keys()];
    return [
      codes.map((code) => component.counts[code * groupCount + group]),
      codes.map((code) => cells.filter((cell) => cell === code).length),
    ];
  }
  if (component.model === "gp") {
    const logFactorial = (n: number) => sum(Array.from({ length: n }, (_, i) => Math.log(i + 1)));
    const { counts, sums, logProducts } = component;
    return [
      [counts[group], sums[group], logProducts[group]],
      [cells.length, sum(cells), sum(cells.map(logFactorial))],
    ];
  }
  const shapes = component.model === "niw" ? component.warps : [component.warp];
  const values = ids.map((id, member) =>
    present.map(({ entry, row, copy }) => {
      const cell = dequantizerOf(dataset.features[id])(
        readCell(columns[id], row),
        rowIds[row],
        copy,
      );
      if (Number.isNaN(cell)) return latents.get(id)![entry];
      return shapes[member] ? warp(shapes[member], cell) : cell;
    }),
  );
  const means = values.map((list) => sum(list) / list.length);
  const scatters = values.flatMap((a, i) =>
    values.map((b, j) => sum(a.map((x, k) => (x - means[i]) * (b[k] - means[j])))),
  );
  const slice = (all: Float64Array, size: number) => [
    ...all.subarray(group * size, (group + 1) * size),
  ];
  if (present.length === 0) return [[component.counts[group]], [0]];
  return [
    [
      component.counts[group],
      ...slice(component.means, ids.length),
      ...slice(component.scatters, ids.length ** 2),
    ],
    [present.length, ...means, ...scatters],
  ];
}

/** Recomputes every statistic of every sample from the table and the assignments alone. */
export function expectStatisticsToFollow(dataset: Dataset): void {
  dataset.samples.forEach(({ kinds }, index) => {
    const assignments = dataset.assignments(index);
    const entries = entriesOf(dataset.rowCount, assignments);
    const featureIds = kinds.flatMap(({ components }) => components.flatMap(featureIdsOf));
    expect(featureIds.sort((a, b) => a - b)).toEqual([...dataset.features.keys()]);
    kinds.forEach(({ groupSizes, components }, kind) => {
      const groups = Array.from(groupSizes, (_, group) =>
        entries.filter(({ entry }) => assignments.groupIds[kind][entry] === group),
      );
      expect([...groupSizes]).toEqual(
        groups
          .map(({ length }) => length)
          .filter(Boolean)
          .sort((a, b) => b - a),
      );
      expect(sum([...groupSizes])).toBe(entries.length);
      const wrong = components.flatMap((component) =>
        groups
          .map((members, group) =>
            compare(dataset, assignments, component, members, group, groups.length),
          )
          .filter(
            ([held, counted]) =>
              !counted.every(
                (value, i) => Math.abs(held[i] - value) <= 1e-9 * (1 + Math.abs(value)),
              ),
          )
          .map((pair) => [dataset.features[featureIdsOf(component)[0]].name, ...pair]),
      );
      expect(wrong).toEqual([]);
    });
  });
}
