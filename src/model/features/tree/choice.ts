// One step in drawing a node's state: a choice among a few options, in one of several contexts.
//   a context's shares ~ Dirichlet(gamma × centre)
//   its concentration ~ LogNormal(typical, CONTEXT_DEVIATION)
//   a group's probabilities there ~ Dirichlet(that concentration × those shares)
import type { Hyperprior } from "../../hyperprior.js";
import { metropolis } from "../../metropolis.js";
import { float64s, int32s, uint32s } from "../../pool.js";
import type { Random } from "../../random.js";
import { logRising } from "../../special.js";
import { drawTableCount, LEAST_SHARE } from "../discrete/prior.js";
import { sumLogRising } from "../discrete/statistics.js";
import type { ChoicePrior } from "./component.js";

/** A cell is a context and an option, at [context × options + option]. */
export interface Choice {
  options: number;
  cellCount: number;
  /** By cell, repeating. It is 0 for the options that pad the last run. */
  centre: Float64Array;
  /** At [cell × groups + group]. */
  counts: Uint32Array;
}

/** Wide, since a link may be anything from a law to a habit of single groups. */
export const CHOICE_CONCENTRATION: Hyperprior = { family: "logNormal", median: 8, logDeviation: 3 };

/** Groups may differ much under one state of a parent, and hardly under another. */
export const CONTEXT_DEVIATION = 1.2;

/** The counts that are not 0, which in a large table are few. */
interface Occupied {
  counts: Uint32Array;
  /** A cell's counts lie from its start to the next cell's. */
  starts: Int32Array;
  /** Of each context in each group. */
  totals: Uint32Array;
}

export function occupiedOf({ options, cellCount, counts }: Choice): Occupied {
  const groupCount = counts.length / cellCount;
  const starts = int32s(cellCount + 1);
  const totals = uint32s(counts.length / options);
  let length = 0;
  for (let at = 0; at < counts.length; at++) if (counts[at] > 0) length++;
  const kept = uint32s(length);
  for (let cell = 0, at = 0, end = 0; cell < cellCount; cell++) {
    const first = Math.floor(cell / options) * groupCount;
    for (let group = 0; group < groupCount; group++, at++) {
      if (counts[at] > 0) totals[first + group] += kept[end++] = counts[at];
    }
    starts[cell + 1] = end;
  }
  return { counts: kept, starts, totals };
}

/** By context. */
export function concentrationsOf({ options }: Choice, { alphas }: ChoicePrior): Float64Array {
  const totals = float64s(alphas.length / options);
  for (let cell = 0; cell < alphas.length; cell++)
    totals[Math.floor(cell / options)] += alphas[cell];
  return totals;
}

/** log p(one context's counts), where its alphas are `factor` × `weights`. */
function contextEvidence(
  { options, cellCount }: Choice,
  { counts, starts, totals }: Occupied,
  context: number,
  weights: Float64Array,
  factor: number,
): number {
  const first = context * options;
  if (starts[first] === starts[first + options]) return 0;
  let [score, concentration] = [0, 0];
  for (let cell = first; cell < first + options; cell++) {
    concentration += factor * weights[cell];
    if (starts[cell] < starts[cell + 1])
      score += sumLogRising(factor * weights[cell], counts, starts[cell], starts[cell + 1]);
  }
  const groupCount = (totals.length * options) / cellCount;
  return (
    score - sumLogRising(concentration, totals, context * groupCount, (context + 1) * groupCount)
  );
}

function evidence(
  choice: Choice,
  occupied: Occupied,
  weights: Float64Array,
  factor: number,
): number {
  let score = 0;
  for (let context = 0; context < choice.cellCount / choice.options; context++)
    score += contextEvidence(choice, occupied, context, weights, factor);
  return score;
}

export function choiceLogMarginal(choice: Choice, prior: ChoicePrior): number {
  return evidence(choice, occupiedOf(choice), prior.alphas, 1);
}

/** log p(whole counts by cell), with each context's shares integrated out. */
function sharesEvidence({ options, centre }: Choice, byCell: Float64Array, gamma: number): number {
  let score = 0;
  for (let first = 0; first < byCell.length; first += options) {
    let total = 0;
    for (let cell = first; cell < first + options; cell++) {
      if (byCell[cell] === 0) continue;
      total += byCell[cell];
      score += logRising(gamma * centre[cell % centre.length], byCell[cell]);
    }
    if (total > 0) score -= logRising(gamma, total);
  }
  return score;
}

