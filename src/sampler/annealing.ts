// Subsample annealing (Obermeyer, Glidden and Jonas, 2014): a window slides round the shuffled rows,
// and grows until it holds them all.
import { sum } from "../common/numbers.js";
import { rowCost, weightedCellsOf } from "./cost.js";
import type { Budget, Plan, Schedule } from "./plan.js";
import type { ChainState } from "./state.js";
import { TUNING } from "./tuning.js";

/** What the scheduler is told of the next round. */
export interface Round {
  /** The window drops this many of its oldest rows, and takes in as many and `growth` more. */
  removals: number;
  growth: number;
  takesLastRow: boolean;
  /** Searches run only while "searching". A chain is "over budget" when its budget is gone and rows still wait. */
  phase: "searching" | "sampling" | "over budget";
  /** Whether every feature must stay in its kind. */
  holdsKinds: boolean;
}

/** All that an `Annealer` remembers. */
export interface AnnealingRecord {
  rounds: number;
  seconds: number;
  /** Under a schedule: the fraction of a row that the window is yet to grow by. */
  carry: number;
  /** The rows that were assigned at the start. */
  firstSize: number;
  /** The share of the budget that was gone by the first round. */
  firstShare?: number;
  /** No feature changes kind before this many rows are assigned: fewer would only undo a good guess. */
  kindsHeldUntil: number;
}

/** The record of a chain whose start took these seconds. */
export function firstRecord(state: ChainState, seconds: number): AnnealingRecord {
  const firstSize = state.rows.length;
  const isGuessed = firstSize === 0 && state.kinds.length > 1;
  const kindsHeldUntil = isGuessed ? TUNING.start.heldShare * state.dependence.rowCount : 0;
  return { rounds: 0, seconds, carry: 0, firstSize, kindsHeldUntil };
}

function extraPassesAt(
  { extraPasses, smallDataSize, bigDataSize }: Schedule,
  rows: number,
): number {
  if (rows <= smallDataSize) return extraPasses;
  if (rows >= bigDataSize) return 0;
  return (extraPasses * Math.log(bigDataSize / rows)) / Math.log(bigDataSize / smallDataSize);
}

/** About how much work a budget allows. */
export function workOf(budget: Budget): number {
  if ("work" in budget) return budget.work;
  return "seconds" in budget ? budget.seconds / TUNING.effort.secondsPerWork : Infinity;
}

/** Spreads a budget over a chain's rounds. */
export class Annealer {
  /** Groups and kinds are found in windows up to this size, so these are never hurried. */
  private readonly smallWindow: number;

  constructor(
    private readonly state: ChainState,
    private readonly plan: Pick<Plan, "budget" | "kinds">,
    readonly record: AnnealingRecord,
  ) {
    const { leastRows, mostRows, cells, workPerCell } = TUNING.annealing.smallWindow;
    const rows =
      Math.min(cells, workOf(plan.budget) / workPerCell) / weightedCellsOf(state.features);
    this.smallWindow = Math.min(Math.max(rows, leastRows), mostRows);
    record.firstShare ??= Math.min(this.share(false), 0.99);
  }

  /** The share of the budget that is gone, 0 to 1. */
  get progress(): number {
    return Math.min(1, this.share(true));
  }

  get finished(): boolean {
    return this.state.rows.length >= this.state.observations.counted && this.progress >= 1;
  }

  nextRound(): Round {
    const { removals, growth } = this.nextSlide();
    const size = this.state.rows.length + growth;
    const { kinds = "learned" } = this.plan;
    return {
      removals,
      growth,
      takesLastRow: growth > 0 && size === this.state.observations.counted,
      phase: this.phase,
      holdsKinds: kinds !== "learned" || size < this.record.kindsHeldUntil,
    };
  }

  private get phase(): Round["phase"] {
    const { progress } = this;
    const { rows, share, until } = TUNING.annealing.searching;
    const [size, total] = [this.state.rows.length, this.state.observations.counted];
    const isSmall = size < Math.min(total, this.smallWindow);
    if (progress >= 1 && size < total && !isSmall) return "over budget";
    const hasRows = size >= Math.min(rows, share * total);
    return hasRows && (progress < until || isSmall) ? "searching" : "sampling";
  }

  /** The window at most doubles in a round. */
  private nextSlide(): Pick<Round, "removals" | "growth"> {
    const { record, progress } = this;
    const { budget } = this.plan;
    const { firstSize, firstShare = 0 } = record;
    const { firstRows, share, growth, growthOverBudget } = TUNING.annealing;
    const total = this.state.observations.counted;
    const size = this.state.rows.length;
    const waiting = total - size;
    if (size === 0) return { removals: 0, growth: Math.min(waiting, firstRows) };
    if ("schedule" in budget) {
      const passes = this.isLate ? 0 : extraPassesAt(budget.schedule, size);
      record.carry += size / Math.max(passes, 1);
      const added = Math.min(Math.floor(record.carry), waiting);
      record.carry %= 1;
      const removals = waiting === 0 ? size : Math.round(size * Math.min(passes, 1));
      return { removals, growth: added };
    }
    if (progress >= 1 && size >= this.smallWindow)
      return { removals: 0, growth: Math.min(size, waiting) };
    const annealed = (progress - firstShare) / (1 - firstShare) / share;
    const target = Math.ceil(firstSize + (total - firstSize) * Math.min(1, annealed));
    const limit = Math.ceil(size * (progress < 1 ? growth : growthOverBudget));
    return { removals: size, growth: Math.max(0, Math.min(target - size, limit, waiting)) };
  }

  private get isLate(): boolean {
    const { budget } = this.plan;
    return "schedule" in budget && this.record.seconds > (budget.timeout ?? Infinity);
  }

  /** The share spent; with `reserve`, and what it will take to place the rows that are still out. */
  private share(reserve: boolean): number {
    const { rows, kinds, meter, observations } = this.state;
    const { rounds, seconds, firstSize } = this.record;
    const { budget } = this.plan;
    const total = observations.counted;
    if (total === 0 || kinds.length === 0) return 1;
    if ("schedule" in budget) {
      const { extraPasses } = budget.schedule;
      if (firstSize < total) return rows.length / total;
      return extraPasses > 0 && !this.isLate ? rounds / extraPasses : 1;
    }
    const perRow = sum(kinds.map((kind) => rowCost(kind.components, kind.groupSizes.length)));
    const reserved = reserve ? (total - rows.length) * perRow : 0;
    if ("work" in budget) return (meter.total + reserved) / budget.work;
    // Early rounds are slow while the code warms up, so they say little of the time that work takes.
    const secondsPerWork = Math.min(seconds / (meter.total || 1), 2 * TUNING.effort.secondsPerWork);
    return (seconds + reserved * secondsPerWork) / budget.seconds;
  }
}
