import { max, min, pairs, range, sort, sum } from "d3-array";
import type { Context } from "../../preql/context.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { ColumnAxis, Comparison, ScaleType, Shares } from "../figure.js";
import { stepOf } from "../../preql/compare/rows.js";
import type { Spread } from "./spread.js";

/** Left out at each end, or one outlier would squeeze the rest into a single bin. */
const TAIL = 0.005;
/** A further distribution widens the axis only for its bulk. */
const FURTHER_TAIL = 0.05;
/** Positive numbers go on a log scale when they are this lopsided and span this factor. */
const [LOG_SKEW, LOG_SPAN] = [5, 20];
/** Beside numbers, a rarer value than this is not worth a bar. */
const NEGLIGIBLE = 0.002;

export interface Resolution {
  labels: number;
  bins: number;
}

/** Edges lie between recordable values, and on a linear scale each bin has as many as the next. */
function edgesOf(low: number, high: number, bins: number, step: number, isLog: boolean): number[] {
  if (isLog) {
    const edges = range(bins + 1).map((at) => low * (high / low) ** (at / bins));
    if (step === 0) return edges;
    const steps = edges.map((edge, at) => Math.round(edge / step) + (at < bins ? -0.5 : 0.5));
    return [...new Set(steps)].map((count) => count * step);
  }
  if (step === 0 && high > low)
    return range(bins + 1).map((at) => low + ((high - low) * at) / bins);
  const unit = step || Math.abs(low) / 100 || 1;
  // A constant gets empty bins beside it, or it would look like an even spread.
  const margin = Math.round(low / unit) === Math.round(high / unit) ? 2 : 0;
  const [first, last] = [Math.round(low / unit) - margin, Math.round(high / unit) + margin];
  const inBin = Math.ceil((last - first + 1) / bins);
  return range(Math.ceil((last - first + 1) / inBin) + 1).map(
    (at) => (first - 0.5 + at * inBin) * unit,
  );
}

/** Durations are counted in the longest unit of which the axis has several. */
function tickUnit(own: string, high: number): ColumnAxis["unit"] {
  const longer = own === "seconds" ? { days: 86_400, hours: 3600, minutes: 60 } : {};
  const [name, size] = Object.entries(longer).find(([, each]) => high > 3 * each) ?? [own, 1];
  return { name, size };
}

/** Booleans and numbered levels keep one order, whichever is commoner. */
const hasOrder = (value: Value): boolean =>
  typeof value === "boolean" || /^\d+$/.test(String(value));

/** Cuts a column up so that the first distribution shows well, and the others are in view. */
export class Binning {
  readonly axis: ColumnAxis;
  /** By label; the last label may stand for all the values that are not here. */
  private readonly values: Value[];
  private readonly hasRest: boolean;

  constructor(context: Context, column: ColumnCodec, spreads: Spread[], most: Resolution) {
    const { numeric, words, outcomes } = column.target();
    const weightOf = (value: Value): number => max(spreads, (each) => each.chances.get(value)) ?? 0;
    const known = new Set(spreads.flatMap(({ chances }) => [...chances.keys()]));
    const least = numeric ? NEGLIGIBLE : 0;
    const ranked = sort(
      [...known].filter((value) => weightOf(value) > least),
      (value) => -weightOf(value),
    );
    this.hasRest = !words && ranked.length > most.labels;
    const positions = new Map(outcomes.map(({ value, position }) => [value, position]));
    this.values = sort(
      ranked.slice(0, most.labels - Number(this.hasRest)),
      (value) => positions.get(value) ?? (hasOrder(value) ? Number(value) : Infinity),
      (value) => -(spreads[0].chances.get(value) ?? 0),
    );
    const labels = this.values.map((value) =>
      value === null ? "(missing)" : words ? String(value) : column.format(value),
    );
    if (this.hasRest) labels.push(`(${ranked.length - this.values.length} others)`);

    const curves = spreads.flatMap(({ numbers }) => numbers ?? []);
    const tailOf = (at: number): number => (at === 0 ? TAIL : FURTHER_TAIL);
    const low = min(curves, (curve, at) => curve.quantile(tailOf(at))) ?? NaN;
    const high = max(curves, (curve, at) => curve.quantile(1 - tailOf(at))) ?? NaN;
    const median = curves[0]?.quantile(0.5) ?? NaN;
    const step = stepOf(context, column);
    const isLog =
      !numeric?.isDate &&
      low > step / 2 &&
      high > LOG_SPAN * low &&
      high - median > LOG_SKEW * (median - low);
    const type: ScaleType = numeric?.isDate ? "date" : isLog ? "log" : "linear";
    const edges = Number.isFinite(high - low) ? edgesOf(low, high, most.bins, step, isLog) : [];
    this.axis = {
      column: column.name,
      labels,
      edges,
      type,
      isPercent: column.type.endsWith("percent"),
      ...(numeric?.unit && { unit: tickUnit(numeric.unit, high) }),
    };
  }

  /** The places of the labels that a cell's values fall under. */
  placesOf(values: Value[]): number[] {
    const rest = this.hasRest ? this.values.length : -1;
    const places = values.map((value) => this.values.indexOf(value));
    return places.map((place) => (place < 0 ? rest : place)).filter((place) => place >= 0);
  }

  sharesOf({ chances, numbers }: Spread): Shares {
    const labels = this.axis.labels.map(() => 0);
    for (const [value, chance] of chances)
      for (const place of this.placesOf([value])) labels[place] += chance;
    const below = this.axis.edges.map((edge) =>
      numbers ? numbers.probability * numbers.cdf(edge) : 0,
    );
    return { labels, bins: pairs(below, (low, high) => Math.max(high - low, 0)) };
  }
}

const SMALL_PANEL: Resolution = { labels: 6, bins: 28 };

/** Two distributions of a column on one axis. Words overlap, so their distance is the greatest gap. */
export function compare(
  context: Context,
  column: ColumnCodec,
  spreads: [back: Spread, front: Spread],
): Omit<Comparison, "note"> {
  const { numeric, words } = column.target();
  const most = { ...SMALL_PANEL, ...(numeric && { labels: 2 }) };
  const binning = new Binning(context, column, spreads, most);
  const [back, front] = spreads.map((spread) => binning.sharesOf(spread));
  const [first, second] = [back, front].map(({ labels, bins }) => [...labels, ...bins]);
  const gaps = first.map((share, at) => Math.abs(share - second[at]));
  const inTails = Math.abs(sum(first) - sum(second));
  const distance = words ? (max(gaps) ?? 0) : (sum(gaps) + inTails) / 2;
  return { axis: binning.axis, back, front, distance };
}