/** Scales each context's weights to sum to `total`, in place. */
export function scaleContexts(weights: Float64Array, options: number, total: number): Float64Array {
  for (let first = 0; first < weights.length; first += options) {
    let sum = 0;
    for (let cell = first; cell < first + options; cell++) sum += weights[cell];
    for (let cell = first; cell < first + options; cell++) weights[cell] *= total / sum;
  }
  return weights;
}

/** Gibbs on the shares through table counts, as for a dpd, and Metropolis on both concentrations. */
export function moveChoicePrior(choice: Choice, prior: ChoicePrior, random: Random): ChoicePrior {
  const { options, cellCount, centre } = choice;
  const occupied = occupiedOf(choice);
  const tables = float64s(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let at = occupied.starts[cell]; at < occupied.starts[cell + 1]; at++)
      tables[cell] += drawTableCount(prior.alphas[cell], occupied.counts[at], random);
  }
  const move = (
    x: number,
    hyperprior: Hyperprior,
    score: (x: number) => number,
    weight: number,
  ): number => metropolis({ x }, { x: hyperprior }, [["x"]], (at) => score(at.x), weight, random).x;
  const gamma = move(
    prior.gamma,
    CHOICE_CONCENTRATION,
    (x) => sharesEvidence(choice, tables, x),
    cellCount / options,
  );
  const alphas = tables.map((count, cell) => {
    const shape = gamma * centre[cell % centre.length] + count;
    return shape > 0 ? Math.max(random.gamma(shape), LEAST_SHARE) : 0;
  });
  scaleContexts(alphas, options, 1);
  const groupCount = choice.counts.length / cellCount;
  const around: Hyperprior = {
    family: "logNormal",
    median: prior.typical,
    logDeviation: CONTEXT_DEVIATION,
  };
  concentrationsOf(choice, prior).forEach((before, context) => {
    const score = (x: number): number => contextEvidence(choice, occupied, context, alphas, x);
    const after = move(before, around, score, groupCount / 4);
    for (let cell = context * options; cell < (context + 1) * options; cell++)
      alphas[cell] *= after;
  });
  // Moved alone, the typical concentration and the contexts' would hold each other back.
  const together = (x: number): number => evidence(choice, occupied, alphas, x / prior.typical);
  const typical = move(prior.typical, CHOICE_CONCENTRATION, together, groupCount);
  for (let cell = 0; cell < cellCount; cell++) alphas[cell] *= typical / prior.typical;
  const logs = concentrationsOf(choice, { ...prior, alphas }).map(Math.log);
  const spread = (x: number): number =>
    logs.reduce((score, log) => score - ((log - Math.log(x)) / CONTEXT_DEVIATION) ** 2 / 2, 0);
  return { alphas, gamma, typical: move(typical, CHOICE_CONCENTRATION, spread, logs.length) };
}

/** Climbs from 8, in steps of a factor of four. */
function bestConcentration(score: (x: number) => number): { at: number; score: number } {
  let best = { at: 8, score: score(8) };
  for (const factor of [4, 1 / 4]) {
    for (let at = 8 * factor; at > 0.02 && at < 1e4; at *= factor) {
      const next = score(at);
      if (!(next > best.score + 0.05)) break;
      best = { at, score: next };
    }
    if (best.at !== 8) break;
  }
  return best;
}

/**
 * About the best prior for these counts, and about their evidence with the shares integrated out:
 * that under the pooled shares, less what fitting those gains where all rows are in one group.
 */
export function fitChoice(choice: Choice): { prior: ChoicePrior; score: number } {
  const { options, cellCount, centre } = choice;
  const occupied = occupiedOf(choice);
  const pooled = float64s(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let at = occupied.starts[cell]; at < occupied.starts[cell + 1]; at++)
      pooled[cell] += occupied.counts[at];
  }
  const gamma = bestConcentration((x) => sharesEvidence(choice, pooled, x));
  const shares = pooled.map((count, cell) => count + gamma.at * centre[cell % centre.length]);
  scaleContexts(shares, options, 1);
  let optimism = -gamma.score;
  for (let cell = 0; cell < cellCount; cell++)
    if (pooled[cell] > 0) optimism += pooled[cell] * Math.log(shares[cell]);
  const best = bestConcentration((x) => evidence(choice, occupied, shares, x));
  return {
    prior: { alphas: scaleContexts(shares, options, best.at), gamma: gamma.at, typical: best.at },
    score: best.score - optimism,
  };
}
