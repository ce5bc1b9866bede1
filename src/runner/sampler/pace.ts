import { rowCost } from "./cost.js";
import type { Budget, Schedule } from "./plan.js";
import type { ChainState } from "./state.js";

const X = (name: string, fallback: number): number => Number(process.env[name] ?? fallback);
/** The share of a budget by which every row is assigned. The rest goes to full sweeps. */
const ANNEALING_SHARE = X("XANNEAL", 0.8);
const FIRST_ROWS = 4;

/** What a chain has used, which is all that its pace depends on. */
export interface Usage {
  rounds: number;
  seconds: number;
  /** Under a schedule: the fraction of a row that the window is owed. */
  owed: number;
}

function extraPassesAt(
  { extraPasses, smallDataSize, bigDataSize }: Schedule,
  rows: number,
): number {
  if (rows <= smallDataSize) return extraPasses;
  if (rows >= bigDataSize) return 0;
  return (extraPasses * Math.log(bigDataSize / rows)) / Math.log(bigDataSize / smallDataSize);
}

/** The share of the budget that is spent, or needed to take in the remaining rows. */
export function progressOf(
  state: ChainState,
  budget: Budget,
  usage: Usage,
  annealed: boolean,
): number {
  const total = state.observations.counted;
  if (total === 0 || state.kinds.length === 0) return 1;
  if ("schedule" in budget)
    return annealed
      ? state.rows.length / total
      : Math.min(1, usage.rounds / budget.schedule.extraPasses || 0) ||
          Number(budget.schedule.extraPasses === 0);
  const reserved =
    (total - state.rows.length) * state.kinds.reduce((sum, kind) => sum + rowCost(kind), 0);
  if ("work" in budget) return Math.min(1, (state.work + reserved) / budget.work);
  // Early rounds are slow while the code warms up, so they say little of the time that work takes.
  const secondsPerWork = Math.min(usage.seconds / (state.work || 1), 4e-9);
  return Math.min(1, (usage.seconds + reserved * secondsPerWork) / budget.seconds);
}

/** How the window moves in the next round. It at most doubles, so that priors and kinds keep up. */
export function nextSlide(
  state: ChainState,
  budget: Budget,
  usage: Usage,
  progress: number,
): { removals: number; growth: number } {
  const size = state.rows.length;
  const waiting = state.observations.counted - size;
  if (size === 0) return { removals: 0, growth: Math.min(waiting, FIRST_ROWS) };
  if ("schedule" in budget) {
    const passes = extraPassesAt(budget.schedule, size);
    usage.owed += size / Math.max(passes, 1);
    const growth = Math.min(Math.floor(usage.owed), waiting);
    usage.owed -= Math.floor(usage.owed);
    return { removals: waiting === 0 ? size : Math.round(size * Math.min(passes, 1)), growth };
  }
  const target = Math.ceil(
    state.observations.counted * Math.min(1, progress / ANNEALING_SHARE) ** X("XCURVE", 1),
  );
  // However short the budget, small windows are cheap, and they are where kinds are found.
  const limit = Math.ceil(size * (size < 2000 ? 0.15 : progress < 1 ? 0.5 : 1));
  const growth = Math.max(0, Math.min(target - size, limit, waiting));
  return { removals: size >= 2000 && progress >= 1 ? 0 : size, growth };
}
