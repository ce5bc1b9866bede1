/** Two-digit years run from here for a century, as in POSIX, so that they do not depend on today. */
export const FIRST_YEAR = 1969;

/**
 * Where the century of a column's two-digit years begins. Years such as 55, 68, 69 and 85 are one
 * run, of birth dates say, and must not be split between 2068 and 1969.
 */
export function firstYearOf(shortYears: ReadonlySet<number>): number {
  const years = [...shortYears].sort((a, b) => a - b);
  let first = FIRST_YEAR;
  let widest = years[0] + 100 - years[years.length - 1];
  years.forEach((year, index) => {
    const gap = year - years[index - 1];
    if (gap > widest && year >= 2000) [first, widest] = [year - 100, gap];
  });
  return first;
}
