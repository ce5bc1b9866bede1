import { deserialize, serialize } from "node:v8";
import { Random } from "../model/random.js";
import { type AssignedSample, featureIdsOf } from "../model/sample.js";
import { freshUsage, Pace, type Usage, workOf } from "./annealing.js";
import { surveyFeatures } from "./first-priors.js";
import { drawCopies, Observations } from "./observations.js";
import { type ChainStatus, type Move, MOVES, type Plan, type Problem } from "./plan.js";
import { resultOf } from "./result.js";
import { type Accounts, openAccounts, Round } from "./scheduler.js";
import { scoreOf } from "./score.js";
import type { RealSearch } from "./search/reals.js";
import { restore, type Snapshot, snapshotOf } from "./snapshot.js";
import { adoptSample } from "./start/adopt.js";
import { firstWarps } from "./start/first-warps.js";
import { initialise } from "./start/initialise.js";
import { ChainState, type LiveKind } from "./state.js";

/** What a chain remembers beside its state. */
interface Course {
  usage: Usage;
  accounts: Accounts;
  searches: Map<number, RealSearch>;
}

interface Checkpoint {
  snapshot: Snapshot;
  course: Course;
  work: number;
  copies: Int32Array | undefined;
  random: Int32Array;
}

const STREAMS = { copies: 0, order: 1, moves: 2 };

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

function courseOf(state: ChainState, startTime: number, searches: Map<number, RealSearch>): Course {
  const usage = freshUsage((performance.now() - startTime) / 1000, state.rows.length);
  return { usage, accounts: openAccounts(), searches };
}

/** One Markov chain, which ends in one sample. It does no I/O, and is driven a round at a time. */
export class Chain {
  private readonly round: Round;
  private readonly pace: Pace;
  private readonly kindChanges = { totalCount: 0, changeCount: 0, birthCount: 0, deathCount: 0 };

  private constructor(
    private readonly state: ChainState,
    plan: Plan,
    private readonly course: Course,
  ) {
    this.round = new Round(state, plan, course.accounts, course.searches);
    this.pace = new Pace(state, plan.budget, course.usage);
  }

  static start(problem: Problem, plan: Plan): Chain {
    const startTime = performance.now();
    const state = stateOf(problem, plan);
    const searches = firstWarps(
      state,
      surveyFeatures(state),
      plan.independent ?? false,
      workOf(plan.budget),
    );
    initialise(state, searches, plan);
    return new Chain(state, plan, courseOf(state, startTime, searches));
  }

  /** Continues a sample, whose blocks and warps stay as they are unless they are outdated. */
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
    const searches = adoptSample(state, start, plan);
    if (plan.kinds === "flat" && state.kinds.length > 1) {
      state.kinds = [
        { ...state.kinds[0], components: state.kinds.flatMap(({ components }) => components) },
      ];
      state.retally(state.kinds[0]);
    }
    return new Chain(state, plan, courseOf(state, startTime, searches));
  }

  /** Goes on exactly as the chain that wrote the checkpoint would have, given its problem and plan. */
  static resume(problem: Problem, plan: Plan, checkpoint: Uint8Array): Chain {
    const saved = deserialize(checkpoint) as Checkpoint;
    const state = stateOf(problem, plan, saved.copies);
    surveyFeatures(state);
    restore(state, saved.snapshot);
    state.random.state.set(saved.random);
    state.work = saved.work;
    return new Chain(state, plan, saved.course);
  }

  get progress(): number {
    return this.pace.progress;
  }

  get finished(): boolean {
    return this.state.kinds.length === 0 || this.pace.finished;
  }

  step(): void {
    const startTime = performance.now();
    const { course, pace } = this;
    this.countingKindChanges(() => this.round.run(pace.nextSlide(), pace.scope));
    course.usage.rounds++;
    course.usage.seconds += (performance.now() - startTime) / 1000;
  }

  status(): ChainStatus {
    const { state, course } = this;
    return {
      round: course.usage.rounds,
      progress: this.progress,
      assignedRows: state.rows.length,
      totalRows: state.observations.counted,
      score: scoreOf(state),
      topology: state.topology,
      kinds: state.kinds.map(({ clustering, components, groupSizes }) => ({
        ...clustering,
        featureCount: components.flatMap(featureIdsOf).length,
        groupCount: groupSizes.length,
      })),
      kindChanges: { ...this.kindChanges },
      microseconds: Object.fromEntries(
        MOVES.map((move) => [move, Math.round(course.accounts[move].microseconds)]),
      ) as Record<Move, number>,
    };
  }

  checkpoint(): Uint8Array {
    const { state, course } = this;
    const { work, random, observations } = state;
    const checkpoint: Checkpoint = {
      snapshot: snapshotOf(state),
      course,
      work,
      copies: observations.copies,
      random: random.state,
    };
    return serialize(checkpoint);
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
