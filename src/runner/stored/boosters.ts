import { createHash } from "node:crypto";
import {
  type Booster,
  BOOSTER_VERSION,
  type Boosters,
  type BoosterTrial,
  STALE_BOOSTERS,
} from "../../boost/booster.js";
import { once } from "../../common/once.js";
import { pack, unpack } from "../../common/packed.js";
import type { Change } from "../../store/change.js";
import { sampleIdentities } from "../../store/consensus.js";
import { unlessDamaged } from "../../store/errors.js";
import { pinFile, readBytes, readJson } from "../../store/input.js";
import { type Checksums, checksumsOf, damagedFiles, verified } from "../../store/manifest.js";
import { writeFile, writeJson } from "../../store/output.js";
import { boosterPath, BOOSTERS } from "../../store/paths.js";
import type { DatasetView } from "../../store/view.js";

export interface BoosterManifest {
  /** Identifies the rows and the samples that the boosters were fitted beside. */
  madeFrom: string;
  /** By the column's position among those that are modelled. */
  trials: Record<number, Omit<BoosterTrial, "booster">>;
  /** Of the columns that have a booster. */
  files: Checksums;
}

/** The manifest of no boosters, for the rows with this digest and the view's samples. */
export function emptyBoosterManifest(view: DatasetView, digest: string): BoosterManifest {
  const identity = JSON.stringify([BOOSTER_VERSION, digest, sampleIdentities(view, digest)]);
  return { madeFrom: createHash("sha256").update(identity).digest("hex"), trials: {}, files: {} };
}

/** Undefined unless there is a sound manifest, of exactly these rows and samples. */
function currentManifest(view: DatasetView, digest: string): BoosterManifest | undefined {
  if (!view.has(BOOSTERS.manifest)) return undefined;
  const manifest = unlessDamaged(() =>
    readJson<BoosterManifest | null>(view.locate(BOOSTERS.manifest)),
  );
  const isCurrent = manifest?.madeFrom === emptyBoosterManifest(view, digest).madeFrom;
  return isCurrent && manifest.trials && manifest.files ? manifest : undefined;
}

/** What can be kept of the stored boosters: those that are neither stale nor damaged. */
export function soundBoosterManifest(view: DatasetView, digest: string): BoosterManifest {
  const { madeFrom, trials, files } =
    currentManifest(view, digest) ?? emptyBoosterManifest(view, digest);
  const damaged = damagedFiles(files, (file) => view.locate(file));
  return {
    madeFrom,
    trials: Object.fromEntries(
      Object.entries(trials).filter(([column]) => !damaged.includes(boosterPath(Number(column)))),
    ),
    files: Object.fromEntries(Object.entries(files).filter(([file]) => !damaged.includes(file))),
  };
}

/** Undefined for a dataset that was never boosted. */
export function readBoosters(view: DatasetView, digest: string): Boosters | undefined {
  if (!view.has(BOOSTERS.manifest)) return undefined;
  const manifest = currentManifest(view, digest);
  if (!manifest) return STALE_BOOSTERS;
  const trials = Object.entries(manifest.trials).map(([key, trial]): [number, BoosterTrial] => {
    const path = boosterPath(Number(key));
    if (!manifest.files[path]) return [Number(key), trial];
    const file = verified(pinFile(view.locate(path)), manifest.files[path]);
    return [Number(key), { ...trial, booster: once(() => unpack(readBytes(file)) as Booster) }];
  });
  return { trials: new Map(trials) };
}

/** Adds trials to those of a manifest, and gives the new one. Any other booster in `view` goes. */
export function stageBoosters(
  change: Change,
  view: DatasetView,
  kept: BoosterManifest,
  added: Boosters["trials"],
): BoosterManifest {
  const trials = { ...kept.trials };
  const replaced = Array.from(added.keys(), boosterPath);
  const files = Object.fromEntries(
    Object.entries(kept.files).filter(([path]) => !replaced.includes(path)),
  );
  for (const [column, { booster, ...trial }] of added) {
    trials[column] = trial;
    if (!booster) continue;
    const staged = change.stage(boosterPath(column));
    writeFile(staged, (file) => file.write(pack(booster())));
    Object.assign(
      files,
      checksumsOf(() => staged, [boosterPath(column)]),
    );
  }
  for (const path of view.files(BOOSTERS.folder))
    if (path !== BOOSTERS.manifest && !files[path]) change.remove(path);
  const manifest = { madeFrom: kept.madeFrom, trials, files };
  writeJson(change.stage(BOOSTERS.manifest), manifest);
  return manifest;
}

/** For a change of the rows: the trees go, and the manifest stays to tell that there were some. */
export function outdateBoosters(
  change: Change,
  view: DatasetView,
  hadAny = view.has(BOOSTERS.manifest),
): void {
  const stale = { madeFrom: "", trials: {}, files: {} };
  if (hadAny) stageBoosters(change, view, stale, new Map());
}
