import { LoomError } from "../../common/errors.js";
import { sum } from "../../common/numbers.js";
import type { FeatureRow } from "../../model/feature-table.js";
import { isReal } from "../../model/feature.js";
import { entropies, informations } from "../../model/predictive/entropy.js";
import type {
  Conditional,
  EntropyOptions,
  Estimate,
  Information,
  SetPair,
} from "../../model/predictive/types.js";
import { Random } from "../../model/random.js";
import type { ColumnCodec, FeatureCell } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { Forecast } from "../forecast.js";
import type { Given } from "../given.js";
import { featuresOf } from "../kinds.js";

/** An information below this is rounding error from subtracting entropies, and counts as 0. */
const ROUNDING = 1e-12;

export type ColumnSet = readonly ColumnCodec[];

export interface Setting {
  given: Given;
  givenColumns?: ColumnSet;
  draws: number;
  seed: number;
}

/** The correlation of two Gaussians that share this much information (Linfoot, 1957). */
export function linfoot(information: number): number {
  return Math.sqrt(-Math.expm1(-2 * information));
}

function shifted({ value, standardError }: Estimate, shift: number): Estimate {
  return { value: value + shift, standardError };
}

/** What must hold, outermost first, for the column's innermost features to be seen. */
function gateOf(column: ColumnCodec): FeatureCell[] {
  const { numeric, words, outcomes } = column.target();
  const deepest = outcomes.reduce<FeatureCell[]>(
    (best, { cells }) => (cells.length > best.length ? cells : best),
    [],
  );
  return numeric?.gate ?? words?.gate ?? deepest.slice(0, -1);
}

/** Blanks what lies behind a closed gate, such as the number of an absent optional value. */
function concealer(columns: ColumnSet): EntropyOptions["conceal"] {
  const doors = columns.flatMap((column) =>
    gateOf(column).map((cell, depth, gate) => {
      const outer = gate.slice(0, depth + 1).map(({ featureId }) => featureId);
      return { ...cell, behind: column.featureIds.filter((id) => !outer.includes(id)) };
    }),
  );
  if (doors.length === 0) return undefined;
  return (row: FeatureRow) => {
    for (const { featureId, value, behind } of doors) {
      const isClosed = !Number.isNaN(row[featureId]) && row[featureId] !== value;
      if (isClosed) for (const id of behind) row[id] = NaN;
    }
  };
}

/** Entropies and mutual informations of the user's columns, in their own units. */
export class Informant {
  private readonly conditional: Conditional;
  private readonly unitShifts = new Map<ColumnCodec, number>();

  constructor(
    private readonly context: Context,
    private readonly setting: Setting,
  ) {
    this.conditional = context.conditional(setting.given);
  }

  /** All the columns of which something is left to learn. */
  unknownColumns(): ColumnCodec[] {
    const { given, givenColumns = [] } = this.setting;
    return this.context.codec.columns.filter(
      (column) => !given.fixes(column) && !givenColumns.includes(column),
    );
  }

  entropies(sets: readonly ColumnSet[]): Estimate[] {
    const options = this.optionsFor(sets.flat());
    const estimates = entropies(
      this.conditional,
      sets.map((set) => this.varyingFeaturesOf(set)),
      options,
    );
    return estimates.map((estimate, index) => shifted(estimate, this.unitShiftOf(sets[index])));
  }

  /** I(set; targets) for each set, none of which has a column of the targets. */
  informationsWith(targets: ColumnSet, sets: readonly ColumnSet[]): Information[] {
    const found: Information[] = [];
    const pairs = sets.map((_, at): SetPair => [0, at + 1]);
    this.informations([targets, ...sets], pairs, (at, information) => (found[at] = information));
    return found;
  }

  /** A pair is the positions of two sets with no column in common. All pairs share their draws. */
  informations(
    sets: readonly ColumnSet[],
    pairs: readonly SetPair[],
    report: (pair: number, information: Information) => void,
  ): void {
    if (pairs.length === 0) return;
    const options = this.optionsFor(sets.flat());
    const featureSets = sets.map((set) => this.varyingFeaturesOf(set));
    const shifts = sets.map((set) => this.unitShiftOf(set));
    informations(this.conditional, featureSets, pairs, options, (at, information) => {
      const [a, b] = pairs[at];
      report(at, {
        value: information.value > ROUNDING ? information.value : 0,
        standardError: information.standardError,
        first: shifted(information.first, shifts[a]),
        second: shifted(information.second, shifts[b]),
        joint: shifted(information.joint, shifts[a] + shifts[b]),
      });
    });
  }

  /** For a figure made of entropies. `remedy` names the one to use instead. */
  warnOfUnits(figure: string, columns: ColumnSet, remedy: string): void {
    const { features } = this.context.codec;
    const real = columns.find(({ featureIds }) => featureIds.some((id) => isReal(features[id])));
    if (!real) return;
    this.context.warnings.add(
      `${figure} depends on the units of real columns such as ${JSON.stringify(real.name)}. ${remedy}`,
    );
  }

  /** Where a constant lies within its recording step is the model's invention, and tells nothing. */
  private varyingFeaturesOf(columns: ColumnSet): number[] {
    const { features } = this.context.codec;
    return featuresOf(this.context, columns).filter((id) => {
      const { lower, upper } = features[id];
      return lower === undefined || lower !== upper;
    });
  }

  private optionsFor(asked: ColumnSet): EntropyOptions {
    const { given, givenColumns = [], draws, seed } = this.setting;
    const columns = [...new Set(asked)];
    const both = columns.find((column) => givenColumns.includes(column));
    if (both)
      throw new LoomError(
        `${JSON.stringify(both.name)} is both asked about and given. Drop it from one.`,
      );
    for (const column of columns) given.checkTarget(column);
    const averaged = givenColumns.filter((column) => !given.fixes(column));
    return {
      random: new Random(seed),
      drawCount: draws,
      givenFeatureIds: this.varyingFeaturesOf(averaged),
      conceal: concealer([...columns, ...averaged]),
    };
  }

  private unitShiftOf(columns: ColumnSet): number {
    return sum(columns.map((column) => this.unitShift(column)));
  }

  /** The mean log Jacobian: a number's scale counts as often as the column has a number. */
  private unitShift(column: ColumnCodec): number {
    let shift = this.unitShifts.get(column);
    if (shift === undefined) {
      shift = Math.log(Math.abs(column.target().numeric?.scale ?? 1));
      if (shift !== 0) shift *= new Forecast(column, this.conditional).curve?.probability ?? 0;
      this.unitShifts.set(column, shift);
    }
    return shift;
  }
}
