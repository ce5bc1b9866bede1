import { deserialize, serialize } from "node:v8";
import { Random } from "../../model/random.js";
import { type AssignedSample, featureIdsOf } from "../../model/sample.js";
import type { WarpShape } from "../../model/warp.js";
import { adoptSample } from "./adopt.js";
import { surveyFeatures } from "./first-priors.js";
import { drawCopies, Observations } from "./observations.js";
import { nextSlide, progressOf, type Usage } from "./pace.js";
import { type ChainStatus, type Move, MOVES, type Plan, type Problem } from "./plan.js";
import { resultOf } from "./result.js";
import { type Accounts, openAccounts, Round } from "./round.js";
import { scoreOf } from "./score.js";
import type { Shapeable } from "./shape/reshape.js";
import { startState } from "./start.js";
import { ChainState } from "./state.js";

/** What a chain remembers beside its state. */
interface Course {
  /** False for a chain that continues a sample. */
  annealed: boolean;
  usage: Usage;
  accounts: Accounts;
  shapeables: Map<number, Shapeable>;
}

interface Checkpoint extends Pick<ChainState, "topology" | "kinds" | "work" | "plain"> {
  course: Course;
  copies: Int32Array | undefined;
  window: [start: number, size: number];
  warps: WarpShape[];
  latents: (Float64Array | undefined)[];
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

function courseOf(
  annealed: boolean,
  startTime: number,
  shapeables = new Map<number, Shapeable>(),
): Course {
  const usage = { rounds: 0, seconds: (performance.now() - startTime) / 1000, owed: 0 };
  return { annealed, usage, accounts: openAccounts(), shapeables };
}

/** One Markov chain, which ends in one sample. It does no I/O, and is driven a round at a time. */
export class Chain {
  private readonly round: Round;

  private constructor(
    private readonly state: ChainState,
    private readonly plan: Plan,
    private readonly course: Course,
  ) {
    this.round = new Round(state, plan, course.accounts, course.shapeables);
  }

  static start(problem: Problem, plan: Plan): Chain {
    const startTime = performance.now();
    const state = stateOf(problem, plan);
    const shapeables = startState(state, plan);
    return new Chain(state, plan, courseOf(true, startTime, shapeables));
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
    return new Chain(state, plan, courseOf(false, startTime));
  }

  /** Goes on exactly as the chain that wrote the checkpoint would have, given its problem and plan. */
  static resume(problem: Problem, plan: Plan, checkpoint: Uint8Array): Chain {
    const saved = deserialize(checkpoint) as Checkpoint;
    const state = stateOf(problem, plan, saved.copies);
    surveyFeatures(state);
    saved.warps.forEach((shape, id) => state.setWarp(id, shape));
    saved.latents.forEach((latents, id) => latents && state.cells.latents[id]?.set(latents));
    saved.plain.forEach((id) => state.plain.add(id));
    state.random.state.set(saved.random);
    state.rows = state.window(...saved.window);
    Object.assign(state, { topology: saved.topology, kinds: saved.kinds, work: saved.work });
    return new Chain(state, plan, saved.course);
  }

  get progress(): number {
    return progressOf(this.state, this.plan.budget, this.course.usage, this.course.annealed);
  }

  get finished(): boolean {
    const { rows, observations, kinds } = this.state;
    return kinds.length === 0 || (rows.length === observations.counted && this.progress >= 1);
  }

  step(): void {
    const startTime = performance.now();
    const { usage } = this.course;
    const { progress } = this;
    this.round.run(nextSlide(this.state, this.plan.budget, usage, progress), progress);
    usage.rounds++;
    usage.seconds += (performance.now() - startTime) / 1000;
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
    const { topology, kinds, work, plain, rows, warps, cells, random, observations } = this.state;
    const checkpoint: Checkpoint = {
      topology,
      kinds,
      work,
      plain,
      course: this.course,
      copies: observations.copies,
      window: [rows[0] ?? 0, rows.length],
      warps,
      latents: cells.latents,
      random: random.state,
    };
    return serialize(checkpoint);
  }

  result(): AssignedSample {
    return resultOf(this.state);
  }
}
