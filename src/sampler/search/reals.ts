// Chooses each real's warp and block by their evidence under the current groups. This is model
// selection, not a Markov move: the chain does it while it anneals, and never in its last stretch.
import { isReals, type Reals, withoutMember } from "../../model/features/block/membership.js";
import { featureIdsOf, isBlock } from "../../model/sample.js";
import { warp, type WarpShape, warpSlope } from "../../model/warp.js";
import type { ChainState, LiveKind, RealSearch } from "../state.js";
import { isTied } from "../ties.js";
import { TUNING } from "../tuning.js";
import {
  aloneCandidate,
  type Candidate,
  type Fit,
  type Home,
  joinedCandidate,
  mayShareBlock,
  mergeGain,
  rowsObserving,
} from "./blocks/candidates.js";
import { type Asinh, asinhWarp, proposeAsinh } from "./warps/asinh.js";

export interface SweepOptions {
  /** The rows to judge on. */
  rows: Int32Array;
  /** Whether warps may change. */
  changesWarps: boolean;
  /** Whether a real may leave its kind for a block in another. */
  acrossKinds: boolean;
  /** Nats a row that joining must gain. */
  penalty: number;
}

class Sweep {
  private readonly homes = new Map<number, Home>();

  constructor(
    private readonly state: ChainState,
    private readonly options: SweepOptions,
  ) {
    for (const kind of state.kinds) {
      for (const reals of kind.components) {
        if (isReals(reals)) this.settle({ kind, reals });
      }
    }
  }

  /** False for a real that is in bins. */
  isGaussian(featureId: number): boolean {
    return this.homes.has(featureId);
  }

  /** Gives one real the best of its places, and then tries other warps there. */
  place(featureId: number): void {
    const { state } = this;
    const { partners, asinh } = this.state.searches.get(featureId) as RealSearch;
    const rows = rowsObserving(state, [featureId], this.options.rows);
    if (rows.length < TUNING.blocks.fewestRows) return;
    const home = this.homeOf(featureId);
    const regressors = withoutMember(home.reals, featureId);
    const alone = aloneCandidate(state, featureId, home.kind, rows);
    const current = regressors ? joinedCandidate(state, featureId, home, regressors, rows) : alone;
    if (!current) return;
    const joins = this.neighbours(home, partners, [featureId]).map((other) =>
      joinedCandidate(state, featureId, other, other.reals, rows),
    );
    const worth = (candidate: Candidate): number =>
      candidate.score -
      (candidate.replaces ? this.options.penalty * rows.length : 0) +
      (candidate === current ? TUNING.blocks.leastGain : 0);
    let best = current;
    for (const candidate of partners ? [alone, ...joins] : [])
      if (candidate && worth(candidate) > worth(best)) best = candidate;
    const rewarped =
      this.options.changesWarps && asinh ? this.rewarp(featureId, asinh, best) : undefined;
    if (best === current && !rewarped) return;

    state.cells.latents[featureId]?.fill(NaN);
    if (best.replaces !== home.reals) this.replace(home.kind, home.reals, regressors);
    this.replace(best.kind, best.replaces, (rewarped ?? best).build());
  }

  /** Lets the block that this real leads join a block at least as large. */
  merge(featureId: number): void {
    const { kind, reals } = this.homeOf(featureId);
    if (!isBlock(reals) || reals.featureIds[0] !== featureId) return;
    const { rows, penalty } = this.options;
    const size = reals.featureIds.length;
    const partners = reals.featureIds.flatMap((id) => this.state.searches.get(id)?.partners ?? []);
    for (const host of this.neighbours(
      { kind, reals },
      this.state.random.shuffle(partners),
      reals.featureIds,
    )) {
      const gain =
        featureIdsOf(host.reals).length < size
          ? undefined
          : mergeGain(this.state, { kind, reals }, host, rows);
      if (!gain || !(gain.score > TUNING.blocks.leastGain + penalty * rows.length)) continue;
      this.replace(kind, reals, undefined);
      return this.replace(host.kind, host.reals, gain.build());
    }
  }

