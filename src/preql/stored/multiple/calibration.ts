/**
 * A model that predicts well shrinks weak links or cuts them, so its draws would pull a regression's
 * slopes toward 0. What it missed shows in its held-out forecasts F of the cells that are present:
 * the score logit F(cell) should be standard logistic whatever the rest of the row. So that score is
 * regressed on the other columns, and gaps are drawn through the regression. The forecast keeps its
 * shape, and the links, bounds and steps that the model knows.
 *
 * Unordered labels have no F. They are a chain of choices, "this label or a later one", each of which
 * has its own regression.
 */
import { sum } from "../../../common/numbers.js";
import type { FeatureRow } from "../../../model/feature-table.js";
import { clamp } from "../../../model/predictive/laws/numerics.js";
import type { Random } from "../../../model/random.js";
import { logit } from "../../../model/special.js";
import type { ColumnCodec, Value } from "../../../schema/codec.js";
import type { Context } from "../../context.js";
import type { Chance, Forecast } from "../../forecast.js";
import { cumulativeAround, positionReader } from "../../positions.js";
import { Correction, type Observation } from "./correction.js";
import type { Covariates } from "./covariates.js";

const LEAST_SHARE = 1e-9;

/** A stored row that the regressions learn from. */
export interface StudiedRow extends Pick<Observation, "covariates" | "weight" | "multipliers"> {
  row: number;
  cells: FeatureRow;
}

/** Draws a gap, in a row with these covariates, for one of the imputations. */
type GapDrawer = (covariates: Float32Array, imputation: number, random: Random) => Value;

const scoreOf = (share: number): number => logit(share, LEAST_SHARE);

/** Draws a column's gaps from its forecasts, corrected anew for each imputation. */
export class Calibration {
  /** The labels that have a choice of their own. */
  private readonly labels: Value[];
  /** For each of them, and last for the ordered values. */
  private readonly corrections: (Correction | undefined)[];

  constructor(
    context: Context,
    private readonly column: ColumnCodec,
    private readonly covariates: Covariates,
    private readonly studied: readonly StudiedRow[],
    random: Random,
  ) {
    const labels = new Set(labelsAmong(column.target().outcomes).map(({ value }) => value));
    this.labels = covariates.levels.get(column)?.filter((level) => labels.has(level)) ?? [];
    const others = covariates.all.filter((each) => each.column !== column);
    this.corrections = this.observationsOf(context).map((observations, step) =>
      observations.length > 0
        ? new Correction(observations, others, step === this.labels.length, random)
        : undefined,
    );
  }

  drawerOf(forecast: Forecast): GapDrawer {
    const { choices, rare, ordered } = this.partsOf(forecast);
    const rest = [...rare.map(({ probability }) => probability), ordered];
    const centre = this.medianOf(forecast);
    // The rows say nothing of the tails beyond their own share, where a forecast is at its wildest.
    const tail = 0.5 / (this.studied.length + 1);
    return (covariates, imputation, random) => {
      const shareAt = (step: number, median = 0): number =>
        this.corrections[step]?.drawShare({ covariates, median }, imputation, random) ??
        random.uniform();
      const chosen = choices.findIndex((share, step) => share === 1 || shareAt(step) < share);
      if (chosen >= 0) return this.labels[chosen];
      const at = random.choose(rest);
      if (at < rare.length) return rare[at].value;
      const share = clamp(shareAt(choices.length, centre), tail, 1 - tail);
      return this.withinSpan(forecast, forecast.quantile(share));
    };
  }

  /** As with draws from donors, none goes beyond the cells present, where it would have great leverage. */
  private withinSpan({ curve }: Forecast, value: Value): Value {
    const span = this.covariates.spans.get(this.column);
    if (!curve || !span || typeof value !== "number") return value;
    const inside = clamp(value, ...span);
    return inside === value ? value : curve.recorded(inside);
  }

  private medianOf({ curve }: Forecast): number {
    return (curve && this.covariates.standardizers.get(this.column)?.(curve.quantile(0.5))) || 0;
  }

  /** Each label's probability given that no earlier one holds, and what is left after them all. */
  private partsOf(forecast: Forecast): { choices: number[]; rare: Chance[]; ordered: number } {
    const rare = new Map(labelsAmong(forecast.chances).map((chance) => [chance.value, chance]));
    const choices = this.labels.map((label) => rare.get(label)?.probability ?? 0);
    for (const label of this.labels) rare.delete(label);
    const ranked = forecast.chances.filter(({ position }) => position !== undefined);
    const total = (chances: Iterable<Chance>): number =>
      sum(Array.from(chances, ({ probability }) => probability));
    const ordered = total(ranked) + (forecast.curve?.probability ?? 0);
    let later = total(rare.values()) + ordered;
    for (let step = choices.length - 1; step >= 0; step--) {
      later += choices[step];
      choices[step] = choices[step] / later || 0;
    }
    return { choices, rare: [...rare.values()], ordered };
  }

  /** By regression, the scores of the cells that are present. */
  private observationsOf(context: Context): Observation[][] {
    const { column, labels } = this;
    const positionOf = positionReader(column);
    const bySteps = Array.from({ length: labels.length + 1 }, (): Observation[] => []);
    for (const { row, cells, covariates, weight, multipliers } of this.studied) {
      const value = column.decode(cells);
      if (value === null) continue;
      const add = (step: number, low: number, high: number, median = 0): number =>
        bySteps[step].push({ low, high, median, covariates, weight, multipliers });
      const forecast = context.predictor.heldOut(column, row);
      const { choices, ordered } = this.partsOf(forecast);
      const chosen = labels.indexOf(value);
      choices.forEach((share, step) => {
        if (share === 1 || (chosen >= 0 && step > chosen)) return;
        if (step === chosen) add(step, -Infinity, scoreOf(share));
        else add(step, scoreOf(share), Infinity);
      });
      const position = positionOf(cells);
      if (Number.isNaN(position) || ordered === 0) continue;
      const [below, through] = cumulativeAround(forecast, position).map((mass) => mass / ordered);
      add(labels.length, scoreOf(below), scoreOf(through), this.medianOf(forecast));
    }
    return bySteps;
  }
}

/** The unordered values that can fill a gap: neither "missing" nor a level without a name. */
function labelsAmong<Each extends Omit<Chance, "probability">>(outcomes: Each[]): Each[] {
  return outcomes.filter(
    ({ value, position, unseen }) => value !== null && position === undefined && !unseen,
  );
}
