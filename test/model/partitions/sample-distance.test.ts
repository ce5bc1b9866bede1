import fc from "fast-check";
import { expect, it } from "vitest";
import {
  type CrossPartition,
  meanDistances,
} from "../../../src/model/partitions/sample-distance.js";

const [ROWS, FEATURES, KINDS] = [9, 5, 3];
const labels = (length: number, count: number) =>
  fc.array(fc.nat(count - 1), { minLength: length, maxLength: length });
const partitions = fc.record({
  kindOf: labels(FEATURES, KINDS),
  groupIds: fc.array(
    labels(ROWS, 4).map((ids) => Int32Array.from(ids)),
    { minLength: KINDS, maxLength: KINDS },
  ),
});

const cellLabels = ({ kindOf, groupIds }: CrossPartition) =>
  Array.from(kindOf).flatMap((kind) => Array.from(groupIds[kind], (group) => `${kind}.${group}`));

/** From the definition, a cell at a time. */
function variation(a: string[], b: string[]): number {
  const count = (test: (cell: number) => boolean) => a.filter((_, cell) => test(cell)).length;
  const terms = a.map((_, i) => {
    const both = count((j) => a[j] === a[i] && b[j] === b[i]);
    return Math.log((count((j) => a[j] === a[i]) * count((j) => b[j] === b[i])) / both ** 2);
  });
  return terms.reduce((x, y) => x + y) / a.length;
}

it("is the mean variation of information between the samples' partitions of the cells", () => {
  fc.assert(
    fc.property(fc.array(partitions, { minLength: 1, maxLength: 4 }), (samples) => {
      const cells = samples.map(cellLabels);
      meanDistances(samples).forEach((distance, i) => {
        const total = cells.reduce((sum, other) => sum + variation(cells[i], other), 0);
        expect(distance).toBeCloseTo(total / Math.max(samples.length - 1, 1), 10);
      });
    }),
    { seed: 1, numRuns: 40 },
  );
});
