import { LoomError } from "../../common/errors.js";
import type { IngestedRows } from "../../dataset/dataset.js";
import {
  DEFAULT_SCHEDULE,
  DEFAULT_SETTINGS,
  latestSettings,
  type RunSettings,
  type SampleJob,
} from "../../runner/inference/job.js";
import { defaultEffort } from "../../sampler/defaults.js";
import { type Budget, MOVES, type Plan } from "../../sampler/plan.js";
import { TableCodec } from "../../schema/table-codec.js";
import { parseDuration } from "./duration.js";
import type { RunConfig } from "./options.js";
import type { RunRequest } from "./run-plan.js";

/** A few rows or columns settle long before a whole table's default work is spent. */
const FOCUSED_PASSES = 20;

function budgetOf({ time, passes, timeout, focus, schedule = {} }: RunConfig): Budget | undefined {
  if (time !== undefined) return { seconds: parseDuration(time) };
  const { extra_passes, small_data_size, big_data_size } = schedule;
  const extraPasses = passes ?? extra_passes ?? (focus && FOCUSED_PASSES);
  if ((extraPasses ?? small_data_size ?? big_data_size) === undefined)
    return timeout ? { seconds: timeout } : undefined;
  const smallDataSize = small_data_size ?? DEFAULT_SCHEDULE.smallDataSize;
  const bigDataSize = big_data_size ?? Math.max(DEFAULT_SCHEDULE.bigDataSize, smallDataSize);
  if (bigDataSize < smallDataSize) {
    throw new LoomError(
      `schedule.big_data_size must be at least small_data_size, ${smallDataSize}.`,
    );
  }
  return {
    schedule: {
      extraPasses: extraPasses ?? DEFAULT_SCHEDULE.extraPasses,
      smallDataSize,
      bigDataSize,
    },
    timeout: timeout ?? undefined,
  };
}

function movesOf({ moves, kernels }: RunConfig): Plan["moves"] {
  if (kernels?.hyper?.run !== false) return moves && [...moves];
  return (moves ?? MOVES).filter((move) => move !== "hyperparameters");
}

function kindsOf({ kinds, kernels }: RunConfig): Plan["kinds"] {
  return kinds ?? (kernels?.kind?.iterations === 0 ? "fixed" : undefined);
}

function positionsOf(wanted: readonly (string | number)[], ids: readonly string[]): number[] {
  const positions = new Map(ids.map((id, position) => [id, position]));
  return wanted.map((id) => {
    const position = positions.get(String(id));
    if (position !== undefined) return position;
    throw new LoomError(`There is no row with the id ${JSON.stringify(String(id))} to focus on.`);
  });
}

function focusOf({ focus }: RunConfig, rows: IngestedRows): Plan["focus"] {
  if (!focus) return undefined;
  const codec = new TableCodec(rows.transforms);
  return {
    rows: focus.rows && positionsOf(focus.rows, rows.ids()),
    featureIds: focus.columns?.flatMap((name) => codec.column(name).featureIds),
  };
}

/** The settings that a config chooses; undefined when it leaves them all open. */
function settingsOf(config: RunConfig, rows: IngestedRows): RunSettings | undefined {
  const chosen = {
    seed: config.seed,
    budget: budgetOf(config),
    moves: movesOf(config),
    kinds: kindsOf(config),
    independent: config.independent,
    focus: focusOf(config, rows),
    memoryBytes: config.target_mem_bytes,
  };
  if (Object.values(chosen).every((value) => value === undefined)) return undefined;
  // As it will be read back from a sample's config, so that the two can be compared.
  const stored = JSON.stringify({ ...chosen, independent: chosen.independent || undefined });
  return { ...DEFAULT_SETTINGS, ...(JSON.parse(stored) as Partial<RunSettings>) };
}

export function requestOf(config: RunConfig, rows: IngestedRows, source: string): RunRequest {
  return {
    source,
    settings: settingsOf(config, rows),
    more: config.more === true || config.focus !== undefined,
    samples: config.samples,
    defaultSamples: defaultEffort(rows.features, rows.rowCount).samples,
  };
}

/** When a run that began at `began` must end, if it is limited by time. */
export function deadlineOf([first]: readonly SampleJob[], began: number): number | undefined {
  const { budget } = latestSettings(first.recipe);
  return budget && "seconds" in budget ? began + budget.seconds * 1000 : undefined;
}
