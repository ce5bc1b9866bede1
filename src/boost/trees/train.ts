import type { Random } from "../../model/random.js";
import { Grower, type Growth } from "./grower.js";
import { FoldedRows, type Lesson } from "./lesson.js";
import { fitLinear, type LinearStart } from "./linear.js";
import { type GrownTree, joinTrees } from "./tree-list.js";
import type { BoostedTrees } from "./trees.js";

/** The held-out loss is looked at after this many rounds. */
const ROUNDS_PER_LOOK = 4;
/** Training stops once trees whose rates sum to this have not lowered it by the share below. */
const PATIENCE = 1.5;
const LEAST_GAIN = 5e-4;

export interface TreeSettings extends Growth {
  /** The most trees in a model. With folds, all models stop where their joint held-out loss is least. */
  rounds: number;
  /** Starts from a ridge regression, for smooth and weak effects. */
  linear: boolean;
}

export interface TrainedTrees {
  /** By fold. */
  models: BoostedTrees[];
  /** By the lesson's row and then by output: the scores of the model that did not see the row. */
  heldOut: Float64Array;
  /** By input: the sum of the gains of its splits. */
  gains: Float64Array;
  /** Those that were grown, kept or not. */
  roundsGrown: number;
  roundsKept: number;
}

function constantStarts(rows: FoldedRows): LinearStart[] {
  return rows.heldOut.map((_, model) => {
    const intercepts = rows.constantScores(model);
    const scores = Array.from(intercepts, (score) => new Float64Array(rows.count).fill(score));
    return { intercepts, slopes: new Float32Array(0), scores };
  });
}

/** Gradient boosting (Friedman, 2001) with Newton steps, on histograms of binned inputs. */
export function trainTrees(lesson: Lesson, settings: TreeSettings, random: Random): TrainedTrees {
  const rows = new FoldedRows(lesson);
  const starts = settings.linear ? fitLinear(rows) : constantStarts(rows);
  const grower = new Grower(rows, starts, settings, random);
  const grown = starts.map((): GrownTree[] => []);
  const heldOut = new Float64Array(lesson.rows.length * rows.outputs);
  let [round, kept, leastLoss] = [0, settings.rounds, Infinity];
  for (; ; round++) {
    const isLast = round === settings.rounds;
    if (lesson.folds && (isLast || round % ROUNDS_PER_LOOK === 0)) {
      const loss = starts.reduce((total, _, model) => total + grower.assess(model), 0);
      if (round === 0 || loss < (1 - LEAST_GAIN) * leastLoss) {
        [kept, leastLoss] = [round, loss];
        grower.readHeldOut(heldOut);
      } else if ((round - kept) * settings.rate >= PATIENCE) break;
    }
    if (isLast) break;
    grown.forEach((trees, model) => {
      grower.assess(model);
      trees.push(grower.grow(model));
    });
  }

  const binnings = lesson.inputs.map(({ binning }) => binning);
  const gains = new Float64Array(binnings.length);
  const models = starts.map(({ intercepts, slopes }, model) => {
    const trees = grown[model].slice(0, kept);
    for (const tree of trees)
      tree.gains.forEach((gain, at) => (gains[tree.splits[4 * at]] += gain));
    return { intercepts, slopes, ...joinTrees(trees, binnings, rows.outputs) };
  });
  return { models, heldOut, gains, roundsGrown: round, roundsKept: kept };
}
