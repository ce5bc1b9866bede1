import { existsSync } from "node:fs";
import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { readMessage } from "../../store/input.js";
import type { Config } from "../../store/messages.js";
import { writeMessage } from "../../store/output.js";
import { QUERY, SAMPLE } from "../../store/paths.js";
import {
  DEFAULT_SCHEDULE,
  DEFAULT_SETTINGS,
  latestSettings,
  type Recipe,
  type RunSettings,
} from "./job.js";

/** The nearest that the original's fields come to the settings. */
function configOf({ seed, budget, moves, kinds, memoryBytes }: RunSettings): Config {
  const queues = { rowQueueCapacity: 0, parserThreads: 1 };
  return {
    seed,
    schedule: {
      ...(budget && "schedule" in budget ? budget.schedule : DEFAULT_SCHEDULE),
      maxRejectIters: 100,
      checkpointPeriodSec: 1e9,
    },
    kernels: {
      cat: { emptyGroupCount: 1, ...queues },
      hyper: { run: moves?.includes("hyperparameters") ?? true, parallel: false },
      kind: {
        iterations: kinds && kinds !== "learned" ? 0 : 32,
        emptyKindCount: 32,
        scoreParallel: false,
        ...queues,
      },
    },
    posteriorEnum: { sampleCount: 100, sampleSkip: 10 },
    generate: { rowCount: 100, density: 0.5, sampleSkip: 10 },
    targetMemBytes: memoryBytes,
  };
}

/** Writes a sample's `config.pb.gz`. */
export function writeRecipe(path: string, recipe: Recipe): void {
  writeMessage("Config", path, {
    ...configOf(latestSettings(recipe)),
    run: JSON.stringify(recipe),
  });
}

/** For a sample that no run made, since the original reads a config beside every model. */
export function writePlainConfig(sampleFolder: string): void {
  writeMessage("Config", join(sampleFolder, SAMPLE.config), configOf(DEFAULT_SETTINGS));
}

/** The original's query server does not start without its config. */
export function ensureQueryConfig(dataset: string): void {
  const path = join(dataset, QUERY.config);
  if (existsSync(path)) return;
  writeMessage("Config", path, { ...configOf(DEFAULT_SETTINGS), query: { parallel: true } });
}

/** Undefined when the config is absent or damaged, or when something else made the sample. */
export function readRecipe(path: string): Recipe | undefined {
  try {
    const { run } = readMessage("Config", path);
    return run ? (JSON.parse(run) as Recipe) : undefined;
  } catch (error) {
    if (error instanceof LoomError || error instanceof SyntaxError) return undefined;
    throw error;
  }
}
