import { quote } from "../common/wording.js";
import type { FeatureRow } from "../model/feature-table.js";
import { type Interval, UNSEEN_LEVEL } from "../model/feature.js";
import type { Evidence } from "../model/predictive/evidence.js";
import type { ColumnCodec, NumericPart } from "../schema/codec.js";

/** A number may extrapolate by this share of the fitted range. A date may not: rows have no order. */
const REACH = 0.25;
/** A range that is out of reach is answered from this share of the fitted one, at the nearer end. */
const NEAREST_SHARE = 0.1;

/**
 * The values that a column had in the fitted rows. Far outside them, the group with the heaviest
 * tail would take all the weight, however odd its rows, so the nearer end stands in for a condition.
 */
export class FittedRange {
  private constructor(
    readonly column: ColumnCodec,
    private readonly numeric: NumericPart,
    private readonly span: Interval,
  ) {}

  static of(columns: readonly ColumnCodec[]): FittedRange[] {
    return columns.flatMap((column) => {
      const { numeric } = column.target();
      if (!numeric?.span) return [];
      return new FittedRange(column, numeric, { low: numeric.span[0], high: numeric.span[1] });
    });
  }

  get warning(): string {
    const { column, numeric, span } = this;
    const ends = [span.low, span.high].map((x) =>
      column.format(numeric.valueOf(numeric.scale * x)),
    );
    const range = `the range of the fitted rows, ${ends.join(" to ")}`;
    return `What is given for ${quote(column.name)} lies outside ${range}, so the answer is only a guess.`;
  }

  /** Whether no alternative allows a value within the range. */
  excludes(alternatives: readonly Evidence[]): boolean {
    const { featureId } = this.numeric;
    return alternatives.every(({ values, events }) => {
      const value = values?.[featureId] ?? NaN;
      return (events?.get(featureId) ?? [{ low: value, high: value }]).every((interval) =>
        this.misses(interval, 0),
      );
    });
  }

  /** Brings the row's value within reach, and forgets a month or an hour that was never seen. */
  bringIn(row: FeatureRow): boolean {
    const { featureId, isDate } = this.numeric;
    const { low, high } = this.span;
    for (const id of isDate ? this.column.featureIds : [])
      if (row[id] === UNSEEN_LEVEL) row[id] = NaN;
    const value = row[featureId];
    if (!this.misses({ low: value, high: value }, REACH)) return false;
    row[featureId] = value < low ? low : high;
    return true;
  }

  broughtIn(evidence: Evidence): Evidence {
    const { featureId } = this.numeric;
    const values = evidence.values?.slice();
    if (values) this.bringIn(values);
    const [event] = evidence.events?.get(featureId) ?? [];
    if (!event || !this.misses(event, REACH)) return { ...evidence, values };
    const { low, high } = this.span;
    const width = NEAREST_SHARE * (high - low) || 1;
    const end = event.low > high ? { low: high - width, high } : { low, high: low + width };
    return { values, events: new Map(evidence.events).set(featureId, [end]) };
  }

  private misses({ low, high }: Interval, reach: number): boolean {
    const margin = this.numeric.isDate ? 0 : reach * (this.span.high - this.span.low);
    return low > this.span.high + margin || high < this.span.low - margin;
  }
}