  private homeOf(featureId: number): Home {
    return this.homes.get(featureId) as Home;
  }

  private settle(home: Home): void {
    for (const id of featureIdsOf(home.reals)) this.homes.set(id, home);
  }

  /** The blocks or lone reals that the newcomers might join: those of the best partner and of a random one. */
  private neighbours(home: Home, partners: number[] = [], newcomers: number[]): Home[] {
    const mayLeave = this.options.acrossKinds && !isTied(this.state, newcomers);
    const open = [...new Set(partners.flatMap((id) => this.homes.get(id) ?? []))].filter(
      ({ kind, reals }) =>
        reals !== home.reals &&
        mayShareBlock(this.state, [...featureIdsOf(reals), ...newcomers]) &&
        (mayLeave || kind === home.kind),
    );
    return [...open.splice(0, 1), ...this.state.random.shuffle(open).slice(0, 1)];
  }

  private replace(kind: LiveKind, former: Reals | undefined, reals: Reals | undefined): void {
    kind.components = kind.components.filter((component) => component !== former);
    if (!reals) return;
    kind.components.push(reals);
    this.settle({ kind, reals });
    this.state.completeLatents(kind, reals);
  }

  /** Tries a few other warps in the real's chosen place, and applies the best if it gains. */
  private rewarp(featureId: number, start: Asinh, candidate: Candidate): Fit | undefined {
    const { state } = this;
    const { rows } = candidate;
    const search = this.state.searches.get(featureId) as RealSearch;
    const valueAt = state.observations.valuesOf(state.features[featureId], featureId);
    const raw = new Float64Array(rows.length).map((_, index) => valueAt(rows[index]));
    const judge = (shape: WarpShape): Fit => {
      const trial = state.cells.values[state.cells.trialColumn];
      let logSlopes = 0;
      for (let index = 0; index < raw.length; index++) {
        trial[rows[index]] = warp(shape, raw[index]);
        logSlopes += Math.log(warpSlope(shape, raw[index]));
      }
      state.meter.warp(raw.length);
      const fit = candidate.refit(state.cells.trialColumn);
      return { ...fit, score: fit.score + logSlopes };
    };
    const { equalising, isEqualised, profile } = search;
    const penalty = (equalising?.penalty ?? 0) * rows.length;
    let best: { fit: Fit; shape: WarpShape; asinh?: Asinh } | undefined;
    let bar = judge(state.warps.shapes[featureId]).score - (isEqualised ? penalty : 0);
    bar += TUNING.blocks.leastGain;
    const attempt = (shape: WarpShape, asinh?: Asinh): void => {
      const fit = judge(shape);
      const score = fit.score - (asinh ? 0 : penalty);
      if (score > bar && score < Infinity) [best, bar] = [{ fit, shape, asinh }, score];
    };
    if (isEqualised) attempt(asinhWarp(profile, start), start);
    else if (equalising) attempt(equalising.shape);
    const proposals = Math.min(TUNING.warps.proposals, isEqualised ? 1 : Infinity);
    for (let tried = 0; tried < proposals; tried++) {
      const asinh = proposeAsinh(profile, best?.asinh ?? start, state.random);
      attempt(asinhWarp(profile, asinh), asinh);
    }
    if (!best) return undefined;
    search.asinh = best.asinh ?? start;
    search.isEqualised = !best.asinh;
    state.setWarp(featureId, best.shape);
    return best.fit;
  }
}

export function searchReals(state: ChainState, options: SweepOptions): void {
  const { searches } = state;
  const sweep = new Sweep(state, options);
  const featureIds = state.random.shuffle(
    [...searches.keys()].filter((id) => sweep.isGaussian(id)),
  );
  for (const featureId of featureIds) sweep.place(featureId);
  if (TUNING.blocks.merges) for (const featureId of featureIds) sweep.merge(featureId);
  state.kinds = state.kinds.filter(({ components }) => components.length > 0);
  for (const kind of state.kinds) state.retally(kind);
}
