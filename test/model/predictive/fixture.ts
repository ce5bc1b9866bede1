import { dequantizerOf } from "../../../src/model/dequantize.js";
import {
  createFeatureTable,
  type FeatureTable,
  writeRow,
} from "../../../src/model/feature-table.js";
import { type Feature, supportOf } from "../../../src/model/feature.js";
import type { Evidence, FeatureEvent } from "../../../src/model/predictive/evidence.js";
import { Random } from "../../../src/model/random.js";
import type { Assignments, Component, Sample } from "../../../src/model/sample.js";
import { straightWarp, warp, type WarpShape } from "../../../src/model/warp.js";

export const FEATURES: Feature[] = [
  { name: "flag", model: "bb" },
  { name: "colour", model: "dd", levelCount: 3 },
  { name: "tag", model: "dpd", levelCount: 3 },
  { name: "visits", model: "gp" },
  { name: "plain", model: "nich", step: 0.1 },
  { name: "bounded", model: "nich", lower: 0, upper: 10 },
  { name: "bent", model: "nich", lower: 0, step: 0.01 },
  { name: "w", model: "nich" },
  { name: "x", model: "nich", lower: 0, step: 0.01 },
  { name: "y", model: "nich" },
  { name: "z", model: "nich" },
];
export const [FLAG, COLOUR, TAG, VISITS, PLAIN, BOUNDED, BENT, W, X, Y, Z] = FEATURES.keys();
export const ALL = [...FEATURES.keys()];

/** By kind: its components, each a list of feature ids. */
const LAYOUTS = [
  [
    [[FLAG], [TAG], [PLAIN], [BENT]],
    [[COLOUR], [VISITS], [BOUNDED], [W, X, Y, Z]],
  ],
  [[[FLAG], [COLOUR], [TAG], [VISITS], [PLAIN], [BOUNDED], [BENT], [W], [X, Y], [Z]]],
];

export const CLUSTERING = { alpha: 0.8, discount: 0.2 };
export const PRIOR = { mu: 1, kappa: 0.3, sigmasq: 0.7, nu: 1.6, alpha: 1.5, invBeta: 0.4 };
export const alphasOf = (id: number): number[] =>
  [
    [0.4, 0.9],
    [0.5, 0.5, 0.5],
    [0.9, 0.5, 0.2, 0.3],
  ][id];
export const sigmaOf = (a: number, b: number): number => PRIOR.sigmasq * (a === b ? 1 : 0.3);

export function warpOf(id: number, isInBlock: boolean): WarpShape | undefined {
  if (!isInBlock && id !== BENT) return undefined;
  const straight = straightWarp(1, 2, supportOf(FEATURES[id]), 0.1);
  const [knots, values, slopes] = [
    [-1, 0.5, 3],
    [-1.5, 0.6, 2],
    [2, 0.9, 0.4],
  ].map((list) => Float64Array.from(list));
  return id === BENT || id === X ? { ...straight, knots, values, slopes } : straight;
}

/** A row as one sample's statistics hold it: dequantized, warped, and with latent values. */
export interface Entry {
  groups: number[];
  cells: number[];
}

export interface Fitted {
  layout: number[][][];
  entries: Entry[];
}

function componentOf(ids: number[], groups: number[][][]): Component {
  const [featureId] = ids;
  const { model } = FEATURES[featureId];
  const rows = groups.map((group) =>
    group.map((cells) => ids.map((id) => cells[id])).filter(([first]) => !Number.isNaN(first)),
  );
  const sum = (group: number[][], of: (row: number[]) => number): number =>
    group.reduce((total, row) => total + of(row), 0);
  const counts = Float64Array.from(rows, (group) => group.length);
  if (model === "gp") {
    const sums = Float64Array.from(rows, (group) => sum(group, ([value]) => value));
    return { model, featureId, ...PRIOR, counts, sums, logProducts: counts.map(() => 0) };
  }
  if (model !== "nich") {
    const alphas = Float64Array.from(alphasOf(featureId).slice(0, 3));
    const tallies = [...alphas.keys()].flatMap((code) =>
      rows.map((group) => sum(group, ([value]) => +(value === code))),
    );
    return {
      model,
      featureId,
      alphas,
      unseenAlpha: alphasOf(featureId)[3] ?? 0,
      gamma: 1,
      counts: Uint32Array.from(tallies),
    };
  }
  const centres = rows.map((group) =>
    ids.map((_, i) => sum(group, (row) => row[i]) / (group.length || 1)),
  );
  const scatters = rows.flatMap((group, g) =>
    ids.flatMap((_, i) =>
      ids.map((_, j) => sum(group, (row) => (row[i] - centres[g][i]) * (row[j] - centres[g][j]))),
    ),
  );
  const statistics = {
    ...PRIOR,
    counts,
    means: Float64Array.from(centres.flat()),
    scatters: Float64Array.from(scatters),
  };
  if (ids.length === 1) return { model, featureId, warp: warpOf(featureId, false), ...statistics };
  const sigma = Float64Array.from(ids.flatMap((a) => ids.map((b) => sigmaOf(a, b))));
  const mu = Float64Array.from(ids, () => PRIOR.mu);
  return {
    model: "niw",
    featureIds: ids,
    warps: ids.map((id) => warpOf(id, true)!),
    ...statistics,
    mu,
    sigma,
  };
}

