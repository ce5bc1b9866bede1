type Masses = readonly ArrayLike<number>[];

let averages = new Float64Array(0);

/** Of each part, at the start of an array that lasts until the next call. */
export function averageMasses(masses: Masses): Float64Array {
  const partCount = masses[0].length;
  if (averages.length < partCount) averages = new Float64Array(2 * partCount);
  const average = averages;
  for (let part = 0; part < partCount; part++) average[part] = 0;
  for (const own of masses) for (let part = 0; part < partCount; part++) average[part] += own[part];
  for (let part = 0; part < partCount; part++) average[part] /= masses.length;
  return average;
}

/**
 * The mean total variation of some distributions from their average, as a share of what
 * distributions with no overlap would give. Each has the masses of the same parts. Null for one.
 */
export function dissent(masses: Masses, average = averageMasses(masses)): number | null {
  if (masses.length < 2) return null;
  let distance = 0;
  for (const own of masses)
    for (let part = 0; part < own.length; part++) distance += Math.abs(own[part] - average[part]);
  return Math.min(distance / 2 / (masses.length - 1), 1);
}
