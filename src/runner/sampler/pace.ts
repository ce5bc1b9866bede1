import { rowCost, weightedCellsOf } from "./cost.js";
import type { Budget, Schedule } from "./plan.js";
import type { ChainState } from "./state.js";

/** The share of a stage by which its rows are all assigned. The rest goes to full sweeps. */
const ANNEALING_SHARE = 0.75;
/** Each heat of the race anneals to this many rows, within a share of the budget and a limit on work. */
const HEAT = { rows: 2000, share: 0.1, workPerCell: 12_000 };
/** A heat with less work than this is a matter of luck, so in a small budget it takes up to this share. */
const SHORT_HEAT = { work: 1e7, share: 0.2 };
const SECONDS_PER_WORK = 1.5e-9;
const FIRST_ROWS = 4;

/** A stretch of the budget, over which the window grows evenly from one size to another. */
interface Stage {
  isHeat: boolean;
  shares: [from: number, to: number];
  sizes: [from: number, to: number];
}

/** What a chain has used, which is all that its pace depends on. */
export interface Usage {
  rounds: number;
  seconds: number;
  /** Under a schedule: the fraction of a row that the window is owed. */
  owed: number;
  stage: Stage;
}

export interface Slide {
  removals: number;
  growth: number;
}

function extraPassesAt(
  { extraPasses, smallDataSize, bigDataSize }: Schedule,
  rows: number,
): number {
  if (rows <= smallDataSize) return extraPasses;
  if (rows >= bigDataSize) return 0;
  return (extraPasses * Math.log(bigDataSize / rows)) / Math.log(bigDataSize / smallDataSize);
}

export function freshUsage(seconds: number): Usage {
  return { rounds: 0, seconds, owed: 0, stage: { isHeat: false, shares: [0, 1], sizes: [0, 0] } };
}

/** Spreads a budget over a chain's rounds. */
export class Pace {
  constructor(
    private readonly state: ChainState,
    private readonly budget: Budget,
    private readonly usage: Usage,
  ) {}

  beginStage(isHeat: boolean): void {
    const { rows, observations, features } = this.state;
    const from = Math.min(this.share(false), 0.99);
    const goal = isHeat ? Math.min(HEAT.rows, observations.counted) : observations.counted;
    const { budget } = this;
    const work =
      "work" in budget
        ? budget.work
        : "seconds" in budget
          ? budget.seconds / SECONDS_PER_WORK
          : Infinity;
    const usual = Math.max(HEAT.share, Math.min(SHORT_HEAT.share, SHORT_HEAT.work / work));
    const share = Math.min(usual, (HEAT.workPerCell * goal * weightedCellsOf(features)) / work);
    this.usage.stage = {
      isHeat,
      shares: [from, isHeat ? from + share : 1],
      sizes: [rows.length, goal],
    };
  }

  /** The share of the whole budget that is gone, 0 to 1. */
  get progress(): number {
    return Math.min(1, this.share(!this.usage.stage.isHeat));
  }

  /** The same for the current stage. */
  get stageProgress(): number {
    const { isHeat, shares } = this.usage.stage;
    return Math.min(1, (this.share(!isHeat) - shares[0]) / (shares[1] - shares[0]));
  }

  get stageFinished(): boolean {
    return this.state.rows.length >= this.usage.stage.sizes[1] && this.stageProgress >= 1;
  }

  /** How the window moves in the next round. It at most doubles, so that priors and kinds keep up. */
  nextSlide(): Slide {
    const { budget, usage, stageProgress } = this;
    const [first, last] = usage.stage.sizes;
    const size = this.state.rows.length;
    const waiting = last - size;
    if (size === 0) return { removals: 0, growth: Math.min(waiting, FIRST_ROWS) };
    if ("schedule" in budget) {
      const passes = extraPassesAt(budget.schedule, size);
      usage.owed += size / Math.max(passes, 1);
      const growth = Math.min(Math.floor(usage.owed), waiting);
      usage.owed %= 1;
      return { removals: waiting === 0 ? size : Math.round(size * Math.min(passes, 1)), growth };
    }
    const target = Math.ceil(first + (last - first) * Math.min(1, stageProgress / ANNEALING_SHARE));
    // However short the budget, small windows are cheap, and they are where groups and kinds are found.
    const hurried = stageProgress >= 1;
    const limit = Math.ceil(size * (!hurried ? 0.3 : size < HEAT.rows ? 0.5 : 1));
    return {
      removals: hurried && size >= HEAT.rows ? 0 : size,
      growth: Math.max(0, Math.min(target - size, limit, waiting)),
    };
  }

  /** The share spent; with `reserve`, and what it will take to place the rows that are still out. */
  private share(reserve: boolean): number {
    const { state, budget, usage } = this;
    const total = state.observations.counted;
    if (total === 0 || state.kinds.length === 0) return 1;
    if ("schedule" in budget) {
      const { extraPasses } = budget.schedule;
      if (usage.stage.sizes[0] < total) return state.rows.length / total;
      return extraPasses > 0 ? usage.rounds / extraPasses : 1;
    }
    const reserved = reserve
      ? (total - state.rows.length) * state.kinds.reduce((sum, kind) => sum + rowCost(kind), 0)
      : 0;
    if ("work" in budget) return (state.work + reserved) / budget.work;
    // Early rounds are slow while the code warms up, so they say little of the time that work takes.
    const secondsPerWork = Math.min(usage.seconds / (state.work || 1), 2 * SECONDS_PER_WORK);
    return (usage.seconds + reserved * secondsPerWork) / budget.seconds;
  }
}
