import { sum } from "../../../common/numbers.js";
import { uint32s } from "../../pool.js";
import { type Choice, fitChoice, scaleContexts } from "./choice.js";
import { cellCountOf, spanOf, type TreeNode, type Variable } from "./component.js";

/** Adds up the counts of cells, each into the cell that `target` names; −1 drops it. */
export function regroupCells(
  counts: Uint32Array,
  cellCount: number,
  newCellCount: number,
  target: (cell: number) => number,
): Uint32Array {
  const groupCount = counts.length / cellCount;
  const summed = uint32s(newCellCount * groupCount);
  for (let cell = 0; cell < cellCount; cell++) {
    const [from, to] = [cell * groupCount, target(cell) * groupCount];
    if (to < 0) continue;
    for (let group = 0; group < groupCount; group++) summed[to + group] += counts[from + group];
  }
  return summed;
}

/** A variable's state is one choice, or those of a run and of a state within it. */
function choicesIn(variable: Variable, cellCount: number, counts: Uint32Array): Choice[] {
  const { shares, runLength } = variable;
  if (runLength === 1) return [{ options: shares.length, cellCount, centre: shares, counts }];
  const padded = new Float64Array(spanOf(variable));
  padded.set(shares);
  const runs = new Float64Array(padded.length / runLength);
  padded.forEach((share, state) => (runs[Math.floor(state / runLength)] += share));
  const runCells = cellCount / runLength;
  const runCounts = regroupCells(counts, cellCount, runCells, (cell) =>
    Math.floor(cell / runLength),
  );
  return [
    { options: runs.length, cellCount: runCells, centre: runs, counts: runCounts },
    { options: runLength, cellCount, centre: scaleContexts(padded, runLength, 1), counts },
  ];
}

/** They go with the node's `priors`. */
export const choicesOf = (node: TreeNode): Choice[] =>
  choicesIn(node, cellCountOf(node), node.counts);

export interface NodeFit {
  /** It is not yet placed in a tree. */
  node: TreeNode;
  /** About log p(its states | its parent's, the groups). */
  score: number;
}

/** Fits a node's priors to its counts, under a parent with this many states. */
export function fitNode(variable: Variable, parentStates: number, counts: Uint32Array): NodeFit {
  const fits = choicesIn(variable, parentStates * spanOf(variable), counts).map(fitChoice);
  return {
    node: { ...variable, parent: -1, priors: fits.map(({ prior }) => prior), counts },
    score: sum(fits.map(({ score }) => score)),
  };
}

/** The node's counts whatever its parent's state. */
export function countsAlone(node: TreeNode): Uint32Array {
  const span = spanOf(node);
  return regroupCells(node.counts, cellCountOf(node), span, (cell) => cell % span);
}

/** The same prior, with groups that keep to its shares this closely. */
export function withConcentration(node: TreeNode, concentration: number): TreeNode {
  const priors = choicesOf(node).map(({ options }, step) => ({
    ...node.priors[step],
    typical: concentration,
    alphas: scaleContexts(node.priors[step].alphas.slice(), options, concentration),
  }));
  return { ...node, priors };
}
