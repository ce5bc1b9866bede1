import { deviation, mean, quantile } from "d3-array";
import { upTo } from "../common/numbers.js";
import { type FeatureRow, type FeatureTable, readRow } from "../model/feature-table.js";
import type { Feature } from "../model/feature.js";
import { mix32 } from "../model/random.js";
import type { ColumnCodec } from "../schema/codec.js";
import { compress, ratioCompression, sortedValues } from "./compression.js";
import { type BoosterInputs, type InputContrast, type Side, unknownFeatures } from "./inputs.js";
import { readSource, type InputSource, sourcesOf } from "./sources.js";
import { binCountOf, binInput, type BinnedInput, MOST_BINS } from "./trees/binning.js";

/** Numbers with fewer bins than this, or pairs less correlated than this, make no contrast. */
const [LEAST_CONTRAST_BINS, LEAST_CORRELATION] = [14, 0.4];
/** Correlations and gaps are surveyed on this many rows. */
const SURVEYED_ROWS = 1500;
/** A feature's gaps are usual if this share of the rows, and this many, have one. */
const [USUAL_SHARE, USUAL_COUNT] = [0.02, 10];

/** The fold of a stored row follows from its id, so that nothing need be kept of the rows. */
export const foldOf = (rowId: number, seed: number, foldCount: number): number =>
  mix32(mix32(rowId) + seed) % foldCount;

/** A number as a side of contrasts. `points` are its compressed values, and `scores` the first few standardised. */
interface Standardised {
  side: Omit<Side, "source">;
  points: Float64Array;
  scores: Float64Array;
}

/** The rows that boosters learn from, binned once for all the columns. */
export class TrainingTable {
  readonly sources: InputSource[];
  readonly rows: FeatureRow[];
  private readonly mostBins: number;
  private readonly binned: BinnedInput[] = [];
  private readonly standardised: Standardised[] = [];
  private readonly contrasts = new Map<string, BinnedInput>();

  /** The table is in random order, so that its first rows are a fair sample. */
  constructor(
    readonly table: FeatureTable,
    columns: readonly ColumnCodec[],
    features: readonly Feature[],
  ) {
    this.sources = sourcesOf(columns, features);
    this.rows = upTo(table.rowCount).map((row) => readRow(table, row));
    // Each leaf scans every bin, which in a short table would cost more than its rows do.
    this.mostBins = Math.min(Math.max(Math.round(table.rowCount / 10), 64), MOST_BINS);
  }

  input(featureId: number): BinnedInput {
    const source = this.sources[featureId];
    return (this.binned[featureId] ??= binInput(
      Float64Array.from(this.rows, (row) => readSource(source, row)),
      source.kind,
      this.mostBins,
    ));
  }

  /** These features, with contrasts of the most correlated pairs among them. */
  inputsOf(
    featureIds: readonly number[],
    mostContrasts: number,
  ): { described: BoosterInputs; binned: BinnedInput[] } {
    const sources = featureIds.map((id) => this.sources[id]);
    const contrasts = this.contrastsAmong(featureIds).slice(0, mostContrasts);
    const binned = [
      ...featureIds.map((id) => this.input(id)),
      ...contrasts.map((contrast) => this.contrastInput(contrast, featureIds)),
    ];
    const binnings = binned.map(({ binning }) => binning);
    return {
      described: { sources, contrasts, binnings, usualGaps: this.usualGaps(sources) },
      binned,
    };
  }

  private usualGaps(sources: readonly InputSource[]): BoosterInputs["usualGaps"] {
    const gaps = this.rows.slice(0, SURVEYED_ROWS).map((row) => unknownFeatures(sources, row));
    const counts: number[] = [];
    for (const id of gaps.flat()) counts[id] = (counts[id] ?? 0) + 1;
    const least = Math.max(USUAL_SHARE * gaps.length, USUAL_COUNT);
    const featureIds = counts.flatMap((count, id) => (count >= least ? id : []));
    return {
      featureIds,
      shares: featureIds.map((id) => counts[id] / gaps.length),
      most: Math.ceil(quantile(gaps, 0.99, ({ length }) => length) ?? 0),
    };
  }

  /** The most correlated first. */
  private contrastsAmong(featureIds: readonly number[]): InputContrast[] {
    const numbers = featureIds.flatMap((id, source) => {
      const isRich = binCountOf(this.input(id).binning) >= LEAST_CONTRAST_BINS;
      return this.sources[id].kind === "number" && isRich ? { source, ...this.standard(id) } : [];
    });
    const pairs = numbers.flatMap((first, at) =>
      numbers.slice(0, at).map((second) => {
        let total = 0;
        for (let row = 0; row < first.scores.length; row++)
          total += first.scores[row] * second.scores[row] || 0;
        return { first, second, correlation: total / first.scores.length };
      }),
    );
    return pairs
      .filter(({ correlation }) => Math.abs(correlation) >= LEAST_CORRELATION)
      .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation))
      .map(({ first, second, correlation }) => [
        { ...first.side, source: first.source },
        {
          ...second.side,
          source: second.source,
          factor: -Math.sign(correlation) * second.side.factor,
        },
      ]);
  }

  private standard(featureId: number): Standardised {
    if (this.standardised[featureId]) return this.standardised[featureId];
    const { values } = this.input(featureId);
    const compression = ratioCompression(sortedValues(values));
    const points = values.map((value) => compress(compression, value));
    const [centre, factor] = [mean(points) ?? 0, 1 / (deviation(points) || 1)];
    const scores = points.slice(0, SURVEYED_ROWS).map((point) => factor * (point - centre));
    return (this.standardised[featureId] = { side: { compression, factor }, points, scores });
  }

  private contrastInput(
    [first, second]: InputContrast,
    featureIds: readonly number[],
  ): BinnedInput {
    const ids = [featureIds[first.source], featureIds[second.source]];
    const [firsts, seconds] = ids.map((id) => this.standard(id).points);
    const input =
      this.contrasts.get(ids.join()) ??
      binInput(
        firsts.map((point, row) => first.factor * point + second.factor * seconds[row]),
        "number",
        this.mostBins,
      );
    this.contrasts.set(ids.join(), input);
    return input;
  }
}
