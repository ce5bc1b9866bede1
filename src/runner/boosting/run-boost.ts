import type { Booster, BoosterTrial } from "../../boost/booster.js";
import type { BoostPlan } from "../../boost/effort.js";
import { type BoostProblem, boostProblemOf, BoostSteps } from "../../boost/steps.js";
import { upTo } from "../../common/numbers.js";
import { pause } from "../../common/pause.js";
import type { TaskControl } from "../../common/progress.js";
import { Thread } from "../../common/thread.js";
import { LEAST_THREADS, threadCount } from "../../common/workers.js";
import type { Dataset } from "../../dataset/dataset.js";
import { type BoostStep, takeStep } from "./step.js";

/** A thread spends about a second starting and compiling, so it needs this much work to be worth it. */
const WORK_PER_THREAD = 3e9;
const ROWS_PER_STEP = 256;
/** About the share of the time that scoring by the mixture takes. */
const SCORING_SHARE = 0.2;

export interface RunBoostOptions extends TaskControl {
  threads?: number;
  onFinished(column: number, trial: BoosterTrial): void;
}

interface StepRunner {
  run(step: BoostStep): Promise<unknown>;
  close(): Promise<void>;
}

function runnerOf(problem: BoostProblem, threads: number, signal?: AbortSignal): StepRunner {
  if (threads === 0) {
    const steps = new BoostSteps(problem);
    return { run: async (step) => takeStep(steps, step), close: async () => undefined };
  }
  const all = upTo(threads).map(() => new Thread<object, unknown>("boost"));
  const idle = [...all];
  const briefed = new Set<object>();
  const close = async (): Promise<void> => {
    signal?.removeEventListener("abort", close);
    await Promise.all(all.map((thread) => thread.close(signal?.reason)));
  };
  signal?.addEventListener("abort", close);
  // No more steps run at once than there are threads.
  const run = async (step: BoostStep): Promise<unknown> => {
    const thread = idle.pop() as (typeof all)[number];
    const request = briefed.has(thread) ? { step } : { step, problem };
    briefed.add(thread);
    return thread.run(request).finally(() => idle.push(thread));
  };
  return { run, close };
}

/** Fits the boosters of some columns, by position. Little work is done on this thread, in pauses. */
export async function runBoost(
  dataset: Dataset,
  columns: readonly number[],
  plan: BoostPlan,
  options: RunBoostOptions,
): Promise<void> {
  const worthwhile = Math.floor((plan.work * columns.length) / WORK_PER_THREAD);
  const threads = Math.max(
    Math.min(threadCount(options.threads), worthwhile, columns.length),
    LEAST_THREADS,
  );
  const runner = runnerOf(boostProblemOf(dataset, plan), threads, options.signal);

  let [fraction, finished] = [0, 0];
  const detail = (): string => `${finished} of ${columns.length} columns`;
  const control: TaskControl = {
    signal: options.signal,
    onProgress: (progress) => options.onProgress?.({ ...progress, detail: detail() }),
  };
  /** Each thread takes the next item when it is free. */
  const forEach = async (
    count: number,
    share: number,
    act: (at: number) => Promise<void>,
  ): Promise<void> => {
    let next = 0;
    const takeTurns = async (): Promise<void> => {
      while (next < count) {
        await act(next++);
        await pause(control, "boost", Math.min((fraction += share / count), 0.999));
      }
    };
    await Promise.all(upTo(threads || 1).map(takeTurns));
  };

  try {
    await pause(control, "boost", 0);
    const scores = new Float64Array(plan.scoredRows * columns.length).fill(NaN);
    await forEach(Math.ceil(plan.scoredRows / ROWS_PER_STEP), SCORING_SHARE, async (at) => {
      const [from, to] = [at * ROWS_PER_STEP, Math.min((at + 1) * ROWS_PER_STEP, plan.scoredRows)];
      scores.set(
        (await runner.run({ score: [columns, from, to] })) as Float64Array,
        from * columns.length,
      );
    });
    await forEach(columns.length, 1 - SCORING_SHARE, async (at) => {
      const own = Float64Array.from(
        upTo(plan.scoredRows),
        (row) => scores[row * columns.length + at],
      );
      const booster = (await runner.run({ fit: [columns[at], own] })) as Booster | undefined;
      finished++;
      const { seed, work } = plan;
      options.onFinished(columns[at], { seed, work, booster: booster && (() => booster) });
    });
    control.onProgress?.({ stage: "boost", fraction: 1 });
  } finally {
    await runner.close();
  }
}
