import type { Distribution } from "../../model/predictive/types.js";
import { logit } from "../../model/special.js";
import type { Forecast } from "../forecast.js";

/** Where the cumulative distribution is read: these quantiles of the widest and the narrowest forecast. */
const WIDE = [0.001, 0.02, 0.1, 0.25, 0.4, 0.55, 0.7, 0.8, 0.88, 0.94, 0.98, 0.999];
const NARROW = [0.005, 0.15, 0.5, 0.85, 0.995];
const LEAST_SHARE = 1e-6;

const softplus = (t: number): number => Math.log1p(Math.exp(t));

/**
 * Approximates the means of forecasts that lie between two others, from 17 values of each one's
 * cdf F where the exact mean takes hundreds. The mean is x₀ + ∫ (1 − F) dx, with logit F taken as
 * straight between knots: over a piece from logit a to b, F averages (softplus b − softplus a) / (b − a).
 */
export function quickMean(wide: Forecast, narrow: Forecast): (forecast: Forecast) => number {
  const knots = [
    ...WIDE.flatMap((share) => wide.curve?.quantile(share) ?? []),
    ...NARROW.flatMap((share) => narrow.curve?.quantile(share) ?? []),
  ].sort((a, b) => a - b);
  const byKnots = (distribution: Distribution): number => {
    const logits = knots.map((knot) => logit(distribution.cdf(knot), LEAST_SHARE));
    let mean = knots[0];
    for (let at = 1; at < knots.length; at++) {
      const [a, b] = [logits[at - 1], logits[at] + 1e-7];
      mean += (knots[at] - knots[at - 1]) * (1 - (softplus(b) - softplus(a)) / (b - a));
    }
    return mean;
  };
  return (forecast) => {
    const { chances, curve } = forecast;
    if (!curve || curve.isWhole) return forecast.moments()?.mean ?? NaN;
    let [total, mass] = [curve.probability * curve.meanBy(byKnots), curve.probability];
    for (const { position, probability } of chances) {
      if (position === undefined) continue;
      total += probability * position;
      mass += probability;
    }
    return total / mass;
  };
}
