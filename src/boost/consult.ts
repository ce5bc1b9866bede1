import { variance } from "d3-array";
import { sum } from "../common/numbers.js";
import type { FeatureRow } from "../model/feature-table.js";
import { drawnRows } from "../model/predictive/drawn-rows.js";
import { averageMasses } from "../model/predictive/mixtures/cells.js";
import type { Conditional } from "../model/predictive/types.js";
import { hashText, Random } from "../model/random.js";
import type { FeatureCell } from "../schema/codec.js";
import type { Booster, ClassPart, NumberPart } from "./booster.js";
import { treeRowOf, unknownFeatures, withUsualGaps } from "./inputs.js";
import type { KnotLaw } from "./knot-law.js";
import { lawIn } from "./residuals.js";
import { stackScores } from "./stack.js";
import { foldOf } from "./training-table.js";
import { classProbabilities, type TreeRow } from "./trees/trees.js";

/** Each fold's trees judge this many completions of a row that has unknown cells. */
const COMPLETIONS_PER_FOLD = 3;

export interface ClassOpinion {
  cells: readonly FeatureCell[];
  /** As `cells`, and perhaps one more for all other values. */
  probabilities: readonly number[];
  weight: number;
}

export interface NumberOpinion {
  featureId: number;
  /** Equally likely. */
  laws: readonly KnotLaw[];
  weight: number;
  meanWeight: number;
  sharpening: number;
}

/** What a booster says of one cell, and how much that counts beside the mixture. */
export interface Opinion {
  classes?: ClassOpinion;
  numbers?: NumberOpinion;
}

/** What is known of the row. */
export interface Circumstances {
  known: FeatureRow;
  /** The mixture, given `known` and any ranges. */
  conditional: Conditional;
  /** The row as it came, if its empty cells are gaps as a fitted row's are, of which no more is known. */
  gapped?: FeatureRow;
  /** The id of a stored row whose cell the trees may have seen. Only those that have not will answer. */
  rowId?: number;
}

interface Completion {
  row: TreeRow;
  /** Absent where all folds answer together. */
  fold?: number;
}

/**
 * Trees take the gaps that they met in training as they are. Other unknown cells are summed out,
 * p(y | known) = E p(y | known, unknown), over draws from the mixture, which also obey any range.
 */
function completionsOf(booster: Booster, circumstances: Circumstances): Completion[] {
  const { inputs, foldCount, seed } = booster;
  const { known, conditional, gapped, rowId } = circumstances;
  const fold = rowId === undefined ? undefined : foldOf(rowId, seed, foldCount);
  const unknown = unknownFeatures(inputs.sources, known);
  if (unknown.length === inputs.sources.length) return [];
  const { featureIds, most } = inputs.usualGaps;
  const usual = unknown.filter((id) => featureIds.includes(id) && Number.isNaN(gapped?.[id] ?? 0));
  const kept = usual.length <= most ? usual : [];
  if (kept.length === unknown.length) return [{ row: treeRowOf(inputs, known), fold }];

  const gates = inputs.sources.flatMap(({ gate }) => gate.map(({ featureId }) => featureId));
  const wanted = [...new Set([...unknown, ...gates])].filter(
    (id) => Number.isNaN(known[id]) && !kept.includes(id),
  );
  // The row seeds its own draws, so its answer does not depend on the rows beside it.
  const random = new Random(seed, hashText(known.join()));
  return drawnRows(conditional, wanted, random, COMPLETIONS_PER_FOLD * foldCount).map(
    (drawn, at) => {
      // A cell that was hidden could have been a gap too.
      const rest = gapped ? withUsualGaps(inputs, drawn, random) : drawn;
      const whole = rest.map((value, id) => (Number.isNaN(value) ? known[id] : value));
      return { row: treeRowOf(inputs, whole), fold: fold ?? at % foldCount };
    },
  );
}

/** The share of what the trees explain that the known cells settle: 1 with all of them, 0 with none. */
const knownShare = (amongCompletions: number, amongRows: number): number =>
  Math.max(1 - amongCompletions / amongRows, 0) || 0;

function classOpinion(part: ClassPart, completions: readonly Completion[]): ClassOpinion {
  const each = completions.map(({ row, fold }) =>
    classProbabilities(stackScores(part.stack, row, fold)),
  );
  const probabilities = averageMasses(each);
  const spread = sum(probabilities.map((_, k) => variance(each, (own) => own[k]) ?? 0));
  return {
    cells: part.cells,
    probabilities,
    weight: part.weight * knownShare(spread, part.variance),
  };
}

function numberOpinion(part: NumberPart, completions: readonly Completion[]): NumberOpinion {
  const scores = completions.map(({ row, fold }) => stackScores(part.stack, row, fold)[0]);
  const share = knownShare(variance(scores) ?? 0, part.variance);
  return {
    featureId: part.featureId,
    laws: completions.map(({ row, fold }, at) => lawIn(part.residuals, row, scores[at], fold)),
    weight: share * part.weight,
    meanWeight: share * part.meanWeight,
    sharpening: part.sharpening ** share,
  };
}

export function consult(booster: Booster, circumstances: Circumstances): Opinion {
  const completions = completionsOf(booster, circumstances);
  if (completions.length === 0) return {};
  return {
    classes: booster.classes && classOpinion(booster.classes, completions),
    numbers: booster.numbers && numberOpinion(booster.numbers, completions),
  };
}
