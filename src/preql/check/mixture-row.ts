/**
 * What the mixture adds to a column's own distribution: the lift of a value, which is
 * p(value | the rest of its row) / p(value). Errors that the mixture has learned cancel in it.
 */
import { sum, upTo } from "../../common/numbers.js";
import { once } from "../../common/once.js";
import {
  type FeatureRow,
  type FeatureTable,
  readCell,
  readRow,
} from "../../model/feature-table.js";
import { UNSEEN_LEVEL } from "../../model/feature.js";
import type { Conditional, FittedModel } from "../../model/predictive/types.js";
import { logSumExp } from "../../model/special.js";
import type { ColumnCodec } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import type { Context } from "../context.js";
import type { Forecast } from "../forecast.js";
import { type Entry, isNumber, type WrittenColumn } from "./written-column.js";

/** All cells are screened by so many samples, and the suspects judged by all. */
const SCREENING_SAMPLES = 2;
/** In a table of more cells, those samples judge the suspects too, which saves a third of the time. */
const MANY_CELLS = 400_000;

/** The share of right cells that the mixture is wholly wrong about: no lift is less. */
export const MISFIT = 3e-4;

export type Trial = readonly (readonly [WrittenColumn, Entry])[];

/** One row as the mixture sees it, without having learned from it. */
export interface MixtureRow {
  /** Of these values in place of the row's own, with the `ignored` columns taken as unknown. */
  lift(trial: Trial, ignored: readonly WrittenColumn[]): number;
  forecast(column: WrittenColumn, ignored: readonly WrittenColumn[]): Forecast | undefined;
  /** Frees all but the lifts. */
  release(): void;
}

/** Leaves the column unobserved if it cannot hold the entry. */
function encode(column: WrittenColumn, entry: Entry, row: FeatureRow): void {
  try {
    column.codec?.encode(
      isNumber(entry) && !column.isDate ? entry.number : column.spell(entry),
      row,
    );
  } catch (error) {
    if (!(error instanceof CellError)) throw error;
  }
}

const codecsOf = (columns: readonly WrittenColumn[]): ColumnCodec[] =>
  columns.flatMap(({ codec }) => codec ?? []);
const featuresOf = (columns: readonly WrittenColumn[]): number[] =>
  codecsOf(columns).flatMap(({ featureIds }) => featureIds);

export class Lifts {
  /**
   * A date that is linked to another is scored by their gap alone, as its instant, day and hour would
   * each say the same again. The gap has no marginal in its column, and is taken as even over the spread.
   */
  private readonly logSpreadOfGap = new Map<number, number>();
  /** A text's words say too little of the text to be scored in its place. */
  private readonly scored: WrittenColumn[];
  private readonly logMarginals = new WeakMap<Entry, number>();
  private readonly screening: FittedModel;
  private readonly judging: FittedModel;

  constructor(
    private readonly context: Context,
    private readonly columns: readonly WrittenColumn[],
  ) {
    const { model, dataset } = context;
    this.screening = model.select(upTo(Math.min(model.sampleCount, SCREENING_SAMPLES)));
    this.judging = dataset.rowCount * columns.length > MANY_CELLS ? this.screening : model;
    const { gaps, features } = context.transforms;
    const gapIds = gaps.map(({ feature }) => features.findIndex(({ name }) => name === feature));
    for (const { codec, numberModel } of columns) {
      for (const id of codec?.featureIds.filter((id) => gapIds.includes(id)) ?? [])
        this.logSpreadOfGap.set(id, Math.log(numberModel?.spread ?? 1));
    }
    this.scored = columns.filter(({ codec }) => codec && !context.session.targetOf(codec).words);
  }

  /**
   * By column, then by row: the lift of each cell, for screening. Those of the fitted table come
   * out too low for its loneliest values, whose marginal here has seen them.
   */
  ofTable(newRows?: FeatureTable): Float32Array[] {
    const { context, scored, logSpreadOfGap, screening: model } = this;
    const table = newRows ?? context.dataset.table();
    const ownIdsOf = (column: WrittenColumn): number[] =>
      featuresOf([column]).filter((id) => !logSpreadOfGap.has(id));
    const linked = scored.filter((column) => ownIdsOf(column).length < featuresOf([column]).length);
    const sets = [...scored.map((column) => featuresOf([column])), ...linked.map(ownIdsOf)];
    const conditionals = (model.training ?? context.training).heldOutLogProbabilities(
      sets,
      newRows,
    );
    const marginal = model.given();
    return this.columns.map((column) => {
      const lifts = new Float32Array(table.rowCount).fill(1);
      const place = scored.indexOf(column);
      if (place < 0) return lifts;
      const gapIds = featuresOf([column]).filter((id) => logSpreadOfGap.has(id));
      const marginals = marginal.logProbabilities(table, { featureIds: ownIdsOf(column) });
      return lifts.map((_, row) => {
        const conditional = conditionals[row * sets.length + place];
        const gaps = gapIds.filter((id) => !Number.isNaN(readCell(table.columns[id], row)));
        if (gaps.length === 0) return bounded(conditional - marginals[row]);
        // p(gaps | rest) = p(gaps, own | rest) / p(own | gaps, rest)
        const own = conditionals[row * sets.length + scored.length + linked.indexOf(column)] || 0;
        return bounded(conditional - own + sum(gaps.map((id) => logSpreadOfGap.get(id) ?? 0)));
      });
    });
  }

