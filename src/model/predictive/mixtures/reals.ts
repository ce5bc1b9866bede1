import type { QueryMemory } from "../../../kernels/query.js";
import type { Feature } from "../../feature.js";
import type { Axis } from "../../features/real/axis.js";
import { clamp, findRoot } from "../laws/numerics.js";
import { FARTHEST } from "../laws/student.js";
import type { Distribution } from "../types.js";
import { cellEdges } from "./cells.js";
import { fencesOf, WINSORISED_TAIL, winsorisedMoments, type MeanAndVariance } from "./moments.js";
import { highestPoint } from "./peak.js";
import { RealCurve } from "./real-curve.js";
import type { RealPart } from "./terms.js";

/** The terms whose peaks are tried as the mode. */
const SHARPEST_TERMS = 48;

/** The distribution of a real. */
export class RealMixture implements Distribution {
  private readonly curve: RealCurve;
  /** The heaviest term's warp, and about one standard deviation each way in its warped units. */
  private readonly axis: Axis;
  private readonly below: number;
  private readonly above: number;
  private knownMoments?: MeanAndVariance;

  constructor(
    private readonly parts: RealPart[],
    memory: QueryMemory,
    readonly logDensity: (value: number) => number,
    private readonly bounds: Pick<Feature, "lower" | "upper">,
    private readonly sampleCount: number,
  ) {
    this.curve = new RealCurve(parts, memory);
    let { axis, event } = parts[0];
    let heaviest = parts[0].terms[0];
    for (const part of parts) {
      for (const term of part.terms) {
        if (term.weight > heaviest.weight) [axis, event, heaviest] = [part.axis, part.event, term];
      }
    }
    const { law, logMass } = heaviest;
    const [below, above] =
      event && logMass < -0.1
        ? [law.quantileWithin(event, 0.16, logMass), law.quantileWithin(event, 0.84, logMass)]
        : [law.location - law.scale, law.location + law.scale];
    this.axis = axis;
    this.below = below;
    this.above = above;
  }

  cdf(value: number): number {
    return clamp(this.curve.at(value).value, 0, 1);
  }

  /** Searches along the heaviest term's line, on which heaps of equal values are smoothed out. */
  quantile(probability: number): number {
    const { axis, below, above } = this;
    const centre = (below + above) / 2;
    const spread = above - below || Math.abs(centre) * 1e-15 || 1;
    const target = clamp(probability, 1e-9, 1 - 1e-9);
    const valueAt = (sinh: number): number =>
      axis.fromLine(clamp(centre + spread * sinh, -FARTHEST, FARTHEST));
    const root = findRoot(
      (position) => {
        const sinh = Math.sinh(position);
        const x = valueAt(sinh);
        const tangent = this.curve.at(x);
        tangent.value -= target;
        tangent.slope *= (spread * Math.sqrt(1 + sinh * sinh)) / axis.slope(x);
        return tangent;
      },
      Math.log(target / (1 - target)) / 4,
      1e-5 * Math.min(target, 1 - target),
    );
    return valueAt(Math.sinh(root));
  }

  /** Where each sample has one whole term, as a stored cell has, one curve tells them all apart. */
  disagreement(): number | undefined {
    const { curve, axis, below, above, parts, sampleCount } = this;
    // A light sample's single term may be only what was left after dropping negligible ones.
    const isWholeSample = ({ event, terms }: RealPart): boolean =>
      !event && terms.length === 1 && terms[0].weight > 0.5 / sampleCount;
    if (parts.length !== sampleCount || !parts.every(isWholeSample)) return undefined;
    if (sampleCount === 1) return NaN;
    const centre = axis.fromLine((below + above) / 2);
    const spread = axis.fromLine(above) - axis.fromLine(below) || Math.abs(centre) * 1e-15 || 1;
    return curve.disagreement(centre, spread);
  }

  mode(): number {
    const peaks = this.parts
      .flatMap(({ axis, terms }) =>
        terms.map(({ weight, law }) => {
          const value = axis.fromLine(law.location);
          return { value, height: Math.log(weight) + law.logPeak + axis.logSlope(value) };
        }),
      )
      .sort((a, b) => b.height - a.height)
      .slice(0, SHARPEST_TERMS);
    const candidates = [
      ...cellEdges([this]).map(({ value }) => value),
      ...peaks.map(({ value }) => value),
      ...this.axis.pieceCentres(),
    ];
    // A warp packs its far tails into the half step beyond a bound, where no value is ever recorded.
    const { lower = -Infinity, upper = Infinity } = this.bounds;
    const recordable = (value: number): number => clamp(value, lower, upper);
    return highestPoint(
      (value) => this.curve.at(value).slope,
      candidates.map(recordable),
      recordable,
    );
  }

  mean(): number {
    return this.moments().mean;
  }

  variance(): number {
    return this.moments().variance;
  }

  private moments(): MeanAndVariance {
    if (this.knownMoments) return this.knownMoments;
    const centres = { low: Infinity, high: -Infinity };
    for (const { axis, terms } of this.parts) {
      for (const { weight, law } of terms) {
        // With 4 degrees or fewer, a group has seen too little for its centre to be trusted.
        if (weight < WINSORISED_TAIL || law.degrees <= 4) continue;
        const centre = axis.fromLine(law.location);
        centres.low = Math.min(centres.low, centre);
        centres.high = Math.max(centres.high, centre);
      }
    }
    return (this.knownMoments = winsorisedMoments(this, fencesOf(this, centres)));
  }
}
