import { sum } from "../common/numbers.js";
import type { Round } from "./annealing.js";
import type { ChainState } from "./state.js";
import type { Transition } from "./transitions.js";

/** A transition's place in a round. Without a share, it runs exactly once. */
export interface AgendaItem {
  transition: Transition;
  /** It runs while its work so far is under this share of that of the items which run once. */
  share?: number;
  /** The most runs in one round. */
  turns?: number;
  /** Its share in the round that takes in the last row. */
  lastRowShare?: number;
  /** Whether it keeps its share when the chain is over budget. */
  isEssential?: boolean;
}

/** Runs an agenda, a round at a time. */
export class Scheduler {
  /** By transition's name, since this object was made. */
  readonly microseconds: Record<string, number> = {};

  /** `spent` is the work of each item so far, which is all that a scheduler remembers. */
  constructor(
    private readonly state: ChainState,
    private readonly agenda: AgendaItem[],
    readonly spent = agenda.map(() => 0),
  ) {}

  run(round: Round): void {
    const { agenda, spent } = this;
    agenda.forEach((item, index) => {
      const { transition, turns = 1 } = item;
      if (transition.changesKinds && round.holdsKinds) return;
      if (!transition.keepsPosterior && round.phase !== "searching") return;
      const workLimit = this.workLimitOf(item, round);
      for (let turn = 0; turn < turns && spent[index] < workLimit; turn++)
        spent[index] += this.apply(transition, round);
    });
  }

  /** The work that an item may have done by the end of this round. */
  private workLimitOf({ share, lastRowShare, isEssential }: AgendaItem, round: Round): number {
    if (share === undefined) return Infinity;
    if (round.phase === "over budget" && !isEssential) return 0;
    const base = sum(this.spent.filter((_, index) => this.agenda[index].share === undefined));
    return base * (round.takesLastRow ? (lastRowShare ?? share) : share);
  }

  /** Runs a transition once, and returns its work. */
  private apply(transition: Transition, round: Round): number {
    const { state, microseconds } = this;
    const [work, time] = [state.meter.total, performance.now()];
    state.meter.turn(state.features.length);
    transition.run(state, round);
    microseconds[transition.name] ??= 0;
    microseconds[transition.name] += 1000 * (performance.now() - time);
    return state.meter.total - work;
  }
}
