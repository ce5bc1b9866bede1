import { deserialize, serialize } from "node:v8";
import { Random } from "../../model/random.js";
import { type AssignedSample, featureIdsOf } from "../../model/sample.js";
import { adoptSample } from "./adopt.js";
import { surveyFeatures } from "./first-priors.js";
import { drawCopies, Observations } from "./observations.js";
import { open, openingsOf } from "./openings.js";
import { freshUsage, Pace, type Usage } from "./pace.js";
import { type ChainStatus, type Move, MOVES, type Plan, type Problem } from "./plan.js";
import { nextHeat, type Race, startRace } from "./race.js";
import { resultOf } from "./result.js";
import { type Accounts, openAccounts, Round } from "./round.js";
import { scoreOf } from "./score.js";
import { firstWarps } from "./shape/first-warps.js";
import type { Shapeable } from "./shape/reshape.js";
import { restore, type Snapshot, snapshotOf } from "./snapshot.js";
import { ChainState } from "./state.js";

/** What a chain remembers beside its state. */
interface Course {
  usage: Usage;
  accounts: Accounts;
  shapeables: Map<number, Shapeable>;
  race?: Race;
}

interface Checkpoint {
  snapshot: Snapshot;
  course: Course;
  work: number;
  copies: Int32Array | undefined;
  random: Int32Array;
}

/** Blocks and warps change once the window has these rows, or this share of them, and until this progress. */
const SHAPING = { rows: 500, share: 0.3, until: 0.8 };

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

function courseOf(
  startTime: number,
  shapeables = new Map<number, Shapeable>(),
  race?: Race,
): Course {
  return {
    usage: freshUsage((performance.now() - startTime) / 1000),
    accounts: openAccounts(),
    shapeables,
    race,
  };
}

/** One Markov chain, which ends in one sample. It does no I/O, and is driven a round at a time. */
export class Chain {
  private readonly round: Round;
  private readonly pace: Pace;

  private constructor(
    private readonly state: ChainState,
    plan: Plan,
    private readonly course: Course,
  ) {
    this.round = new Round(state, plan, course.accounts, course.shapeables);
    this.pace = new Pace(state, plan.budget, course.usage);
  }

  static start(problem: Problem, plan: Plan): Chain {
    const startTime = performance.now();
    const state = stateOf(problem, plan);
    const shapeables = firstWarps(state, plan.independent ?? false);
    const openings = openingsOf(state, shapeables, (plan.kinds ?? "learned") === "learned");
    // A schedule is followed to the letter, so there the samples take turns among the openings.
    const races = openings.length > 1 && !("schedule" in plan.budget);
    if (!races) open(state, shapeables, openings[plan.sampleIndex % openings.length]);
    const race = races ? startRace(state, shapeables, openings) : undefined;
    const chain = new Chain(state, plan, courseOf(startTime, shapeables, race));
    chain.pace.beginStage(races);
    return chain;
  }

  /** Continues a sample, whose blocks and warps stay as they are. */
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
    adoptSample(state, start);
    if (plan.kinds === "flat" && state.kinds.length > 1) {
      state.kinds = [
        { ...state.kinds[0], components: state.kinds.flatMap(({ components }) => components) },
      ];
      state.retally(state.kinds[0]);
    }
    const chain = new Chain(state, plan, courseOf(startTime));
    chain.pace.beginStage(false);
    return chain;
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
    return this.state.kinds.length === 0 || (!this.course.race && this.pace.stageFinished);
  }

  step(): void {
    const startTime = performance.now();
    const { state, course, pace } = this;
    const enough =
      state.rows.length >= Math.min(SHAPING.rows, SHAPING.share * state.observations.counted);
    this.round.run(pace.nextSlide(), enough && pace.progress < SHAPING.until);
    const heatEnded = course.race && pace.stageFinished;
    if (heatEnded && !nextHeat(state, course.shapeables, course.race as Race))
      course.race = undefined;
    course.usage.rounds++;
    course.usage.seconds += (performance.now() - startTime) / 1000;
    if (heatEnded) pace.beginStage(course.race !== undefined);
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
}
