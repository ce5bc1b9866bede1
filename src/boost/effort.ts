// Work is counted in units of about a nanosecond, as the sampler's is, so no result depends on the clock.
import type { Feature } from "../model/feature.js";
import { defaultEffort } from "../sampler/defaults.js";

/** The default allowance is this, and this many times the sampler's. Most columns stop short of theirs. */
const [BASE_WORK, SAMPLER_SHARE] = [7e8, 0.75];
/** With less than this for each column, trees would not be worth their start. */
const LEAST_COLUMN_WORK = 2.5e7;
/** What a row costs in enough rounds of one shape of tree. */
const WORK_PER_ROW = 40_000;
const [LEAST_ROW_LIMIT, MOST_ROWS, MOST_CELLS] = [1000, 300_000, 2e7];
/** Bounds the memory for a score of each class in each row. */
const MOST_SCORES = 2.4e6;
/** More rows would not place a weight better. */
const [MOST_SCORED_ROWS, MOST_DRAWN_ROWS] = [3000, 400];

/** How one column's allowance is spent. */
export interface BoostPlan {
  seed: number;
  /** For each column. */
  work: number;
  /** The most rows that are learned from. */
  rowCount: number;
  /** Of those: for how many the mixture scores a class, and for how many it draws a number. */
  scoredRows: number;
  drawnRows: number;
  /** What those take of the work, in a column that has classes and in one that has numbers. */
  scoreWork: number;
  drawWork: number;
  foldCount: number;
  mostInputs: number;
  mostClasses: number;
}

/** For all the columns together. */
export function defaultBoostWork(features: Feature[], rowCount: number): number {
  const { samples, work } = defaultEffort(features, rowCount);
  return BASE_WORK + SAMPLER_SHARE * samples * work;
}

/** Undefined where the work is too little for so many columns. */
export function planBoost(
  totalWork: number,
  seed: number,
  size: { columns: number; features: number; rows: number; samples: number },
): BoostPlan | undefined {
  const { columns, features, samples } = size;
  const work = Math.round(totalWork / columns);
  if (work < LEAST_COLUMN_WORK) return undefined;
  const limit = Math.min(work / WORK_PER_ROW, MOST_ROWS, MOST_CELLS / features);
  const rowCount = Math.min(size.rows, Math.round(Math.max(limit, LEAST_ROW_LIMIT)));
  // Taking a row out of its groups is done once for all the columns that are scored.
  const perRow = samples * (15_000 + 1500 * features);
  const [perScore, perDraw] = [samples * 8000 + perRow / columns, samples * 50_000 + 1.5 * perRow];
  const affordable = (share: number, cost: number, most: number): number =>
    Math.min(Math.floor((share * work) / cost), most, rowCount);
  const scoredRows = affordable(0.13, perScore, MOST_SCORED_ROWS);
  const drawnRows = affordable(0.17, perDraw, MOST_DRAWN_ROWS);
  const scoreWork = scoredRows * perScore;
  const perRowWork = (work - scoreWork) / rowCount;
  return {
    seed,
    work,
    rowCount,
    scoredRows,
    drawnRows,
    scoreWork,
    drawWork: drawnRows * perDraw,
    foldCount: perRowWork < 0.6 * WORK_PER_ROW ? 3 : 5,
    mostInputs: Math.round(Math.min(Math.max(perRowWork / 4000, 20), 200)),
    mostClasses: Math.round(Math.min(Math.max(perRowWork / 4000, 8), 64, MOST_SCORES / rowCount)),
  };
}
