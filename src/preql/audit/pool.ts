import { type BinnedInput, binInput } from "../../boost/trees/binning.js";
import type { Lesson } from "../../boost/trees/lesson.js";
import { type TrainedTrees, trainTrees } from "../../boost/trees/train.js";
import { DisjointSets } from "../../common/disjoint-sets.js";
import { upTo } from "../../common/numbers.js";
import { Random } from "../../model/random.js";
import { facetsOf, GAP } from "../compare/facets.js";
import type { Context } from "../context.js";
import type { RowPoints } from "./points.js";
import { NO_LEVEL, type Sides, type StackedColumn } from "./sides.js";

export const FOLDS = 4;
/** Each row is compared with all the others, so a wide table gives fewer. */
const [MOST_ROWS_A_SIDE, MOST_COMPARED_CELLS] = [3000, 6e8];
/** Rows that are common may be in several folds, or no trees could learn how common they are. */
const LARGEST_FAMILY = 8;
/** Levels with fewer rows in the pool count as one. */
const LEAST_LEVEL_ROWS = 10;

export interface PoolInput extends BinnedInput {
  columns: string[];
}

/** Rows of both sides as trees read them. Nothing in its making looks at a row's side. */
export interface RowPool {
  /** Numbers in the stack. The real rows come first. */
  rows: number[];
  realCount: number;
  inputs: PoolInput[];
  folds: Uint8Array;
}

/**
 * Trees that learn from a copy and are tested on its original get it wrong for sure, which drags an
 * AUC below one half and hides real faults. So each row shares a fold with its nearest neighbour.
 */
export function foldsOf(points: RowPoints, count: number): Uint8Array {
  const links = upTo(count).map((row) => ({ row, ...points.nearest(row, count) }));
  const [families, sizes] = [new DisjointSets(count), new Int32Array(count).fill(1)];
  for (const { row, at } of links.sort((a, b) => a.distance - b.distance)) {
    const [one, other] = [families.find(row), families.find(at)];
    const size = sizes[one] + sizes[other];
    if (one === other || size > LARGEST_FAMILY) continue;
    families.join(one, other);
    sizes[families.find(one)] = size;
  }
  const [foldOfFamily, filled] = [new Uint8Array(count), new Array<number>(FOLDS).fill(0)];
  for (const head of new Random(0).shuffle(upTo(count))) {
    if (families.find(head) !== head) continue;
    foldOfFamily[head] = filled.indexOf(Math.min(...filled));
    filled[foldOfFamily[head]] += sizes[head];
  }
  return foldOfFamily.map((_, row) => foldOfFamily[families.find(row)]);
}

/** From 0, the commonest first. Rarer levels and those beyond `most` share the last; NaN for none. */
export function pooledCodes(codes: Int32Array, rows: number[], most = Infinity): Float64Array {
  const counts = new Map<number, number>();
  for (const row of rows) counts.set(codes[row], (counts.get(codes[row]) ?? 0) + 1);
  const common = [...counts]
    .filter(([code, count]) => code !== NO_LEVEL && count >= LEAST_LEVEL_ROWS)
    .sort((a, b) => b[1] - a[1])
    .slice(0, most);
  const ranks = new Map(common.map(([code], rank) => [code, rank]));
  return Float64Array.from(rows, (row) =>
    codes[row] === NO_LEVEL ? NaN : (ranks.get(codes[row]) ?? ranks.size),
  );
}

export function poolOf(context: Context, sides: Sides, points: RowPoints): RowPool {
  const affordable = Math.sqrt(MOST_COMPARED_CELLS / points.width) / 2;
  const most = Math.floor(Math.min(affordable, MOST_ROWS_A_SIDE));
  const samples = [sides.real, sides.audited];
  const [real, audited] = samples.map(({ rows }) => rows.slice(0, most));
  const features = samples.flatMap(({ features }) => features.slice(0, most));
  const rows = [...real, ...audited];

  const inputs: PoolInput[] = [];
  const add = (from: StackedColumn[], values: Float64Array, kind: "number" | "levels"): void => {
    if (values.some((value) => !Object.is(value, values[0])))
      inputs.push({ ...binInput(values, kind), columns: from.map(({ name }) => name) });
  };
  let lastDate: StackedColumn | undefined;
  for (const column of sides.columns) {
    const { modelled, numbers, codes, isMeasured, isText, reader } = column;
    if (!modelled) continue;
    add(
      [column],
      Float64Array.from(rows, (row) => numbers[row]),
      "number",
    );
    // The numbers of a coded column say all that its levels would.
    if (isMeasured || reader.scale !== "number") add([column], pooledCodes(codes, rows), "levels");
    const isDate = reader.scale === "date";
    // A text's common words, and a date's hour and weekday.
    for (const { bins } of isText || isDate ? facetsOf(context.codec, modelled, [features]) : [])
      add(
        [column],
        Float64Array.from(bins[0], (bin) => (bin === GAP ? NaN : bin)),
        "levels",
      );
    const before = lastDate;
    if (isDate && before) {
      const seconds = (row: number): number =>
        Math.round(86_400 * (numbers[row] - before.numbers[row]));
      add([before, column], Float64Array.from(rows, seconds), "number");
    }
    if (isDate) lastDate = column;
  }
  return { rows, realCount: real.length, inputs, folds: foldsOf(points.select(rows), rows.length) };
}

/** A model for each fold, from these positions in the pool. `responses` has one for every position. */
export function learn(
  { folds }: RowPool,
  positions: number[],
  task: Pick<Lesson, "inputs" | "responses" | "classCount">,
  linear: boolean,
): TrainedTrees {
  const lesson: Lesson = {
    ...task,
    rows: Int32Array.from(positions),
    responses: Float64Array.from(positions, (at) => task.responses[at]),
    weights: new Float64Array(positions.length).fill(1),
    folds: { count: FOLDS, ofRow: Uint8Array.from(positions, (at) => folds[at]) },
  };
  // A row of a class has about a fifth of the curvature of a row of a regression.
  const leastLeaf = task.classCount === 0 ? 10 : 2;
  const shape = { leaves: 16, rowShare: 0.8, inputShare: 0.8, randomCuts: false, linear };
  const pace = { rounds: 200, rate: 0.1, leastLeaf, penalty: 2, levelPenalty: 10 };
  return trainTrees(lesson, { ...shape, ...pace }, new Random(0));
}
