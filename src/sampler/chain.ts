import { Random } from "../model/random.js";
import { type AssignedSample, featureIdsOf } from "../model/sample.js";
import { agendaOf } from "./agenda.js";
import { Annealer, type AnnealingRecord, firstRecord, workOf } from "./annealing.js";
import { surveyFeatures } from "./first-priors.js";
import { drawCopies, Observations } from "./observations.js";
import type { ChainStatus, Plan, Problem } from "./plan.js";
import { resultOf } from "./result.js";
import { Scheduler } from "./scheduler.js";
import { StateScorer } from "./score.js";
import { restore, type Snapshot, snapshotOf } from "./snapshot.js";
import { adoptSample } from "./start/adopt.js";
import { firstWarps } from "./start/first-warps.js";
import { initialisationOf, initialise } from "./start/initialise.js";
import { ChainState, type LiveKind } from "./state.js";
import { bundlesOf } from "./ties.js";

/** Raise this whenever a `ChainCheckpoint` changes its shape or its meaning. */
export const CHECKPOINT_LAYOUT = 4;

/** All that a chain needs to go on, as plain data. */
export interface ChainCheckpoint {
  snapshot: Snapshot;
  annealing: AnnealingRecord;
  spent: number[];
  copies: Int32Array | undefined;
}

const STREAMS = { copies: 0, order: 1, moves: 2 };

const secondsSince = (time: number): number => (performance.now() - time) / 1000;

function stateOf(problem: Problem, { seed, sampleIndex }: Plan, copies?: Int32Array): ChainState {
  const stream = (name: keyof typeof STREAMS): Random =>
    new Random(seed, sampleIndex, STREAMS[name]);
  const observations = new Observations(
    problem.table,
    copies ?? drawCopies(problem.table, stream("copies")),
    stream("order"),
  );
  return new ChainState(problem, observations, stream("moves"));
}

/** One Markov chain, which ends in one sample. It does no I/O, and is driven a round at a time. */
export class Chain {
  private readonly scheduler: Scheduler;
  private readonly scorer: StateScorer;
  private readonly annealer: Annealer;
  private readonly kindChanges = { totalCount: 0, changeCount: 0, birthCount: 0, deathCount: 0 };

  private constructor(
    private readonly state: ChainState,
    plan: Plan,
    annealing: AnnealingRecord,
    spent?: number[],
  ) {
    this.scheduler = new Scheduler(state, agendaOf(plan), spent);
    this.scorer = new StateScorer(state);
    this.annealer = new Annealer(state, plan, annealing);
  }

  static start(problem: Problem, plan: Plan): Chain {
    const startTime = performance.now();
    const state = stateOf(problem, plan);
    firstWarps(state, surveyFeatures(state), plan.independent ?? false, workOf(plan.budget));
    initialise(state, plan);
    return new Chain(state, plan, firstRecord(state, secondsSince(startTime)));
  }

  /** Continues a sample, whose blocks, warps and trees stay as they are unless they are outdated. */
  static from(problem: Problem, plan: Plan, start: AssignedSample): Chain {
    const startTime = performance.now();
    const state = stateOf(problem, plan, start.assignments.copies);
    // The draws must not repeat those that made the sample.
    const sizes = start.sample.kinds.flatMap(({ clustering }) =>
      Math.floor(clustering.alpha * 2 ** 24),
    );
    state.random.state.set(
      new Random(plan.seed, plan.sampleIndex, state.random.uint32(), ...sizes).state,
    );
    adoptSample(state, start, plan);
    if (plan.kinds === "flat" && state.kinds.length > 1) {
      state.kinds = [
        { ...state.kinds[0], components: state.kinds.flatMap(({ components }) => components) },
      ];
      state.retally(state.kinds[0]);
    }
    // A column in focus moves by itself.
    if (!plan.independent && !plan.focus)
      state.bundles = bundlesOf(state, initialisationOf(plan.sampleIndex).ties, state.kinds);
    return new Chain(state, plan, firstRecord(state, secondsSince(startTime)));
  }

  /** Goes on exactly as the chain that wrote the checkpoint would have, given its problem and plan. */
  static resume(problem: Problem, plan: Plan, saved: ChainCheckpoint): Chain {
    const state = stateOf(problem, plan, saved.copies);
    surveyFeatures(state);
    restore(state, saved.snapshot);
    return new Chain(state, plan, saved.annealing, saved.spent);
  }

  get progress(): number {
    return this.annealer.progress;
  }

  get finished(): boolean {
    return this.state.kinds.length === 0 || this.annealer.finished;
  }

  step(): void {
    const startTime = performance.now();
    const { annealer, scheduler } = this;
    this.countingKindChanges(() => scheduler.run(annealer.nextRound()));
    annealer.record.rounds++;
    annealer.record.seconds += secondsSince(startTime);
  }

  status(): ChainStatus {
    const { state } = this;
    return {
      round: this.annealer.record.rounds,
      progress: this.progress,
      assignedRows: state.rows.length,
      totalRows: state.observations.counted,
      score: this.scorer.score(),
      topology: state.topology,
      kinds: state.kinds.map(({ clustering, components, groupSizes }) => ({
        ...clustering,
        featureCount: components.flatMap(featureIdsOf).length,
        groupCount: groupSizes.length,
      })),
      kindChanges: { ...this.kindChanges },
      microseconds: { ...this.scheduler.microseconds },
    };
  }

  /** It shares the chain's arrays, so serialise or clone it before the next step. */
  checkpoint(): ChainCheckpoint {
    const { state, annealer, scheduler } = this;
    const { copies } = state.observations;
    return {
      snapshot: snapshotOf(state),
      annealing: annealer.record,
      spent: scheduler.spent,
      copies,
    };
  }

  result(): AssignedSample {
    return resultOf(this.state);
  }

  private countingKindChanges(round: () => void): void {
    const { state, kindChanges } = this;
    const kindOfEach = (): LiveKind[] => {
      const kinds = new Array<LiveKind>(state.features.length);
      for (const kind of state.kinds)
        for (const id of kind.components.flatMap(featureIdsOf)) kinds[id] = kind;
      return kinds;
    };
    const [before, kindCount] = [kindOfEach(), state.kinds.length];
    round();
    kindChanges.totalCount += before.length;
    kindChanges.changeCount += kindOfEach().filter((kind, id) => kind !== before[id]).length;
    kindChanges.birthCount += Math.max(state.kinds.length - kindCount, 0);
    kindChanges.deathCount += Math.max(kindCount - state.kinds.length, 0);
  }
}
