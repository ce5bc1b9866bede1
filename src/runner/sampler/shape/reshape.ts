// Chooses each real's warp and block by their evidence under the current groups. This is model
// selection, not a Markov move: the chain does it while it anneals, and never in its last stretch.
import { MAX_BLOCK_SIZE } from "../../../model/components/block.js";
import type { Grouping } from "../../../model/components/component-model.js";
import { noMoments } from "../../../model/components/moments.js";
import { realLogMarginal, tallyMoments } from "../../../model/components/real.js";
import { featureIdsOf } from "../../../model/sample.js";
import { warp, type WarpShape, warpSlope } from "../../../model/warp.js";
import { regressionCost } from "../cost.js";
import type { ChainState, LiveKind } from "../state.js";
import { type Bend, proposeBend, warpOf } from "./bend.js";
import { fitAlone } from "./fit-alone.js";
import { asBlock, type Reals, withMember, withoutMember } from "./membership.js";
import type { Profile } from "./profile.js";
import { Regression } from "./regression.js";

/** What the search knows of a real that it may change. */
export interface Shapeable {
  profile: Profile;
  /** Absent when the codebook fixes the warp. */
  bend?: Bend;
  /** Absent when the codebook fixes the block. */
  partners?: number[];
}

/** Nats that each fitted slope must earn, and that any change must gain. */
const SLOPE_PENALTY = 1.5;
const LEAST_GAIN = 1;
const BENDS_TRIED = 3;
const FEWEST_ROWS = 12;

interface Home {
  kind: LiveKind;
  reals: Reals;
}

interface Fit {
  score: number;
  /** The prior of the component that would result. */
  build(): Reals;
}

/** One place for a real: alone in a kind, or with the members of `replaces`. */
interface Option extends Fit {
  kind: LiveKind;
  replaces?: Reals;
  rows: Int32Array;
  /** Scores are comparable between warps, not between options. */
  refit(values: Float64Array): Fit;
}

function aloneOption(
  featureId: number,
  kind: LiveKind,
  grouping: Grouping,
  values: Float64Array,
): Option {
  const refit = (warped: Float64Array): Fit => {
    const { prior, score } = fitAlone(tallyMoments(warped, grouping));
    return { score, build: () => ({ model: "nich", featureId, ...prior, ...noMoments() }) };
  };
  return { ...refit(values), kind, rows: grouping.rows, refit };
}

function joinedOption(
  state: ChainState,
  featureId: number,
  home: Home,
  mates: Reals,
  rows: Int32Array,
): Option | undefined {
  const values = state.cells.values[featureId];
  const grouping = state.groupingOf(home.kind, rows);
  const size = featureIdsOf(mates).length;
  const regression = new Regression(asBlock(mates), state.cells, grouping);
  const shared = regression.grouping.rows;
  if (shared.length < FEWEST_ROWS + size) return undefined;
  const refit = (warped: Float64Array): Fit => {
    const extension = regression.fit(warped);
    return { score: extension.score, build: () => withMember(mates, featureId, extension) };
  };
  const fit = refit(values);
  let score = fit.score - SLOPE_PENALTY * size;
  if (shared.length < rows.length) {
    // Rows with none of the mates observed score as if the real were alone.
    const alone = fitAlone(tallyMoments(values, grouping));
    score += alone.score - realLogMarginal(tallyMoments(values, regression.grouping), alone.prior);
  }
  state.work += regressionCost(rows.length, size, grouping.groupCount);
  return { ...fit, score, kind: home.kind, replaces: home.reals, rows: shared, refit };
}

export class Reshaper {
  private readonly homes = new Map<number, Home>();
  private readonly scratch: Float64Array;

  /** `acrossKinds` lets a real leave its kind for a block in another. */
  constructor(
    private readonly state: ChainState,
    private readonly shapeables: Map<number, Shapeable>,
    private readonly acrossKinds: boolean,
  ) {
    this.scratch = new Float64Array(state.observations.length);
  }

  /** Judges on `rows`. A real joins a block only for `toll` nats a row more than it gets alone. */
  sweep(rows: Int32Array, { bends = true, toll = 0 } = {}): void {
    for (const kind of this.state.kinds) {
      for (const reals of kind.components) {
        if (reals.model === "nich" || reals.model === "niw") this.settle({ kind, reals });
      }
    }
    for (const featureId of this.state.random.shuffle([...this.shapeables.keys()])) {
      const values = this.state.cells.values[featureId];
      const observed = rows.filter((row) => !Number.isNaN(values[row]));
      if (observed.length >= FEWEST_ROWS) this.reshape(featureId, observed, bends, toll);
    }
    this.state.kinds = this.state.kinds.filter(({ components }) => components.length > 0);
    for (const kind of this.state.kinds) this.state.retally(kind);
  }

