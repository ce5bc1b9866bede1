import type { Random } from "../random.js";
import { largestFirst } from "./relabel.js";

/** The centres are found on this many points at most; the others then join the nearest. */
const MOST_FITTED_POINTS = 4000;
/** Restarts matter less the more centres there are, so they share this many points × centres. */
const [MOST_RESTARTS, RESTART_BUDGET] = [8, 4e6];
const MOST_ITERATIONS = 40;

export interface SparsePoint {
  axes: ArrayLike<number>;
  values: ArrayLike<number>;
}

export interface Points {
  count: number;
  dimension: number;
  at(index: number): SparsePoint;
}

export interface Clustering {
  /** By point; 0 is the largest cluster. Identical points are never parted to make up the number. */
  labels: Int32Array;
  /** By point: its inner product with its centre, which is its mean one with the cluster's points. */
  similarity: Float64Array;
}

interface Centre {
  position: Float64Array;
  squaredNorm: number;
}

function dot({ axes, values }: SparsePoint, position: Float64Array): number {
  let total = 0;
  for (let i = 0; i < axes.length; i++) total += values[i] * position[axes[i]];
  return total;
}

function squaredNorm(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] ** 2;
  return total;
}

function centreOf(members: readonly SparsePoint[], dimension: number): Centre {
  const position = new Float64Array(dimension);
  for (const { axes, values } of members) {
    for (let i = 0; i < axes.length; i++) position[axes[i]] += values[i] / members.length;
  }
  return { position, squaredNorm: squaredNorm(position) };
}

/** Most centres are 0 along most axes, so each axis lists those that are not. */
function nearestAmong(
  centres: readonly Centre[],
): (point: SparsePoint) => { label: number; distance: number } {
  const byAxis = Array.from(centres[0].position, () => ({
    labels: [] as number[],
    at: [] as number[],
  }));
  centres.forEach(({ position }, label) => {
    for (let axis = 0; axis < position.length; axis++) {
      if (position[axis] === 0) continue;
      byAxis[axis].labels.push(label);
      byAxis[axis].at.push(position[axis]);
    }
  });
  const norms = Float64Array.from(centres, (centre) => centre.squaredNorm);
  const dots = new Float64Array(centres.length);
  return ({ axes, values }) => {
    dots.fill(0);
    for (let i = 0; i < axes.length; i++) {
      const { labels, at } = byAxis[axes[i]];
      for (let k = 0; k < labels.length; k++) dots[labels[k]] += values[i] * at[k];
    }
    let label = 0;
    for (let k = 1; k < dots.length; k++)
      if (norms[k] - 2 * dots[k] < norms[label] - 2 * dots[label]) label = k;
    return { label, distance: Math.max(norms[label] - 2 * dots[label] + squaredNorm(values), 0) };
  };
}

/** k-means++ (Arthur and Vassilvitskii, 2007): each seed is drawn by its squared distance. */
function seedCentres(
  points: SparsePoint[],
  dimension: number,
  count: number,
  random: Random,
): Centre[] {
  const centres: Centre[] = [];
  const distances = points.map(() => Number.MAX_SAFE_INTEGER);
  const norms = points.map(({ values }) => squaredNorm(values));
  while (centres.length < count && distances.some((distance) => distance > 1e-12)) {
    const seed = centreOf([points[random.choose(distances)]], dimension);
    centres.push(seed);
    for (let i = 0; i < points.length; i++) {
      const distance = seed.squaredNorm - 2 * dot(points[i], seed.position) + norms[i];
      distances[i] = Math.min(distances[i], Math.max(distance, 0));
    }
  }
  return centres;
}

/** Lloyd's iterations. */
function refine(
  points: SparsePoint[],
  dimension: number,
  seeds: Centre[],
): { centres: Centre[]; loss: number } {
  let [centres, loss] = [seeds, Infinity];
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const members = centres.map((): SparsePoint[] => []);
    const [before, nearest] = [loss, nearestAmong(centres)];
    loss = 0;
    for (const point of points) {
      const { label, distance } = nearest(point);
      members[label].push(point);
      loss += distance;
    }
    if (loss >= before) break;
    centres = centres.map((old, label) =>
      members[label].length > 0 ? centreOf(members[label], dimension) : old,
    );
  }
  return { centres, loss };
}

/** The best of several runs of k-means on sparse points. */
export function kMeans(points: Points, clusterCount: number, random: Random): Clustering {
  const { count, dimension } = points;
  const order = random.shuffle(Int32Array.from({ length: count }, (_, index) => index));
  const fittedCount = Math.max(MOST_FITTED_POINTS, 10 * clusterCount);
  const fitted = Array.from(order.subarray(0, fittedCount), (index) => points.at(index));
  const restarts = Math.min(
    Math.ceil(RESTART_BUDGET / fitted.length / clusterCount),
    MOST_RESTARTS,
  );
  const { centres } = Array.from({ length: restarts }, () =>
    refine(fitted, dimension, seedCentres(fitted, dimension, clusterCount, random)),
  ).reduce((best, run) => (run.loss < best.loss ? run : best));

  const nearest = nearestAmong(centres);
  const similarity = new Float64Array(count);
  const labels = Int32Array.from({ length: count }, (_, index) => {
    const point = points.at(index);
    const { label } = nearest(point);
    similarity[index] = dot(point, centres[label].position);
    return label;
  });
  return { labels: largestFirst(labels), similarity };
}
