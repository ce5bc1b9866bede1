import { addGroups, type Moments, pickGroups } from "../feature-model.js";

/** The pairwise update of Chan, Golub and LeVeque. `second` may have more groups. */
export function combineMoments(first: Moments, second: Moments, size: number): Moments {
  const counts = addGroups(first.counts, second.counts);
  const scatters = addGroups(first.scatters, second.scatters);
  const means = second.means.slice();
  for (let group = 0; group < first.counts.length; group++) {
    if (first.counts[group] === 0) continue;
    const share = second.counts[group] / counts[group];
    const at = group * size;
    for (let i = 0; i < size; i++) {
      const gap = second.means[at + i] - first.means[at + i];
      means[at + i] = first.means[at + i] + share * gap;
      for (let j = 0; j < size; j++) {
        const otherGap = second.means[at + j] - first.means[at + j];
        scatters[(at + i) * size + j] += first.counts[group] * share * gap * otherGap;
      }
    }
  }
  return { counts, means, scatters };
}

export function selectMoments(moments: Moments, groups: ArrayLike<number>, size: number): Moments {
  return {
    counts: pickGroups(moments.counts, groups),
    means: pickGroups(moments.means, groups, size),
    scatters: pickGroups(moments.scatters, groups, size * size),
  };
}

export function momentsCost(size: number, rowCount: number, groupCount: number): number {
  return 600 + (rowCount + 4 * groupCount) * (2 + size * (2.5 + 0.2 * size));
}

export function noMoments(): Moments {
  return { counts: new Float64Array(), means: new Float64Array(), scatters: new Float64Array() };
}