  ofStoredRow(row: number): MixtureRow {
    const { context } = this;
    return this.rowOf(
      () => readRow(context.dataset.table(), row),
      undefined,
      (featureIds) => (this.judging.training ?? context.training).heldOut(row, featureIds),
      (codec, ignored) => context.predictor.heldOut(codec, row, codecsOf(ignored)),
    );
  }

  /**
   * A new row, and its `known` features. Those leave out unknown levels and the columns that have
   * `movedOn`, which would make all other cells look odd; the gaps between dates stay.
   */
  ofNewRow(
    cells: readonly (Entry | undefined)[],
    movedOn: readonly WrittenColumn[],
  ): { known: FeatureRow; mixture: MixtureRow } {
    const { context } = this;
    const whole = context.codec.blankRow();
    cells.forEach((entry, at) => entry && encode(this.columns[at], entry, whole));
    const hidden = featuresOf(movedOn).filter((id) => !this.logSpreadOfGap.has(id));
    const known = whole.map((value, id) =>
      value === UNSEEN_LEVEL || hidden.includes(id) ? NaN : value,
    );
    const without = (featureIds: readonly number[]): FeatureRow =>
      known.map((value, id) => (featureIds.includes(id) ? NaN : value));
    const mixture = this.rowOf(
      () => whole,
      hidden,
      (featureIds) => this.judging.given({ values: without(featureIds) }),
      (codec, ignored) =>
        context.predictor.inRows(codec, [without(featuresOf(ignored))]).next().value as Forecast,
    );
    return { known, mixture };
  }

  private rowOf(
    features: () => FeatureRow,
    hiddenOfNew: readonly number[] | undefined,
    without: (featureIds: readonly number[]) => Conditional,
    forecast: (codec: ColumnCodec, ignored: readonly WrittenColumn[]) => Forecast,
  ): MixtureRow {
    const { context, logSpreadOfGap } = this;
    const [isStored, hidden] = [!hiddenOfNew, hiddenOfNew ?? []];
    const lifts = new Map<string, number>();
    const conditionals = new Map<string, Conditional>();
    const conditionalWithout = (
      featureIds: readonly number[],
      key = featureIds.join(),
    ): Conditional => {
      if (!conditionals.has(key)) conditionals.set(key, without(featureIds));
      return conditionals.get(key) as Conditional;
    };
    const allIds = once(() => [...context.codec.features.keys()]);

    const liftOf = (trial: Trial, ignored: readonly WrittenColumn[]): number => {
      const row = features().slice();
      for (const codec of codecsOf(ignored)) codec.encode(undefined, row);
      for (const [column, entry] of trial) encode(column, entry, row);
      const values = context.codec.blankRow();
      let logLift = 0;
      for (const [column, entry] of trial) {
        if (!this.scored.includes(column)) continue;
        const ids = featuresOf([column]).filter(
          (id) => !hidden.includes(id) && !Number.isNaN(row[id]) && row[id] !== UNSEEN_LEVEL,
        );
        const gaps = ids.filter((id) => logSpreadOfGap.has(id));
        for (const id of gaps) {
          if (Number.isNaN(values[id])) logLift += logSpreadOfGap.get(id) ?? 0;
          values[id] = row[id];
        }
        if (gaps.length > 0) continue;
        const own = context.codec.blankRow();
        for (const id of ids) values[id] = own[id] = row[id];
        // A value that this row alone holds would vouch for itself in the marginal.
        const isOwn =
          isStored &&
          entry.count < 3 &&
          featuresOf([column]).every((id) => !(Math.abs(row[id] - features()[id]) > 0));
        if (isOwn) logLift -= conditionalWithout(allIds(), "all").logProbability({ values: own });
        else {
          const known = hidden.length > 0 ? undefined : this.logMarginals.get(entry);
          const logMarginal = known ?? this.judging.given().logProbability({ values: own });
          if (hidden.length === 0) this.logMarginals.set(entry, logMarginal);
          logLift -= logMarginal;
        }
      }
      if (values.every(Number.isNaN)) return 1;
      const rest = conditionalWithout(featuresOf([...trial.map(([column]) => column), ...ignored]));
      // The rest of a wide row would give all the weight to one sample, and its quirks.
      const bySample = [...rest.sampleWeights.keys()].flatMap((sample) => {
        const alone = rest.inSample(sample);
        return alone.logEvidence > -Infinity ? alone.logProbability({ values }) : [];
      });
      return bounded(logLift + logSumExp(bySample) - Math.log(bySample.length));
    };
    return {
      lift(trial, ignored) {
        const tried = trial.map(
          ([{ position }, entry]) => `${position}=${isNumber(entry) ? entry.number : entry.text}`,
        );
        const key = `${ignored.map(({ position }) => position).sort()}\n${tried.join("\n")}`;
        if (!lifts.has(key)) lifts.set(key, liftOf(trial, ignored));
        return lifts.get(key) as number;
      },
      forecast: ({ codec }, ignored) =>
        codec && !context.session.targetOf(codec).words ? forecast(codec, ignored) : undefined,
      release: () => conditionals.clear(),
    };
  }
}

/** A lift from its logarithm. One that is undefined says nothing. */
function bounded(logLift: number): number {
  return Number.isNaN(logLift) ? 1 : Math.exp(Math.min(logLift, 30)) + MISFIT;
}
