const MOST_STRAYS = 256;

/** Strays are at most this share of the cells, apart from one value that may fill many gaps. */
const STRAY_SHARE = 0.05;

/** It takes this many different values on a step to believe in it. */
const LEAST_ON_STEP = 20;

/** Steps in 1, for no decimals up to four. */
const PER_UNIT = [1, 10, 100, 1000, 10_000];

/** How many different strays a column may gather, as rows are edited, before its step gives way. */
export function strayLimitOf(rowCount: number): number {
  return Math.min(Math.floor(STRAY_SHARE * rowCount), MOST_STRAYS);
}

/** Counts numbers by how many decimals they have, and lists those of a length that is rare. */
export class Decimals {
  private cellCounts = [...PER_UNIT, Infinity].map(() => 0);
  private listed = this.cellCounts.map(() => new Map<number, number>());

  add(x: number, times: number): void {
    let length = 0;
    while (length < PER_UNIT.length && Math.round(x * PER_UNIT[length]) / PER_UNIT[length] !== x)
      length++;
    this.cellCounts[length] += times;
    const listed = this.listed[length];
    if (listed.size <= MOST_STRAYS) listed.set(x, (listed.get(x) ?? 0) + times);
  }

  copy(): Decimals {
    const copy = new Decimals();
    copy.cellCounts = [...this.cellCounts];
    copy.listed = this.listed.map((listed) => new Map(listed));
    return copy;
  }

  /**
   * The step of nearly all values, where a few strays have more decimals than the rest: an infant's
   * age among whole years, or a mean filled into the gaps. `finest` is the step that all share.
   */
  usualStep(finest: number): { step: number; strays: number[] } | undefined {
    let [cellCount, distinct] = [0, 0];
    for (const [length, perUnit] of PER_UNIT.entries()) {
      cellCount += this.cellCounts[length];
      distinct += this.listed[length].size;
      if (distinct < LEAST_ON_STEP || finest * perUnit >= 1) continue;
      const strays = this.listed.slice(length + 1).flatMap((listed) => [...listed]);
      if (strays.length === 0 || strays.length > MOST_STRAYS) continue;
      const [[, commonest], ...others] = strays.sort((a, b) => b[1] - a[1] || a[0] - b[0]);
      const strayCount = others.reduce((sum, [, count]) => sum + count, 0);
      if (commonest < cellCount && strayCount <= STRAY_SHARE * cellCount)
        return { step: 1 / perUnit, strays: strays.map(([value]) => value) };
    }
    return undefined;
  }
}
