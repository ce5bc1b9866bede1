/**
 * The mean total variation of some distributions from their average, as a share of what
 * distributions with no overlap would give. Each has the masses of the same parts. Null for one.
 */
export function dissent(masses: readonly ArrayLike<number>[]): number | null {
  const count = masses.length;
  if (count < 2) return null;
  let distance = 0;
  for (let part = 0; part < masses[0].length; part++) {
    let average = 0;
    for (let each = 0; each < count; each++) average += masses[each][part];
    average /= count;
    for (let each = 0; each < count; each++) distance += Math.abs(masses[each][part] - average);
  }
  return Math.min(distance / 2 / (count - 1), 1);
}
