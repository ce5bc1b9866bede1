import { type Booster, BOOSTER_VERSION, type Boosters } from "../../boost/booster.js";
import type { BoostedTrees } from "../../boost/trees/trees.js";
import { pack, packedTextLength, unpack } from "../../common/packed.js";
import { demand } from "../../store/format-error.js";
import type { PackedBoosters } from "./content.js";
import { checkTextLength } from "./envelope.js";
import { partsOf } from "./parts.js";

const MOST_FOLDS = 100;

export function packBoosters({ isStale, trials }: Boosters): PackedBoosters {
  const inOrder = [...trials].sort(([a], [b]) => a - b);
  return {
    version: BOOSTER_VERSION,
    isStale,
    trials: inOrder.map(([column, { booster, ...trial }]) => ({
      column,
      ...trial,
      booster: booster && pack(booster()),
    })),
  };
}

/** A walk down a tree ends if each split's children come after it, and within the tree. */
function areTreesFinite({ starts, splits }: BoostedTrees): boolean {
  if (!(starts instanceof Int32Array && splits instanceof Int16Array)) return false;
  for (let tree = 0; tree < starts.length; tree += 3) {
    const [first, end] = [starts[tree], starts[tree + 3] ?? splits.length / 4];
    if (!(first >= 0 && first < end && 4 * end <= splits.length)) return false;
    for (let split = 0; split < end - first; split++) {
      for (let side = 2; side < 4; side++) {
        const child = splits[4 * (first + split) + side];
        if (!(child < 0 || (child > split && child < end - first))) return false;
      }
    }
  }
  return true;
}

function unpackBooster(bytes: Uint8Array): Booster {
  checkTextLength(packedTextLength(bytes));
  const booster = unpack(bytes) as Booster;
  const { foldCount } = booster;
  demand(
    Number.isInteger(foldCount) && foldCount > 0 && foldCount <= MOST_FOLDS,
    "a booster has no folds",
  );
  for (const [, part] of partsOf(booster)) {
    if (part instanceof Float64Array || part instanceof Float32Array)
      demand(!part.some(Number.isNaN), "a booster lacks a number");
    else if (part instanceof Object && ("splits" in part || "starts" in part))
      demand(areTreesFinite(part as BoostedTrees), "a booster's tree has no end");
  }
  return booster;
}

export function unpackBoosters({ version, isStale, trials }: PackedBoosters): Boosters {
  demand(version === BOOSTER_VERSION, "its boosters are those of another version of loom");
  const entries = trials.map(({ column, booster: bytes, ...trial }) => {
    const booster = bytes && unpackBooster(bytes);
    return [column, { ...trial, booster: booster && (() => booster) }] as const;
  });
  return { isStale, trials: new Map(entries) };
}
