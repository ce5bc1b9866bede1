// The features that may be members of trees, and the states that each would have there.
import { mean, sum } from "../../../common/numbers.js";
import {
  type Feature,
  isCount,
  isDiscrete,
  isUnbounded,
  supportOf,
} from "../../../model/feature.js";
import { momentCount } from "../../../model/features/count/model.js";
import { emptyReal } from "../../../model/features/real/component.js";
import {
  type Bins,
  featureIdsIn,
  type TreeNode,
  type Variable,
} from "../../../model/features/tree/component.js";
import { codeCountOf } from "../../../model/predictive/known.js";
import type { ChainState, TreeSearch } from "../../state.js";
import { TUNING } from "../../tuning.js";
import { valuesWithin } from "../warps/profile.js";
import { binningOf } from "./bins.js";

/** Close to the logistic onto which a histogram is equalised, and so to the column's own shape. */
const WITHIN_BINS = { mu: 0, sigmasq: 0.8, nu: 7, kappa: 1e6 };

/** The power of two that is nearest to √states. Up to three states have no neighbourhoods. */
const runLengthOf = (stateCount: number): number =>
  stateCount <= 3 ? 1 : 2 ** Math.round(Math.log2(stateCount) / 2);

/** Whether a straight line ties a real to another. Numbers that are only codes correlate too, but that says little of their link. */
function isAmount({ searches, cells, dependence }: ChainState, id: number): boolean {
  const { correlation: least, linearShare } = TUNING.bins.amounts;
  return (searches.get(id)?.partners ?? []).some((other) => {
    const [xs, ys] = [id, other].map((each) =>
      Array.from(cells.values[each].subarray(0, dependence.rowCount)),
    );
    const rows = [...xs.keys()].filter((row) => !Number.isNaN(xs[row] + ys[row]));
    const [a, b] = [xs, ys].map((all) => {
      const centre = mean(rows.map((row) => all[row]));
      return rows.map((row) => all[row] - centre);
    });
    const correlation = sum(a.map((x, at) => x * b[at])) / Math.hypot(...a) / Math.hypot(...b);
    const isClear = Math.abs(correlation) - 1 / Math.sqrt(rows.length) >= least;
    return (
      isClear &&
      -Math.log1p(-(correlation ** 2)) / 2 >= linearShare * dependence.information(id, other)
    );
  });
}

/** A number's bins, and whether it should start in them. A real has none unless it is spiky. */
function binsOf(
  state: ChainState,
  id: number,
  binsAmounts: boolean,
): { bins: Bins; startsBinned: boolean } | undefined {
  const feature = state.features[id];
  const search = state.searches.get(id);
  const mayBin = isCount(feature)
    ? !feature.isPoisson
    : search?.asinh && feature.block === undefined;
  if (!mayBin) return undefined;
  const { rows, fewestRows, heapedToStart } = TUNING.bins;
  const recordedAt = state.observations.valuesOf({ ...feature, step: 0 }, id);
  const cells = new Float64Array(Math.min(rows, state.observations.counted)).map((_, row) =>
    recordedAt(row),
  );
  const sorted = valuesWithin(cells, { low: -Infinity, high: Infinity }).sort();
  state.meter.warp(cells.length);
  if (sorted.length < fewestRows) return undefined;
  if (!search) {
    const { edges } = binningOf(sorted, 1, { low: -0.5, high: Infinity });
    return { bins: { edges, base: momentCount(id, sorted) }, startsBinned: true };
  }
  const { edges, heaped } = binningOf(sorted, feature.step ?? 0, supportOf(feature));
  const startsBinned = heaped >= heapedToStart;
  if (!startsBinned && !search.equalising) return undefined;
  // Bins would gain density from its heaps, and lose the straight line that predicts it.
  const amount = isAmount(state, id);
  if (amount && !(binsAmounts && heaped >= TUNING.bins.amounts.leastHeaped)) return undefined;
  const warp = search.equalising?.shape ?? state.warps.shapes[id];
  return {
    bins: { edges, base: { ...emptyReal(id, WITHIN_BINS), warp } },
    startsBinned: startsBinned && !amount,
  };
}

function levelsVariable(feature: Feature, featureId: number): Variable {
  const shares = new Float64Array(codeCountOf(feature));
  if (!feature.order) return { featureId, shares, runLength: 1 };
  const order = Array.from(shares, (_, code) => feature.order?.[code] ?? code);
  return { featureId, shares, runLength: runLengthOf(shares.length), order };
}

