let averages = new Float64Array(0);

/**
 * The mean total variation of some distributions from their average, as a share of what
 * distributions with no overlap would give. Each has the masses of the same parts. Null for one.
 */
export function dissent(masses: readonly ArrayLike<number>[]): number | null {
  const count = masses.length;
  if (count < 2) return null;
  const partCount = masses[0].length;
  if (averages.length < partCount) averages = new Float64Array(2 * partCount);
  const average = averages.fill(0, 0, partCount);
  for (const own of masses) for (let part = 0; part < partCount; part++) average[part] += own[part];
  for (let part = 0; part < partCount; part++) average[part] /= count;
  let distance = 0;
  for (const own of masses)
    for (let part = 0; part < partCount; part++) distance += Math.abs(own[part] - average[part]);
  return Math.min(distance / 2 / (count - 1), 1);
}
