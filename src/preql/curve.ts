import type { FeatureRow } from "../model/feature-table.js";
import { isCount } from "../model/feature.js";
import type { Conditional, Distribution } from "../model/predictive/types.js";
import type { NumericPart, Value } from "../schema/codec.js";

const FEW_STEPS = 100;

/** The distribution of a column's numbers in its own units (days for a date), given that it has one. */
export class Curve implements Distribution {
  /** The recording step; 0 where there is none. */
  readonly step: number;
  readonly isWhole: boolean;
  readonly isDate: boolean;
  /** Its numbers are spelled with a unit, or as durations. */
  readonly hasUnit: boolean;

  /** `probability` is that of having a number at all. */
  constructor(
    private readonly numeric: NumericPart,
    private readonly conditional: Conditional,
    readonly probability: number,
    private readonly ofFeature = conditional.distribution(numeric.featureId),
  ) {
    const { model, step = 0 } = conditional.features[numeric.featureId];
    this.isDate = numeric.isDate;
    this.hasUnit = numeric.unit !== undefined;
    this.isWhole = isCount({ model });
    this.step = this.isWhole ? 1 : step * Math.abs(numeric.scale);
  }

  /** With another probability, and a distribution of the feature that is made from this one's. */
  changed(probability: number, change: (ofFeature: Distribution) => Distribution): Curve {
    return new Curve(this.numeric, this.conditional, probability, change(this.ofFeature));
  }

  logDensity(number: number): number {
    return (
      this.ofFeature.logDensity(this.toFeature(number)) - Math.log(Math.abs(this.numeric.scale))
    );
  }

  cdf(number: number): number {
    const below = this.ofFeature.cdf(this.toFeature(number));
    return this.numeric.scale > 0 ? below : 1 - below;
  }

  quantile(share: number): number {
    return this.fromFeature(this.ofFeature.quantile(this.numeric.scale > 0 ? share : 1 - share));
  }

  mode(): number {
    return this.fromFeature(this.ofFeature.mode());
  }

  mean(): number {
    return this.fromFeature(this.ofFeature.mean());
  }

  meanBy(meanOf: (mixture: Distribution) => number): number {
    const ofMixture = (mixture: Distribution): number =>
      this.toFeature(meanOf(this.changed(1, () => mixture)));
    return this.fromFeature(this.ofFeature.meanBy?.(ofMixture) ?? ofMixture(this.ofFeature));
  }

  variance(): number {
    return this.numeric.scale ** 2 * this.ofFeature.variance();
  }

  disagreement(): number | undefined {
    return this.ofFeature.disagreement?.();
  }

  /** The column's number in an encoded row; NaN where it has none. */
  numberIn(row: FeatureRow): number {
    return this.fromFeature(row[this.numeric.featureId]);
  }

  /** The nearest value that can be recorded. */
  recorded(number: number): Value {
    return this.numeric.valueOf(number);
  }

  /** The recordable value of the highest density, and about how probable it is. */
  peak(): { value: Value; probability: number } {
    const best = this.peakCandidates()
      .map((number) => ({ number, density: Math.exp(this.logDensity(number)) }))
      .reduce((highest, each) => (each.density > highest.density ? each : highest));
    return {
      value: this.recorded(best.number),
      probability: this.probability * this.step * best.density,
    };
  }

  /** On a coarse step, the density's own peak may be a narrow one between two recordable values. */
  private peakCandidates(): number[] {
    const { step } = this;
    if (step === 0 || this.isWhole) return [this.mode()];
    const [first, last] = [this.quantile(1e-3), this.quantile(1 - 1e-3)].map((end) =>
      Math.round(end / step),
    );
    if (last - first < FEW_STEPS)
      return Array.from({ length: last - first + 1 }, (_, at) => (first + at) * step);
    const steps = this.mode() / step;
    return [Math.floor(steps) * step, Math.ceil(steps) * step];
  }

  private toFeature(number: number): number {
    return (number - this.numeric.offset) / this.numeric.scale;
  }

  private fromFeature(value: number): number {
    return this.numeric.offset + this.numeric.scale * value;
  }
}
