import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";
import { missingTest } from "../../table/spelling/missing.js";
import { CellError } from "../errors.js";
import { levelKey } from "../levels.js";
import type { Profile } from "../survey/profile.js";
import type { Weighting } from "../transforms.js";
import { type Weigher, weigherOf } from "../weights.js";
import { LevelCounts } from "./level-counts.js";

function checkLevels({ spec, cells, tally }: Profile, levels: string[]): void {
  const known = [...cells.keys(), ...(spec.levels ?? [])];
  const keys = new Set(known.map(levelKey));
  const stray = tally.isComplete ? levels.find((level) => !keys.has(levelKey(level))) : undefined;
  if (stray === undefined) return;
  throw new CellError(
    spec.name,
    `a weight is given for ${quote(stray)}, which is not one of its levels.${didYouMean(stray, known)}`,
  );
}

/** Checks every row's weight, and finds the factors that balance a column's levels. */
export class WeightFitter {
  /** Absent when every row counts once. */
  private readonly weighting: Weighting | undefined;
  private readonly weigh: Weigher;
  private readonly balanced?: { name: string; index: number; isMissing(cell: string): boolean };
  private readonly totals = new LevelCounts();
  private total = 0;

  constructor(profiles: readonly Profile[]) {
    const column = profiles.find(({ spec }) => spec.type === "weight");
    const levels = profiles.flatMap((profile) => {
      const factors = profile.spec.weights;
      if (!Array.isArray(factors)) return [];
      checkLevels(
        profile,
        factors.map(([level]) => level),
      );
      return [{ column: profile.name, factors }];
    });
    const [balanced, second] = profiles.filter(({ spec }) => spec.weights === "balance");
    if (second)
      throw new LoomError(
        `Only one column can be balanced, not both ${quote(balanced.name)} and ${quote(second.name)}.`,
      );
    if (balanced) {
      if (!balanced.tally.isComplete)
        throw new CellError(balanced.name, "it has too many levels to balance.");
      const isMissing = missingTest([
        ...balanced.spelling.missing,
        ...(balanced.spec.missing ?? []),
      ]);
      this.balanced = { name: balanced.name, index: profiles.indexOf(balanced), isMissing };
    }
    if (column || balanced || levels.length > 0) {
      this.weighting = {
        ...(column && { column: { name: column.name, decimal: column.spelling.number.decimal } }),
        levels,
      };
    }
    this.weigh = weigherOf(
      this.weighting,
      profiles.map(({ name }) => name),
    );
  }

  get needsRows(): boolean {
    return this.weighting !== undefined;
  }

  add(cells: readonly string[]): void {
    const { balanced } = this;
    const weight = this.weigh(cells);
    this.total += weight;
    if (balanced && weight > 0 && !balanced.isMissing(cells[balanced.index]))
      this.totals.add(cells[balanced.index], weight);
  }

  /** Balancing gives each level the same total weight, and leaves the grand total as it was. */
  finish(rowCount: number): Weighting | undefined {
    const { weighting, balanced } = this;
    if (weighting && rowCount > 0 && this.total === 0)
      throw new LoomError("Every row has the weight 0, so there is nothing to learn from.");
    if (!weighting || !balanced) return weighting;
    const totals = this.totals.ranked();
    const share = totals.reduce((sum, { count }) => sum + count, 0) / totals.length;
    const factors = totals.map(({ level, count }): [string, number] => [level, share / count]);
    return { ...weighting, levels: [...weighting.levels, { column: balanced.name, factors }] };
  }
}
