// Between a feature's values and a variable's states.
import type { FeatureRow } from "../../feature-table.js";
import {
  type Feature,
  type Interval,
  isCount,
  isUnbounded,
  levelCountOf,
  UNSEEN_LEVEL,
} from "../../feature.js";
import type { FeatureEvent } from "../../predictive/evidence.js";
import { codeCountOf, holds, intersection, rangeOf } from "../../predictive/known.js";
import { CountPredictive } from "../count/predictive.js";
import type { Facts, GroupLaw, GroupPredictive } from "../predictive.js";
import { emptyReal } from "../real/component.js";
import { RealPredictive } from "../real/predictive.js";
import { type Bins, featureIdsIn, type Variable } from "./component.js";

/** Gives a row's state, from a way to its values; −1 unless all the variable's features are observed. */
export type StateReader = (valueOf: (featureId: number) => number) => number;

export function stateReader(variable: Variable): StateReader {
  const { featureId, flags } = variable;
  const stateOf = stateFinder(variable);
  if (!flags) return (valueOf) => stateOf(valueOf(featureId));
  return (valueOf) =>
    stateOf(flags.reduce((state, id, bit) => state + valueOf(id) * (1 << bit), 0));
}

/** Gives the state of a value; −1 for NaN, and for a code that the variable lacks. */
function stateFinder({ shares, order, bins }: Variable): (value: number) => number {
  if (!bins) {
    const states = order?.reduce<number[]>((all, code, state) => ((all[code] = state), all), []);
    return (code) => (code < shares.length ? (states?.[code] ?? code) : -1);
  }
  const { edges } = bins;
  return (value) => {
    if (Number.isNaN(value)) return -1;
    let [low, high] = [0, edges.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (edges[middle] <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

interface Bin {
  interval: Interval;
  shape: GroupPredictive;
  /** What the shape gives to the interval. */
  logMass: number;
  law?: GroupLaw;
}

/** A number given its bin. */
export class WithinBins {
  private readonly bins: Bin[];
  private readonly row: FeatureRow;
  private readonly featureId: number;

  constructor({ edges, base }: Bins, feature: Feature) {
    const featureId = (this.featureId = base.featureId);
    this.row = new Float64Array(featureId + 1).fill(NaN);
    const range = rangeOf(feature);
    const model = base.model === "gp" ? new CountPredictive(base) : new RealPredictive(base, range);
    const { step = 0 } = feature;
    /** A bin of one recordable value is flat, so that its density is its probability over the step. */
    const shapeOf = ({ low, high }: Interval): GroupPredictive => {
      if (isCount(feature) || high - low > 1.5 * step) return model.group(0);
      const prior = { mu: (low + high) / 2, sigmasq: (30 * step) ** 2, kappa: 1e6, nu: 30 };
      return new RealPredictive(emptyReal(featureId, prior), range).group(0);
    };
    this.bins = Array.from({ length: edges.length + 1 }, (_, bin) => {
      const [low, high] = [edges[bin - 1] ?? range.low, edges[bin] ?? range.high];
      const interval = isCount(feature)
        ? { low: Math.ceil(low), high: Math.floor(high) }
        : { low, high };
      const shape = shapeOf(interval);
      return { interval, shape, logMass: shape.logProbability(this.factsOf([interval])) };
    });
  }

  logDensity(bin: number, value: number): number {
    const { row, featureId } = this;
    const { shape, logMass } = this.bins[bin];
    row[featureId] = value;
    const logDensity = shape.logProbability({ values: row, events: NO_EVENTS });
    row[featureId] = NaN;
    return logDensity - logMass;
  }

  logProbability(bin: number, event: FeatureEvent): number {
    const { interval, shape, logMass } = this.bins[bin];
    const part = intersection(event, [interval]);
    return part.length > 0 ? shape.logProbability(this.factsOf(part)) - logMass : -Infinity;
  }

  law(bin: number, event?: FeatureEvent): GroupLaw {
    const own = this.bins[bin];
    if (event) return own.shape.given(this.factsOf(intersection(event, [own.interval])));
    return (own.law ??= own.shape.given(this.factsOf([own.interval])));
  }

  private factsOf(event: FeatureEvent): Facts {
    return { values: this.row, events: new Map([[this.featureId, event]]) };
  }
}

const NO_EVENTS: Facts["events"] = new Map();

/** One of a member's features. Both lists go by state, and differ only for unseen levels. */
interface Levels {
  codeCount: number;
  codes: number[];
  values: number[];
}

/** One node of a tree, as questions meet it. */
export class TreeMember {
  readonly featureIds: number[];
  readonly stateCount: number;
  readonly stateIn: StateReader;
  readonly within?: WithinBins;
  /** By feature id. */
  readonly levels: Levels[] = [];

  constructor(variable: Variable, features: readonly Feature[]) {
    const { featureId, shares, flags, order, bins } = variable;
    this.featureIds = featureIdsIn(variable);
    this.stateCount = shares.length;
    this.stateIn = stateReader(variable);
    this.within = bins && new WithinBins(bins, features[featureId]);
    this.featureIds.forEach((id, bit) => {
      const codes = order ?? Array.from(shares, (_, state) => (flags ? (state >> bit) & 1 : state));
      const unseen = isUnbounded(features[id]) ? levelCountOf(features[id]) : -1;
      const values = codes.map((code) => (code === unseen ? UNSEEN_LEVEL : code));
      this.levels[id] = { codeCount: codeCountOf(features[id]), codes, values };
    });
  }

  /** log p(a feature is within an event | the state). */
  logLikelihood(featureId: number, event: FeatureEvent, state: number): number {
    if (this.within) return this.within.logProbability(state, event);
    return holds(event, this.levels[featureId].codes[state]) ? 0 : -Infinity;
  }
}
