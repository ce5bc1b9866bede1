import { mean } from "../common/numbers.js";
import {
  averageMasses,
  cellMasses,
  totalVariationAmong,
} from "../model/predictive/mixtures/cells.js";
import { shannonEntropy } from "../model/special.js";
import type { Forecast } from "./forecast.js";

export type Divergence = "total-variation" | "jensen-shannon";

/** By forecast, the probability of each part of one partition of the column's values. */
type Masses = number[][];

/** One partition, or for a text one for each word, since its words cannot be enumerated jointly. */
function partitionsOf(forecasts: Forecast[]): Masses[] {
  const curves = forecasts.flatMap(({ curve }) => curve ?? []);
  const pieces = curves.length > 0 ? cellMasses(curves) : [];
  const masses = forecasts.map(({ chances, curve }) => [
    ...chances.map(({ probability }) => probability),
    ...(curve
      ? pieces[curves.indexOf(curve)].map((mass) => mass * curve.probability)
      : new Float64Array(pieces[0]?.length ?? 0)),
  ]);
  const withWord = (at: number): Masses =>
    forecasts.map(({ words }, index) => {
      const [text, word] = [words?.probability ?? 0, words?.list[at].probability ?? 0];
      return [...masses[index], text * word, text * (1 - word)];
    });
  return [masses, ...(forecasts[0].words?.list.map((_, at) => withWord(at)) ?? [])];
}

/** The greatest over the partitions, which is the closest that they come to the joint figure. */
function greatest(forecasts: Forecast[], measure: (masses: Masses) => number): number {
  const most = partitionsOf(forecasts).reduce((best, masses) => Math.max(best, measure(masses)), 0);
  return Math.min(most, 1);
}

/** The total variation between two forecasts of one column. */
export function totalVariation(first: Forecast, second: Forecast): number {
  return greatest([first, second], totalVariationAmong);
}

/**
 * How far the samples disagree, as a share of what samples with no overlap would give; null for a
 * single sample. Samples count equally here: weights would hide the ones that differ.
 */
export function disagreement(
  forecast: Forecast,
  divergence: Divergence = "total-variation",
): number | null {
  const quick = divergence === "total-variation" ? forecast.sole?.disagreement?.() : undefined;
  if (quick !== undefined) return Number.isNaN(quick) ? null : quick;
  const samples = forecast.bySample();
  const count = samples.length;
  if (count < 2) return null;
  if (divergence === "total-variation") return greatest(samples, totalVariationAmong);
  return greatest(samples, (masses) => {
    const average = averageMasses(masses);
    return (
      (shannonEntropy(average) - mean(masses.map((each) => shannonEntropy(each)))) / Math.log(count)
    );
  });
}
