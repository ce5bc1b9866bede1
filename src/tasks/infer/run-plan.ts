import { isDeepStrictEqual } from "node:util";
import { LoomError } from "../../common/errors.js";
import { upTo } from "../../common/numbers.js";
import { counted } from "../../common/wording.js";
import {
  DEFAULT_SETTINGS,
  freshJob,
  NOTHING_TO_CONTINUE,
  type Recipe,
  type RunSettings,
  type SampleJob,
} from "../../runner/inference/job.js";

/** A sample's folder as a run finds it. */
export interface SampleOnDisk {
  index: number;
  /** Whole, and made from the present rows. */
  finished: boolean;
  recipe?: Recipe;
}

export interface RunRequest {
  /** The digest of the ingested rows. */
  source: string;
  /** Absent when the user chose none. */
  settings?: RunSettings;
  more: boolean;
  samples?: number;
  defaultSamples: number;
}

export interface RunPlan {
  jobs: SampleJob[];
  /** Finished samples are to be replaced, so nothing is put in place until all jobs are done. */
  replaces: boolean;
  /** The numbers of the samples to remove. */
  dropped: number[];
}

/** The settings of the samples that are finished or begun, the latest last. */
function knownSettings(slots: readonly SampleOnDisk[], source: string): RunSettings[] {
  return slots.flatMap(({ finished, recipe }) =>
    recipe && (finished || recipe.source === source) ? [recipe.settings] : [],
  );
}

const previousSettings = (
  slots: readonly SampleOnDisk[],
  source: string,
): RunSettings | undefined => knownSettings(slots, source).at(-1);

function continuingJob({ index, recipe }: SampleOnDisk, request: RunRequest): SampleJob {
  const { settings = DEFAULT_SETTINGS, continuations = [] } = recipe ?? {};
  const { independent, kinds, memoryBytes } = continuations.at(-1) ?? settings;
  // A sample stays the sort of model that it is, unless told otherwise.
  const next = {
    ...(independent && { independent }),
    ...(kinds === "flat" && { kinds }),
    ...(request.settings ?? { ...DEFAULT_SETTINGS, memoryBytes }),
  };
  return {
    sampleIndex: index,
    recipe: { source: request.source, settings, continuations: [...continuations, next] },
  };
}

function continueAll(slots: readonly SampleOnDisk[], request: RunRequest): RunPlan {
  const existing = (slots.at(-1)?.index ?? -1) + 1;
  if (!slots.some((slot) => slot.finished)) throw new LoomError(NOTHING_TO_CONTINUE);
  if ((request.samples ?? existing) < existing) {
    throw new LoomError(
      `--more continues all ${existing} samples. For just one, use \`loom infer-one --more\`.`,
    );
  }
  const previous = previousSettings(slots, request.source) ?? DEFAULT_SETTINGS;
  // Samples that are new join in on this run's budget.
  const settings = { ...previous, budget: request.settings?.budget };
  const jobs = upTo(request.samples ?? existing).map((index) => {
    const slot = slots.find((candidate) => candidate.index === index);
    return slot?.finished
      ? continuingJob(slot, request)
      : freshJob(index, request.source, settings);
  });
  return { jobs, replaces: true, dropped: [] };
}

/**
 * What `infer` has to do. Finished samples stay when the settings are those of an earlier run, when
 * none are chosen, and when more samples of the same sort are asked for. Otherwise all are refitted.
 */
export function planRun(slots: readonly SampleOnDisk[], request: RunRequest): RunPlan {
  if (request.more) return continueAll(slots, request);
  const previous = previousSettings(slots, request.source);
  const settings = request.settings ?? previous ?? DEFAULT_SETTINGS;
  const finished = slots.filter((slot) => slot.finished).map((slot) => slot.index);
  const existing = previous || finished.length > 0 ? (slots.at(-1)?.index ?? -1) + 1 : 0;

  const grows = (request.samples ?? 0) > existing && settings.independent === previous?.independent;
  const isKnown = knownSettings(slots, request.source).some((known) =>
    isDeepStrictEqual(known, settings),
  );
  const keeps = !request.settings || grows || isKnown;
  const count = request.samples ?? (keeps && existing > 0 ? existing : request.defaultSamples);
  return {
    jobs: upTo(count)
      .filter((index) => !(keeps && finished.includes(index)))
      .map((index) => freshJob(index, request.source, settings)),
    replaces: !keeps && finished.length > 0,
    dropped: slots.map((slot) => slot.index).filter((index) => index >= count),
  };
}

/** What `infer-one` has to do. It leaves every other sample alone. */
export function planOne(
  slots: readonly SampleOnDisk[],
  request: RunRequest,
  index: number,
): RunPlan {
  const slot = slots.find((candidate) => candidate.index === index && candidate.finished);
  const only = (...jobs: SampleJob[]): RunPlan => ({ jobs, replaces: !!slot, dropped: [] });
  if (request.more) {
    if (slot) return only(continuingJob(slot, request));
    throw new LoomError(
      `There is no sample ${index} to continue yet. Run it first without --more.`,
    );
  }
  if (slot && (!request.settings || isDeepStrictEqual(request.settings, slot.recipe?.settings))) {
    return only();
  }
  const settings = request.settings ?? previousSettings(slots, request.source) ?? DEFAULT_SETTINGS;
  return only(freshJob(index, request.source, settings));
}

/** Tells which finished samples the run will discard, if any, and how to keep them. */
export function describeLoss(
  slots: readonly SampleOnDisk[],
  { jobs, replaces, dropped }: RunPlan,
  more: boolean,
): string | undefined {
  const refitted = replaces && !more ? jobs.map(({ sampleIndex }) => sampleIndex) : [];
  const lost = slots.filter(
    ({ index, finished }) => finished && (refitted.includes(index) || dropped.includes(index)),
  );
  if (lost.length === 0) return undefined;
  const samples = counted(lost.length, "finished sample");
  if (refitted.length === 0) {
    const remedy = "To ask with only some samples, give --sample to the question instead.";
    return `Removing ${samples}, from number ${lost[0].index} up, as --samples asks for fewer. ${remedy}`;
  }
  return (
    `The settings differ from those of the last run, so ${samples} will be discarded once this ` +
    `run has fitted ${jobs.length} afresh. To continue instead, stop it and use --more.`
  );
}
