import type { Hyperprior, ProcessHyperpriors } from "../model/hyperprior.js";
import { processPriors } from "../model/pitman-yor.js";
import { type AssignedSample, featureIdsOf } from "../model/sample.js";
import { Chain } from "./chain.js";
import { typicalProcess } from "./first-priors.js";
import { MOVES, type Problem } from "./plan.js";

export interface VisitedPartition {
  /** Each kind's features, and its groups of rows, by position. */
  kinds: { featureIds: number[]; groups: number[][] }[];
  visits: number;
  /** log p(table, partition). Visits are in proportion to its exponential. */
  score: number;
}

function fixedProcess(given?: ProcessHyperpriors): ProcessHyperpriors {
  const { alpha, discount } = typicalProcess(processPriors(given));
  const fixed = (value: number): Hyperprior => ({ family: "fixed", value });
  return { alpha: fixed(alpha), discount: fixed(discount) };
}

function kindsOf({ sample, assignments }: AssignedSample): VisitedPartition["kinds"] {
  return sample.kinds.map(({ components, groupSizes }, kind) => {
    const groups = Array.from(groupSizes, (): number[] => []);
    assignments.groupIds[kind].forEach((group, row) => groups[group].push(row));
    return {
      featureIds: components.flatMap(featureIdsOf),
      groups: groups.sort((a, b) => a[0] - b[0]),
    };
  });
}

/**
 * The partitions of a tiny table that a long chain of classic CrossCat visits, the most visited
 * first. Every prior is held at its starting value, so that the scores are exact.
 */
export function enumeratePosterior(
  problem: Problem,
  { count, skip, seed }: { count: number; skip: number; seed: number },
): VisitedPartition[] {
  const hyperpriors = {
    kinds: fixedProcess(problem.hyperpriors?.kinds),
    groups: fixedProcess(problem.hyperpriors?.groups),
  };
  const budget = { schedule: { extraPasses: 1, smallDataSize: Infinity, bigDataSize: Infinity } };
  const moves = MOVES.filter((move) => move !== "hyperparameters");
  const table = { ...problem.table, weights: undefined };
  const chain = Chain.start(
    { ...problem, table, hyperpriors },
    { seed, sampleIndex: 0, budget, moves, independent: true },
  );
  while (!chain.finished) chain.step();
  const visited = new Map<string, VisitedPartition>();
  for (let draw = 0; draw < count; draw++) {
    for (let round = 0; round <= skip; round++) chain.step();
    const kinds = kindsOf(chain.result());
    const key = JSON.stringify(kinds);
    const partition = visited.get(key) ?? { kinds, visits: 0, score: chain.status().score };
    partition.visits++;
    visited.set(key, partition);
  }
  return [...visited.values()].sort((a, b) => b.visits - a.visits);
}
