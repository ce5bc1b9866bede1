import { afterEach, beforeEach, expect, it, vi } from "vitest";
import {
  DEFAULT_SETTINGS,
  type Executor,
  type SampleJob,
} from "../../../src/runner/inference/job.js";
import { runJobs } from "../../../src/runner/inference/run-jobs.js";

const recipe = { source: "", settings: DEFAULT_SETTINGS, continuations: [] };
const jobs = Array.from({ length: 7 }, (_, sampleIndex): SampleJob => ({ sampleIndex, recipe }));

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

it("shares out a time limit, allowing for the time that jobs spend on files", async () => {
  const given: number[] = [];
  const executor = (): Executor => ({
    fraction: 0,
    stop() {},
    run({ seconds }) {
      given.push(seconds!);
      return new Promise((resolve) =>
        setTimeout(resolve, (seconds! + 1) * 1000, { finished: true }),
      );
    },
  });
  const began = performance.now();
  const ended = runJobs(jobs, [executor(), executor()], {
    deadline: began + 40_000,
    onFinished() {},
  }).then(() => performance.now());
  await vi.advanceTimersByTimeAsync(60_000);
  expect((await ended) - began).toBeCloseTo(40_000, -1);
  expect(given).toHaveLength(7);
  expect(Math.min(...given)).toBeGreaterThan(8);
});

it("stops the other executors when one fails, and starts no more jobs", async () => {
  let stop = () => {};
  const slow: Executor = {
    fraction: 0,
    stop: () => stop(),
    run: vi.fn(
      () =>
        new Promise<{ finished: boolean }>(
          (resolve) => (stop = () => resolve({ finished: false })),
        ),
    ),
  };
  const failing: Executor = {
    fraction: 0,
    stop() {},
    run: () => Promise.reject(new Error("full")),
  };
  const onFinished = vi.fn();
  await expect(runJobs(jobs, [slow, failing], { onFinished })).rejects.toThrow("full");
  expect(slow.run).toHaveBeenCalledOnce();
  expect(onFinished).not.toHaveBeenCalled();
});
