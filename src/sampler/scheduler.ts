import { type Component, featureIdsOf } from "../model/sample.js";
import type { Scope, Slide } from "./annealing.js";
import { blockedColumns, gibbsColumns, placedComponents } from "./moves/columns-gibbs.js";
import { splitMergeColumns } from "./moves/columns-split-merge.js";
import { moveHyperparameters } from "./moves/hyperparameters.js";
import { blockedRows, redrawingPays, redrawRows } from "./moves/rows-blocked.js";
import { gibbsRows, slideWindow } from "./moves/rows-gibbs.js";
import { splitMergeRows } from "./moves/rows-split-merge.js";
import { type Move, MOVES, type Plan } from "./plan.js";
import { mergeKinds } from "./search/kinds/merge-kinds.js";
import { type RealSearch, reshape } from "./search/reals.js";
import type { ChainState } from "./state.js";

/** These choose by score, and so do not keep the posterior. */
const SEARCHES = ["shapes", "crossings"] as const;
type Activity = Move | (typeof SEARCHES)[number];

/** By default, each activity earns a share of collapsed Gibbs's work, and spends it in so many turns a round at the most. */
const ALLOWANCES: [activity: Activity, share: number, turns: number][] = [
  ["rows:blocked", 0.5, 8],
  ["rows:split-merge", 0.1, 8],
  ["hyperparameters", 0.3, 2],
  ["columns:gibbs", 0.3, 1],
  ["columns:split-merge", 0.1, 64],
  ["shapes", 0.15, 2],
  ["crossings", 0.15, 8],
];

/** A turn that gains this many nats is still climbing, not wandering, and earns this multiple of its cost. */
const CLIMBING = { gain: 50, reward: 10 };

/**
 * A short chain could choose its blocks once, on a third of the rows, and never earn another turn.
 * So when the last row is in, that search is let off a debt of up to this share of all the work.
 */
const FORGIVEN_DEBT = 0.1;

/** Blocks and warps are judged on this many rows at the most. */
const SHAPING_ROWS = 4000;
const SPLIT_MERGE_ATTEMPTS = 8;

/** For each activity: the work that it may still do, and the time that it has taken. */
export type Accounts = Record<Activity, { credit: number; microseconds: number }>;

export function openAccounts(): Accounts {
  const activities: Activity[] = [...MOVES, ...SEARCHES];
  return Object.fromEntries(
    activities.map((name) => [name, { credit: 0, microseconds: 0 }]),
  ) as Accounts;
}

/** One round of a chain: the window slides, and then the other moves have their turns. */
export class Round {
  constructor(
    private readonly state: ChainState,
    private readonly plan: Plan,
    private readonly accounts: Accounts,
    private readonly searches: Map<number, RealSearch>,
  ) {}

  run({ removals, growth }: Slide, scope: Scope): void {
    const { state, plan, accounts } = this;
    if (plan.focus) return this.runFocused(plan.focus);
    const start = state.work;
    const slide = (): void => this.charge("rows:gibbs", () => slideWindow(state, removals, growth));
    if (plan.moves) {
      if (growth > 0 && !plan.moves.includes("rows:gibbs"))
        this.charge("rows:gibbs", () => slideWindow(state, 0, growth));
      plan.moves.forEach((move, index, moves) =>
        move === "rows:gibbs" && moves.indexOf(move) === index ? slide() : this.make(move),
      );
    } else {
      slide();
    }
    const earned = state.work - start;
    const isLastRowIn = growth > 0 && state.rows.length === state.observations.counted;
    if (isLastRowIn && -accounts.shapes.credit < FORGIVEN_DEBT * state.work)
      accounts.shapes.credit = Math.max(accounts.shapes.credit, 0);
    for (const [activity, share, turns] of ALLOWANCES) {
      if (!this.isDue(activity, scope)) continue;
      const account = accounts[activity];
      // Credit that a move had no use for does not pile up.
      account.credit = Math.min(account.credit + share * earned, earned);
      for (let turn = 0; turn < turns && account.credit > 0; turn++) this.make(activity, true);
    }
  }

  private isDue(activity: Activity, scope: Scope): boolean {
    if (activity === "shapes") return scope === "searches" && this.searches.size > 0;
    if (this.plan.moves) return false;
    if (activity === "crossings") return scope === "searches";
    return scope !== "priors" || activity === "hyperparameters";
  }

  private charge(activity: Activity, action: () => void): void {
    const { state } = this;
    const [start, time] = [state.work, performance.now()];
    state.gain = 0;
    action();
    const account = this.accounts[activity];
    const work = state.work - start;
    account.credit += state.gain > CLIMBING.gain ? CLIMBING.reward * work : -work;
    account.microseconds += 1000 * (performance.now() - time);
  }

  /** `beside` says that collapsed Gibbs runs too. */
  private make(activity: Activity, beside = false): void {
    const { state } = this;
    const learnsKinds =
      (this.plan.kinds ?? "learned") === "learned" && state.rows.length >= state.kindsHeldUntil;
    if ((activity.startsWith("columns:") || activity === "crossings") && !learnsKinds) return;
    const actions: Record<Activity, () => void> = {
      "rows:gibbs": () => slideWindow(state, state.rows.length, 0),
      "rows:blocked": () => {
        for (const kind of state.kinds) {
          if (!beside) blockedRows(state, kind);
          else if (redrawingPays(state, kind)) redrawRows(state, kind);
        }
      },
      "rows:split-merge": () =>
        state.kinds.forEach((kind) => splitMergeRows(state, kind, SPLIT_MERGE_ATTEMPTS)),
      "columns:gibbs": () => gibbsColumns(state),
      "columns:blocked": () => blockedColumns(state),
      "columns:split-merge": () => splitMergeColumns(state),
      hyperparameters: () => moveHyperparameters(state),
      crossings: () => mergeKinds(state),
      shapes: () =>
        reshape(state, this.searches, {
          rows: state.rows.subarray(0, SHAPING_ROWS),
          bends: true,
          acrossKinds: learnsKinds,
          penalty: 0,
        }),
    };
    this.charge(activity, actions[activity]);
  }

  private runFocused({ rows = [], featureIds = [] }: NonNullable<Plan["focus"]>): void {
    const { state } = this;
    const [focusRows, focusFeatures] = [new Set(rows), new Set(featureIds)];
    const chosen = (component: Component): boolean =>
      featureIdsOf(component).some((id) => focusFeatures.has(id));
    if (rows.length > 0) {
      const positions = state.rows.filter((row) => focusRows.has(state.observations.rowAt(row)));
      this.charge("rows:gibbs", () =>
        state.kinds.forEach((kind) => gibbsRows(state, kind, positions)),
      );
    }
    if (featureIds.length > 0 && (this.plan.kinds ?? "learned") === "learned") {
      this.charge("columns:gibbs", () =>
        gibbsColumns(
          state,
          placedComponents(state).filter(({ component }) => chosen(component)),
        ),
      );
    }
    this.charge("hyperparameters", () => moveHyperparameters(state, chosen));
    state.work += 1000;
  }
}
