import { rowCost, weightedCellsOf } from "./cost.js";
import type { Budget, Schedule } from "./plan.js";
import type { ChainState } from "./state.js";

/** The share of the budget by which the rows are all assigned. The rest goes to full sweeps. */
const ANNEALING_SHARE = 0.75;
const SECONDS_PER_WORK = 1.2e-9;
const FIRST_ROWS = 4;
/** Groups and kinds are found in small windows, so these get every move even when the budget is spent. */
const CHEAP = { least: 200, most: 1200, cells: 1e5, workPerCell: 800 };

/** The searches run once the window has these rows, or this share of them, and until this progress. */
const SEARCHING = { rows: 500, share: 0.3, until: 0.8 };

/** What the scheduler is told of the next round. */
export interface Round {
  /** The window drops this many of its oldest rows, and takes in as many and `growth` more. */
  removals: number;
  growth: number;
  /** Searches run only while "searching". A chain is "overdue" when its budget is gone and rows still wait. */
  phase: "searching" | "sampling" | "overdue";
  /** Whether every feature must stay in its kind. */
  holdsKinds: boolean;
}

/** What a chain has used, which is all that its pace depends on. */
export interface Usage {
  rounds: number;
  seconds: number;
  /** Under a schedule: the fraction of a row that the window is owed. */
  owed: number;
  /** The rows that were assigned at the start. */
  firstSize: number;
  /** The share of the budget that was gone by the first round. */
  firstShare?: number;
}

type Slide = Pick<Round, "removals" | "growth">;

function extraPassesAt(
  { extraPasses, smallDataSize, bigDataSize }: Schedule,
  rows: number,
): number {
  if (rows <= smallDataSize) return extraPasses;
  if (rows >= bigDataSize) return 0;
  return (extraPasses * Math.log(bigDataSize / rows)) / Math.log(bigDataSize / smallDataSize);
}

export function freshUsage(seconds: number, firstSize: number): Usage {
  return { rounds: 0, seconds, owed: 0, firstSize };
}

/** About how much work a budget allows. */
export function workOf(budget: Budget): number {
  if ("work" in budget) return budget.work;
  return "seconds" in budget ? budget.seconds / SECONDS_PER_WORK : Infinity;
}

/** Spreads a budget over a chain's rounds. */
export class Pace {
  private readonly cheapRows: number;

  constructor(
    private readonly state: ChainState,
    private readonly budget: Budget,
    private readonly usage: Usage,
  ) {
    const cells = Math.min(CHEAP.cells, workOf(budget) / CHEAP.workPerCell);
    const rows = cells / weightedCellsOf(state.features);
    this.cheapRows = Math.min(Math.max(rows, CHEAP.least), CHEAP.most);
    usage.firstShare ??= Math.min(this.share(false), 0.99);
  }

  /** The share of the budget that is gone, 0 to 1. */
  get progress(): number {
    return Math.min(1, this.share(true));
  }

  get finished(): boolean {
    return this.state.rows.length >= this.state.observations.counted && this.progress >= 1;
  }

  nextRound(holdsKinds: boolean): Round {
    return { ...this.nextSlide(), phase: this.phase, holdsKinds };
  }

  private get phase(): Round["phase"] {
    const { progress } = this;
    const [size, total] = [this.state.rows.length, this.state.observations.counted];
    const isCheap = size < Math.min(total, this.cheapRows);
    if (progress >= 1 && size < total && !isCheap) return "overdue";
    const hasRows = size >= Math.min(SEARCHING.rows, SEARCHING.share * total);
    return hasRows && (progress < SEARCHING.until || isCheap) ? "searching" : "sampling";
  }

  /** How the window moves in the next round. It at most doubles, so that priors and kinds keep up. */
  private nextSlide(): Slide {
    const { budget, usage, progress } = this;
    const { firstSize: first, firstShare = 0 } = usage;
    const last = this.state.observations.counted;
    const size = this.state.rows.length;
    const waiting = last - size;
    if (size === 0) return { removals: 0, growth: Math.min(waiting, FIRST_ROWS) };
    if ("schedule" in budget) {
      const passes = this.isLate ? 0 : extraPassesAt(budget.schedule, size);
      usage.owed += size / Math.max(passes, 1);
      const growth = Math.min(Math.floor(usage.owed), waiting);
      usage.owed %= 1;
      return { removals: waiting === 0 ? size : Math.round(size * Math.min(passes, 1)), growth };
    }
    const annealed = (progress - firstShare) / (1 - firstShare) / ANNEALING_SHARE;
    const target = Math.ceil(first + (last - first) * Math.min(1, annealed));
    const hurried = progress >= 1;
    const limit = Math.ceil(size * (!hurried ? 0.3 : size < this.cheapRows ? 0.5 : 1));
    return {
      removals: hurried && size >= this.cheapRows ? 0 : size,
      growth: Math.max(0, Math.min(target - size, limit, waiting)),
    };
  }

  private get isLate(): boolean {
    return "schedule" in this.budget && this.usage.seconds > (this.budget.timeout ?? Infinity);
  }

  /** The share spent; with `reserve`, and what it will take to place the rows that are still out. */
  private share(reserve: boolean): number {
    const { state, budget, usage } = this;
    const total = state.observations.counted;
    if (total === 0 || state.kinds.length === 0) return 1;
    if ("schedule" in budget) {
      const { extraPasses } = budget.schedule;
      if (usage.firstSize < total) return state.rows.length / total;
      return extraPasses > 0 && !this.isLate ? usage.rounds / extraPasses : 1;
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
