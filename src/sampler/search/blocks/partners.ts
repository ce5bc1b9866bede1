import type { Cells } from "../../../model/features/feature-model.js";
import { TUNING } from "../../tuning.js";

/** For each of these reals, the others that correlate most with it, as candidates for its block. */
export function findPartners(
  featureIds: number[],
  cells: Cells,
  rowCount: number,
): Map<number, number[]> {
  const { count, rows, reach } = TUNING.blocks.partners;
  const centred = featureIds.map((id) => {
    const values = cells.values[id].slice(0, Math.min(rowCount, rows));
    const observed = values.filter((x) => !Number.isNaN(x));
    const mean = observed.reduce((sum, x) => sum + x, 0) / observed.length;
    const offsets = values.map((x) => x - mean || 0);
    const length = Math.hypot(...offsets) || 1;
    return offsets.map((offset) => offset / length);
  });
  const found = featureIds.map((): { id: number; strength: number }[] => []);
  centred.forEach((own, i) => {
    for (let j = Math.max(0, i - reach); j < i; j++) {
      const other = centred[j];
      let correlation = 0;
      for (let row = 0; row < own.length; row++) correlation += own[row] * other[row];
      found[i].push({ id: featureIds[j], strength: Math.abs(correlation) });
      found[j].push({ id: featureIds[i], strength: Math.abs(correlation) });
    }
  });
  const strongest = (list: (typeof found)[number]): number[] =>
    list
      .sort((a, b) => b.strength - a.strength)
      .slice(0, count)
      .map(({ id }) => id);
  return new Map(featureIds.map((id, i) => [id, strongest(found[i])]));
}