  private homeOf(featureId: number): Home {
    return this.homes.get(featureId) as Home;
  }

  private settle(home: Home): void {
    for (const id of featureIdsOf(home.reals)) this.homes.set(id, home);
  }

  private reshape(featureId: number, rows: Int32Array, bends: boolean, toll: number): void {
    const { state } = this;
    const { partners, bend } = this.shapeables.get(featureId) as Shapeable;
    const home = this.homeOf(featureId);
    const mates = withoutMember(home.reals, featureId);
    const alone = aloneOption(
      featureId,
      home.kind,
      state.groupingOf(home.kind, rows),
      state.cells.values[featureId],
    );
    state.work += regressionCost(rows.length, 0, home.kind.groupSizes.length);
    const current = mates ? joinedOption(state, featureId, home, mates, rows) : alone;
    if (!current) return;
    const options = partners
      ? [
          alone,
          ...this.neighbours(home, partners).map((other) =>
            joinedOption(state, featureId, other, other.reals, rows),
          ),
        ]
      : [];
    const worth = (option: Option): number =>
      option.score -
      (option.replaces ? toll * rows.length : 0) +
      (option === current ? LEAST_GAIN : 0);
    const best = options.reduce<Option>(
      (leader, option) => (option && worth(option) > worth(leader) ? option : leader),
      current,
    );
    const bent = bends && bend ? this.rebend(featureId, bend, best) : undefined;
    if (best === current && !bent) return;

    const reals = (bent ?? best).build();
    state.cells.latents[featureId]?.fill(NaN);
    if (best.replaces !== home.reals) this.replace(home.kind, home.reals, mates);
    this.replace(best.kind, best.replaces, reals);
    state.completeLatents(best.kind, reals);
  }

  /** Up to two other places where the real's partners are. */
  private neighbours(home: Home, partners: number[]): Home[] {
    const others = new Set(partners.map((id) => this.homeOf(id)));
    const open = [...others].filter(
      ({ kind, reals }) =>
        reals !== home.reals &&
        featureIdsOf(reals).length < MAX_BLOCK_SIZE &&
        (this.acrossKinds || kind === home.kind),
    );
    return [...open.splice(0, 1), ...this.state.random.shuffle(open).slice(0, 1)];
  }

  private replace(kind: LiveKind, former: Reals | undefined, reals: Reals | undefined): void {
    kind.components = kind.components.filter((component) => component !== former);
    if (!reals) return;
    kind.components.push(reals);
    this.settle({ kind, reals });
  }

  /** Tries a few other warps in the real's chosen place, and applies the best if it gains. */
  private rebend(featureId: number, start: Bend, option: Option): Fit | undefined {
    const { state, scratch } = this;
    const shapeable = this.shapeables.get(featureId) as Shapeable;
    const raw = Float64Array.from(
      option.rows,
      state.observations.valuesOf(state.features[featureId], featureId),
    );
    const judge = (shape: WarpShape): Fit => {
      let logSlopes = 0;
      for (let index = 0; index < raw.length; index++) {
        scratch[option.rows[index]] = warp(shape, raw[index]);
        logSlopes += Math.log(warpSlope(shape, raw[index]));
      }
      const fit = option.refit(scratch);
      return { ...fit, score: fit.score + logSlopes };
    };
    let best: { fit: Fit; shape: WarpShape; bend: Bend } | undefined;
    let bar = judge(state.warps[featureId]).score + LEAST_GAIN;
    for (let attempt = 0; attempt < BENDS_TRIED; attempt++) {
      const bend = proposeBend(shapeable.profile, best?.bend ?? start, state.random);
      const shape = warpOf(shapeable.profile, bend);
      const fit = judge(shape);
      if (fit.score > bar && fit.score < Infinity) [best, bar] = [{ fit, shape, bend }, fit.score];
    }
    state.work +=
      (BENDS_TRIED + 1) *
      (60 * raw.length + regressionCost(raw.length, 0, option.kind.groupSizes.length));
    if (!best) return undefined;
    shapeable.bend = best.bend;
    state.setWarp(featureId, best.shape);
    return best.fit;
  }
}
