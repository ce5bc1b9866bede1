// The places that a real or a block could take, each with its evidence under the current groups.
import type { BlockComponent } from "../../../model/features/block/component.js";
import {
  asBlock,
  inOrder,
  keepMembers,
  MAX_BLOCK_SIZE,
  type Reals,
  withMember,
} from "../../../model/features/block/membership.js";
import type { Grouping } from "../../../model/features/feature-model.js";
import { emptyReal } from "../../../model/features/real/component.js";
import { realLogMarginal } from "../../../model/features/real/posterior.js";
import { logMarginal } from "../../../model/features/registry.js";
import { featureIdsOf } from "../../../model/sample.js";
import type { ChainState, LiveKind } from "../../state.js";
import { TUNING } from "../../tuning.js";
import { fitAlone } from "./fit-alone.js";
import { fitExtension } from "./regression.js";

export interface Home {
  kind: LiveKind;
  reals: Reals;
}

export interface Fit {
  score: number;
  /** The prior of the component that would result. */
  build(): Reals;
}

/** One place for a real: alone in a kind, or with the members of `replaces`. */
export interface Candidate extends Fit {
  kind: LiveKind;
  replaces?: Reals;
  rows: Int32Array;
  /** Fits the same candidate to the real under another warp, held in `column`. Compare refits only with refits. */
  refit(column: number): Fit;
}

/** A gap between two dates is their difference, and so would gain much and say nothing in a block with both. */
export function mayShareBlock({ features }: ChainState, featureIds: number[]): boolean {
  const isMember = (name: string): boolean => featureIds.some((id) => features[id].name === name);
  return (
    featureIds.length <= MAX_BLOCK_SIZE &&
    !featureIds.some((id) => features[id].differenceOf?.every(isMember))
  );
}

/** Those of `rows` in which any of these reals is observed. */
export function rowsObserving(
  { cells }: ChainState,
  featureIds: number[],
  rows: Int32Array,
): Int32Array {
  if (featureIds.some((id) => !cells.latents[id])) return rows;
  const columns = featureIds.map((id) => cells.values[id]);
  return rows.filter((row) => columns.some((values) => !Number.isNaN(values[row])));
}

function fitColumnAlone(
  state: ChainState,
  column: number,
  grouping: Grouping,
): ReturnType<typeof fitAlone> {
  state.meter.fitPrior(0, grouping.groupCount);
  return fitAlone(state.momentsOf([column], grouping));
}

export function aloneCandidate(
  state: ChainState,
  featureId: number,
  kind: LiveKind,
  rows: Int32Array,
): Candidate {
  const grouping = state.groupingOf(kind, rows);
  const refit = (column: number): Fit => {
    const { prior, score } = fitColumnAlone(state, column, grouping);
    return {
      score,
      build: () => emptyReal(featureId, prior),
    };
  };
  return { ...refit(featureId), kind, rows, refit };
}

/** Adds members to a block one by one, from these columns. The score is theirs given the block's. */
function extend(
  state: ChainState,
  regressors: Reals,
  added: number[],
  columns: number[],
  grouping: Grouping,
): Fit {
  let block = asBlock(regressors);
  const joint = state.momentsOf([...block.featureIds, ...columns], grouping);
  let score = 0;
  for (const featureId of added) {
    state.meter.fitPrior(block.featureIds.length, grouping.groupCount);
    const extension = fitExtension(block, joint);
    score += extension.score - TUNING.blocks.slopePenalty * extension.slopes.length;
    block = withMember(block, featureId, extension);
  }
  return { score, build: () => inOrder(block) };
}

/** `regressors` are the members of `home` other than the real itself. */
export function joinedCandidate(
  state: ChainState,
  featureId: number,
  home: Home,
  regressors: Reals,
  rows: Int32Array,
): Candidate | undefined {
  const shared = rowsObserving(state, featureIdsOf(regressors), rows);
  if (shared.length < TUNING.blocks.fewestRows + featureIdsOf(regressors).length) return undefined;
  const grouping = state.groupingOf(home.kind, shared);
  const refit = (column: number): Fit => extend(state, regressors, [featureId], [column], grouping);
  const fit = refit(featureId);
  if (shared.length < rows.length) {
    // Rows with none of the regressors observed score as if the real were alone.
    const alone = fitColumnAlone(state, featureId, state.groupingOf(home.kind, rows));
    fit.score += alone.score - realLogMarginal(state.momentsOf([featureId], grouping), alone.prior);
  }
  return { ...fit, kind: home.kind, replaces: home.reals, rows: shared, refit };
}

/** What a block gains by joining another whole, which its members could not do one at a time. */
export function mergeGain(
  state: ChainState,
  guest: { kind: LiveKind; reals: BlockComponent },
  host: Home,
  rows: Int32Array,
): Fit | undefined {
  const members = guest.reals.featureIds;
  const shared = rowsObserving(
    state,
    members,
    rowsObserving(state, featureIdsOf(host.reals), rows),
  );
  if (shared.length < TUNING.blocks.fewestRows + members.length + featureIdsOf(host.reals).length)
    return undefined;
  const grouping = state.groupingOf(guest.kind, shared);
  const first = keepMembers(guest.reals, [0]) as Reals;
  const apart =
    logMarginal(state.tallyIn(grouping, first)) +
    extend(state, first, members.slice(1), members.slice(1), grouping).score;
  const together = extend(state, host.reals, members, members, state.groupingOf(host.kind, shared));
  return { ...together, score: together.score - apart };
}