/** The rows of each group of a kind that has any. */
export function groupsOf({ entries }: Fitted, kind: number): number[][][] {
  const groups: number[][][] = [];
  for (const entry of entries) (groups[entry.groups[kind]] ??= []).push(entry.cells);
  return groups.filter(Boolean);
}

export function sampleOf(fitted: Fitted): Sample {
  const kinds = fitted.layout.map((components, kind) => {
    const groups = groupsOf(fitted, kind);
    const groupSizes = Float64Array.from(groups, (group) => group.length);
    return {
      clustering: CLUSTERING,
      groupSizes,
      components: components.map((ids) => componentOf(ids, groups)),
    };
  });
  return { topology: CLUSTERING, kinds };
}

export function drawRow(random: Random, cluster: number, density: number): Float64Array {
  const line = 2 * cluster + random.normal();
  const near = (centre: number): number => centre + 0.4 * random.normal();
  const level = (count: number): number =>
    random.uniform() < 0.8 ? cluster % count : random.below(count);
  const values = [level(2), level(3), level(3), random.poisson(1 + 6 * cluster), near(3 * cluster)];
  values.push(Math.min(Math.abs(near(4.8 * cluster)), 9.9), Math.exp(near(cluster)));
  values.push(near(line), Math.exp(near(line) / 3), near(-line), near(0.5 * line));
  return Float64Array.from(values, (value) => (random.uniform() < density ? value : NaN));
}

export function tableOf(rows: Float64Array[]): FeatureTable {
  const table = createFeatureTable(FEATURES, rows.length);
  rows.forEach((row, position) => writeRow(table, position, row));
  return table;
}

const random = new Random(11);
/** Three clusters, and the last row in a group of its own. */
const clusters = Array.from({ length: 37 }, (_, row) => (row === 36 ? 3 : row % 3));
export const ROWS = clusters.map((cluster) => drawRow(random, cluster, 0.85));
export const TABLE = tableOf(ROWS);
TABLE.rowIds.forEach((_, row) => (TABLE.rowIds[row] = 100 + 3 * row));

export const ASSIGNMENTS: Assignments[] = [];
export const FITTED: Fitted[] = LAYOUTS.map((layout) => {
  const latents = new Map(ALL.map((id) => [id, new Float64Array(ROWS.length).fill(NaN)]));
  const entries = ROWS.map((values, row): Entry => {
    const cells: number[] = [];
    for (const ids of layout.flat()) {
      for (const id of ids) {
        const shape = warpOf(id, ids.length > 1);
        const value = dequantizerOf(FEATURES[id])(values[id], TABLE.rowIds[row]);
        const isLatent = Number.isNaN(value) && ids.some((other) => !Number.isNaN(values[other]));
        if (isLatent) cells[id] = latents.get(id)![row] = random.normal();
        else cells[id] = shape && !Number.isNaN(value) ? warp(shape, value) : value;
      }
    }
    return {
      cells,
      groups: layout.map((_, kind) => (kind === 0 ? clusters[row] : Math.min(clusters[row], 2))),
    };
  });
  ASSIGNMENTS.push({
    groupIds: layout.map((_, kind) => Int32Array.from(entries, ({ groups }) => groups[kind])),
    latents,
  });
  return { layout, entries };
});
export const SAMPLES = FITTED.map(sampleOf);

export const between = (low: number, high: number): FeatureEvent => [{ low, high }];

/** Evidence from an object of values and events by feature id. */
export function facts(byFeature: Record<number, number | FeatureEvent>): Required<Evidence> {
  const values = new Float64Array(FEATURES.length).fill(NaN);
  const events = new Map<number, FeatureEvent>();
  for (const [id, fact] of Object.entries(byFeature)) {
    if (typeof fact === "number") values[+id] = fact;
    else events.set(+id, fact);
  }
  return { values, events };
}