/** How many of the first rows are in each of a variable's states. */
export function countStates(
  { shares }: Variable,
  stateAt: (row: number) => number,
  rowCount: number,
): Float64Array {
  const counts = new Float64Array(shares.length);
  for (let row = 0; row < rowCount; row++) {
    const state = stateAt(row);
    if (state >= 0) counts[state]++;
  }
  return counts;
}

/** Fills in a variable's shares, and gives the share of the rows in which it is observed. */
function measure(state: ChainState, variable: Variable): number {
  const { featureId, shares } = variable;
  const { counted } = state.observations;
  state.setStates(variable);
  const states = state.cells.statesOf(featureId);
  shares.set(countStates(variable, (row) => states[row], counted));
  const observed = sum(shares);
  // Levels that came once say how likely a new one is (Good, 1953).
  const once = isUnbounded(state.features[featureId])
    ? shares.filter((count) => count === 1).length
    : 0;
  shares[shares.length - 1] += once;
  shares.forEach(
    (count, at) => (shares[at] = (count + 0.5) / (observed + once + shares.length / 2)),
  );
  return observed / counted;
}

/** Of booleans that are one variable. */
export function flagsSearchOf(state: ChainState, flags: number[]): TreeSearch {
  const variable = {
    featureId: flags[0],
    flags,
    shares: new Float64Array(1 << flags.length),
    runLength: 1,
  };
  measure(state, variable);
  return { variable, mayBeParent: true, startsAsTree: true, partners: [] };
}

/** Of a variable that a continued sample has in a tree already. */
export function keptSearchOf(state: ChainState, node: TreeNode): TreeSearch {
  const { featureId, shares, runLength, flags, order, bins } = node;
  const variable = { featureId, shares, runLength, flags, order, bins };
  // Its priors are centred on the shares that it has.
  const observed = measure(state, { ...variable, shares: shares.slice() });
  return {
    variable,
    mayBeParent: observed >= 1 - TUNING.trees.mostGaps,
    startsAsTree: false,
    partners: [],
  };
}

/** Undefined for a feature that can be in no tree. A real's warps must have been chosen. */
export function treeSearchOf(
  state: ChainState,
  featureId: number,
  binsAmounts: boolean,
): TreeSearch | undefined {
  const feature = state.features[featureId];
  const binned = isDiscrete(feature) ? undefined : binsOf(state, featureId, binsAmounts);
  const stateCount = binned
    ? binned.bins.edges.length + 1
    : isDiscrete(feature)
      ? codeCountOf(feature)
      : 0;
  if (stateCount < 2 || stateCount > TUNING.trees.mostCells / 2) return undefined;
  const variable: Variable = binned
    ? {
        featureId,
        shares: new Float64Array(stateCount),
        runLength: runLengthOf(stateCount),
        bins: binned.bins,
      }
    : levelsVariable(feature, featureId);
  return {
    variable,
    mayBeParent: measure(state, variable) >= 1 - TUNING.trees.mostGaps,
    startsAsTree: binned?.startsBinned ?? variable.runLength > 1,
    partners: [],
  };
}

/** Lists, for each of these, the others among its neighbours that depend on it most. */
export function findTreePartners(state: ChainState, searches: TreeSearch[]): void {
  const { count, reach } = TUNING.trees.partners;
  const found = searches.map((): { id: number; strength: number }[] => []);
  const flagsOf = ({ variable }: TreeSearch): number[] => featureIdsIn(variable);
  searches.forEach(({ variable: { featureId: own } }, i) => {
    for (let j = Math.max(0, i - reach(searches.length)); j < i; j++) {
      const other = searches[j].variable.featureId;
      const strength = Math.max(
        ...flagsOf(searches[i]).flatMap((a) =>
          flagsOf(searches[j]).map((b) => state.dependence.significance(a, b)),
        ),
      );
      found[i].push({ id: other, strength });
      found[j].push({ id: own, strength });
    }
  });
  searches.forEach((search, i) => {
    const strongest = found[i]
      .filter(({ strength }) => strength > 2)
      .sort((a, b) => b.strength - a.strength);
    search.partners = strongest.slice(0, count).map(({ id }) => id);
  });
}
