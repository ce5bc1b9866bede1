import type { QueryMemory, Slot } from "../../kernels/query.js";
import { type Feature, isUnbounded, levelCountOf, UNSEEN_LEVEL } from "../feature.js";
import type { DrawnRows, GroupDrawer, TableDrawer } from "../features/predictive.js";
import { mix32, Random } from "../random.js";
import type { Branch } from "./branch.js";
import { runningTotalsOf } from "./laws/numerics.js";
import type { KindPart } from "./sample-predictive.js";
import type { Draws } from "./types.js";

/** A batch has about this many cells, so that it stays in the cache. */
const BATCH_CELLS = 2 ** 15;
const FEWEST_ROWS = 128;
const MOST_ROWS = 1024;

/** Draws row by row from the groups' own laws, with a generator that the row's stream seeds. */
function lawDrawer(
  branch: Branch,
  kind: number,
  component: number,
  featureIds: number[],
): TableDrawer {
  const { groupCount, memory } = branch.sample.kind(kind);
  const byGroup = new Array<GroupDrawer | undefined>(groupCount);
  return ({ rows, count, streams, groups, columns, spare: { random, row } }) => {
    const { doubles, integers } = memory;
    for (let i = 0; i < count; i++) {
      const place = integers[2 * rows + i];
      const group = integers[2 * groups + i];
      for (let word = 0; word < 4; word++) {
        const half = integers[2 * (streams + place) + (word & 1)];
        random.state[word] = mix32(half ^ mix32(4 * featureIds[0] + word + 1));
      }
      (byGroup[group] ??= branch.law(kind, component, group).drawer(featureIds))(random, row);
      for (const id of featureIds) doubles[columns[id] + place] = row[id];
    }
  };
}

/** Chooses an index by its weight for each row, and leaves it in the place of the row's group. */
function chooser(weights: ArrayLike<number>, memory: QueryMemory): TableDrawer {
  const cdf = runningTotalsOf(weights);
  for (let i = 0; i < cdf.length; i++) cdf[i] /= cdf[cdf.length - 1];
  return ({ rows, count, streams, groups }) => {
    const slot = memory.scratch("cdf", cdf.length);
    memory.doubles.set(cdf, slot);
    memory.kernels.drawIndices(rows, count, streams, slot, cdf.length, groups);
  };
}

/** Chooses a group, and draws each component from it. */
function kindDrawers(
  branch: Branch,
  { kind, components }: KindPart,
  wanted: Set<number>,
): TableDrawer[] {
  const { source, memory } = branch.sample.kind(kind);
  const drawers = components.map((component): TableDrawer => {
    const featureIds = source.featureIds[component].filter((id) => wanted.has(id));
    return (
      branch.untouched(kind, component)?.tableDrawer?.(memory) ??
      lawDrawer(branch, kind, component, featureIds)
    );
  });
  return [chooser(branch.groupWeights(kind), memory), ...drawers];
}

function branchDrawers(
  features: readonly Feature[],
  branch: Branch,
  featureIds: readonly number[],
): TableDrawer[] {
  const { values } = branch.known;
  const { memory } = branch.sample;
  const open = new Set(featureIds.filter((id) => Number.isNaN(values[id])));
  const drawers = branch.sample
    .partsOf([...open])
    .flatMap((part) => kindDrawers(branch, part, open));
  for (const id of featureIds) {
    if (open.has(id)) continue;
    const isUnseen = isUnbounded(features[id]) && values[id] === levelCountOf(features[id]);
    drawers.push(({ rows, count, columns }) => {
      const { doubles, integers } = memory;
      for (let i = 0; i < count; i++)
        doubles[columns[id] + integers[2 * rows + i]] = isUnseen ? UNSEEN_LEVEL : values[id];
    });
  }
  return drawers;
}

/** Lists the rows in order of their branches, and gives where each branch's rows end. */
function sortByBranch(
  integers: Int32Array,
  { rows, count, groups }: DrawnRows,
  branchCount: number,
): { firsts: number[]; ends: number[] } {
  const sizes = new Array<number>(branchCount).fill(0);
  for (let row = 0; row < count; row++) sizes[integers[2 * groups + row]]++;
  const firsts: number[] = [];
  // A list has to begin at a whole slot.
  for (let branch = 0, first = 0; branch < branchCount; branch++) {
    firsts.push(first);
    first += sizes[branch] + (sizes[branch] % 2);
  }
  const ends = firsts.slice();
  for (let row = 0; row < count; row++)
    integers[2 * rows + ends[integers[2 * groups + row]]++] = row;
  return { firsts, ends };
}

/**
 * Draws a batch at a time and column by column. Each row has a stream of random numbers of its own
 * and chooses its own sample, so that a draw does not depend on how many follow it.
 */
export function* drawsOf(
  features: readonly Feature[],
  branches: readonly Branch[],
  weights: ArrayLike<number>,
  featureIds: readonly number[],
  random: Random,
  total: number,
): Generator<Draws> {
  const { memory } = branches[0].sample;
  const fitting = Math.min(
    Math.max(Math.ceil(BATCH_CELLS / featureIds.length), FEWEST_ROWS),
    MOST_ROWS,
  );
  const chooseBranches = chooser(weights, memory);
  const drawers = new Array<TableDrawer[] | undefined>(branches.length);
  const spare = { random: new Random(), row: new Float64Array(features.length) };
  for (let left = total; left > 0; left -= fitting) {
    const count = Math.min(left, fitting);
    const rows = memory.scratch("draws", (3 + featureIds.length) * count);
    const [streams, groups] = [rows + count, rows + 2 * count];
    const columns = new Array<Slot>(features.length).fill(0);
    featureIds.forEach((id, i) => (columns[id] = rows + (3 + i) * count));
    const all = { rows, count, streams, groups, columns, spare };
    start(memory.integers, all, random);
    chooseBranches(all);
    const { firsts, ends } = sortByBranch(memory.integers, all, branches.length);
    branches.forEach((branch, i) => {
      if (ends[i] === firsts[i]) return;
      const own = { ...all, rows: rows + firsts[i] / 2, count: ends[i] - firsts[i] };
      for (const draw of (drawers[i] ??= branchDrawers(features, branch, featureIds))) draw(own);
    });
    yield {
      rowCount: count,
      column: (id) => memory.doubles.subarray(columns[id], columns[id] + count),
    };
  }
}

function start(integers: Int32Array, { rows, count, streams }: DrawnRows, random: Random): void {
  for (let row = 0; row < count; row++) {
    integers[2 * rows + row] = row;
    integers[2 * (streams + row)] = random.uint32();
    integers[2 * (streams + row) + 1] = random.uint32();
  }
}
