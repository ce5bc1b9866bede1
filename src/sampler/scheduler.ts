import type { Round } from "./annealing.js";
import type { ChainState } from "./state.js";
import type { Transition } from "./transitions.js";

/** A transition's place in a round. Without a share, it runs once. */
export interface AgendaItem {
  transition: Transition;
  /** The work that it may do, as a share of that of the items which run once. */
  share?: number;
  /** The most runs in one round. */
  turns?: number;
  /** Whether it keeps its share when the budget is gone and rows are still waiting. */
  isEssential?: boolean;
}

/** Runs an agenda, a round at a time. */
export class Scheduler {
  /** By transition's name, since this object was made. */
  readonly microseconds: Record<string, number> = {};

  /** `balances` holds, by item, the work that it may still do. */
  constructor(
    private readonly state: ChainState,
    private readonly agenda: AgendaItem[],
    readonly balances = agenda.map(() => 0),
  ) {}

  run(round: Round): void {
    const { state, balances } = this;
    let base = 0;
    this.agenda.forEach((item, index) => {
      const { transition, share, turns = 1 } = item;
      const now = {
        ...round,
        holdsKinds: round.holdsKinds || state.rows.length < state.kindsHeldUntil,
      };
      if (share === undefined) return void (base += this.apply(transition, now));
      const isLastRowIn = round.growth > 0 && state.rows.length === state.observations.counted;
      if (transition.name === "search:reals" && isLastRowIn && -balances[index] < 0.1 * this.work)
        balances[index] = Math.max(balances[index], 0);
      if (!transition.keepsPosterior && round.phase !== "searching") return;
      if (round.phase === "overdue" && !item.isEssential) return;
      balances[index] = Math.min(balances[index] + share * base, base);
      for (let turn = 0; turn < turns && balances[index] > 0; turn++) {
        const work = this.apply(transition, now);
        balances[index] += state.gain > 50 ? 10 * work : -work;
      }
    });
  }

  private work = 0;

  /** Returns the work done. */
  private apply(transition: Transition, round: Round): number {
    const { state, microseconds } = this;
    state.gain = 0;
    if (transition.changesKinds && round.holdsKinds) return 0;
    const [work, time] = [state.work, performance.now()];
    transition.run(state, round);
    microseconds[transition.name] ??= 0;
    microseconds[transition.name] += 1000 * (performance.now() - time);
    if (transition.name === "rows:gibbs") this.work = state.work;
    return state.work - work;
  }
}
