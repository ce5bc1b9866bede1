import type { Opinion } from "../boost/consult.js";
import { PooledDistribution, pooledProbabilities } from "../boost/pool.js";
import { markOf } from "../boost/responses.js";
import { holds } from "../boost/sources.js";
import type { FeatureRow } from "../model/feature-table.js";
import type { Conditional } from "../model/predictive/types.js";
import type { ColumnCodec, Target } from "../schema/codec.js";
import type { Curve } from "./curve.js";
import { type Chance, Forecast } from "./forecast.js";

/** The mixture's forecast, pooled with a booster's opinion. `bySample` stays the mixture's. */
export class BoostedForecast extends Forecast {
  declare readonly chances: Chance[];
  declare readonly curve?: Curve;

  constructor(
    column: ColumnCodec,
    conditional: Conditional,
    target: Target,
    { classes, numbers }: Opinion,
  ) {
    super(column, conditional, target);
    const { chances, curve } = this;
    const paths = [
      ...target.outcomes.map(({ cells }) => cells),
      ...(curve ? [target.numeric?.gate ?? []] : []),
    ];
    let probabilities = [...chances, ...(curve ? [curve] : [])].map(
      ({ probability }) => probability,
    );
    if (classes && chances.length > 0)
      probabilities = pooledProbabilities(paths.map(markOf), probabilities, classes);
    this.chances = chances.map((chance, at) => ({ ...chance, probability: probabilities[at] }));
    // A date whose closest other is unknown is told by another feature than the trees learned.
    const isOwn = numbers?.featureId === target.numeric?.featureId;
    this.curve = curve?.changed(probabilities[chances.length], (mixture) =>
      numbers && isOwn ? new PooledDistribution(mixture, numbers) : mixture,
    );
  }

  override logProbability(row: FeatureRow): number {
    const at = this.target.outcomes.findIndex(({ cells }) => holds(row, cells));
    return at < 0 ? super.logProbability(row) : Math.log(this.chances[at].probability);
  }
}
