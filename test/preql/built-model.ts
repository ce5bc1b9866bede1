import { datasetOf, type IngestedRows } from "../../src/dataset/dataset.js";
import { dequantizerOf } from "../../src/model/dequantize.js";
import { readCell } from "../../src/model/feature-table.js";
import { type Feature, isDiscrete, levelCountOf, supportOf } from "../../src/model/feature.js";
import type { AssignedSample, Component } from "../../src/model/sample.js";
import { logGamma } from "../../src/model/special.js";
import { straightWarp, warp, type WarpShape } from "../../src/model/warp.js";
import { TableCodec } from "../../src/schema/table-codec.js";
import { loadRows } from "../../src/tasks/ingest/load-rows.js";
import { modelOf } from "../../src/tasks/model.js";

/** A kind laid out by hand, so that no test of a question depends on the sampler. */
export interface KindPlan {
  /** By default, all that no other kind of the sample names. */
  columns?: string[];
  /** By row. */
  groups: number[];
  /** Complete real columns that are jointly Gaussian. */
  block?: string[];
  /** Real columns that are seen through a bent warp, as those of a block always are. */
  warped?: string[];
}

export const PRIOR = {
  alpha: 0.7,
  discount: 0.1,
  level: 0.5,
  shape: 2,
  rate: 0.5,
  kappa: 0.5,
  nu: 4,
};

export const sum = (terms: ArrayLike<number>) => Array.from(terms).reduce((a, b) => a + b, 0);
export const mean = (terms: number[]) => sum(terms) / (terms.length || 1);
export function variance(terms: number[]) {
  const centre = mean(terms);
  return mean(terms.map((term) => (term - centre) ** 2));
}

function bentWarp(feature: Feature, values: number[]): WarpShape {
  return {
    ...straightWarp(mean(values), Math.sqrt(variance(values)), supportOf(feature), 0.2),
    knots: Float64Array.of(-1, 0, 1.5),
    values: Float64Array.of(-1.4, 0, 1),
    slopes: Float64Array.of(1.6, 1, 0.5),
  };
}

function componentsOf(
  rows: IngestedRows,
  codec: TableCodec,
  plan: KindPlan,
  ids: number[],
): Component[] {
  const groups = [...new Set(plan.groups)].sort((a, b) => a - b);
  const idsOf = (names: string[] = []) => names.map((name) => codec.column(name).featureIds[0]);
  const [block, warped] = [idsOf(plan.block).sort((a, b) => a - b), idsOf(plan.warped)];
  const cellsOf = (id: number) => {
    const feature = rows.features[id];
    const spread = dequantizerOf(feature);
    const cells = plan.groups.map((_, row) => spread(readCell(rows.table().columns[id], row), row));
    const shape = [...block, ...warped].includes(id)
      ? bentWarp(feature, cells.filter(Number.isFinite))
      : undefined;
    const seen = cells.map((cell) => (shape && Number.isFinite(cell) ? warp(shape, cell) : cell));
    const byGroup = groups.map((group) =>
      seen.filter((cell, row) => plan.groups[row] === group && Number.isFinite(cell)),
    );
    const each = (statistic: (cells: number[]) => number) => Float64Array.from(byGroup, statistic);
    return { shape, byGroup, each, all: byGroup.flat(), counts: each((cells) => cells.length) };
  };
  const { kappa, nu } = PRIOR;
  const blockComponent = (): Component => {
    const members = block.map(cellsOf);
    const pairs = members.flatMap((a) => members.map((b) => [a, b]));
    const scatter = (a: number[], b: number[]) =>
      sum(a.map((x, row) => (x - mean(a)) * (b[row] - mean(b))));
    return {
      model: "niw",
      featureIds: block,
      warps: members.map(({ shape }) => shape!),
      mu: new Float64Array(block.length),
      sigma: Float64Array.from(pairs, ([a, b]) => (a === b ? 0.1 : 0.02)),
      kappa,
      nu,
      counts: members[0].counts,
      means: Float64Array.from(
        groups.flatMap((_, at) => members.map(({ byGroup }) => mean(byGroup[at]))),
      ),
      scatters: Float64Array.from(
        groups.flatMap((_, at) => pairs.map(([a, b]) => scatter(a.byGroup[at], b.byGroup[at]))),
      ),
    };
  };
  const single = (featureId: number): Component => {
    const feature = rows.features[featureId];
    const { shape, byGroup, each, all, counts } = cellsOf(featureId);
    if (isDiscrete(feature)) {
      const alphas = new Float64Array(levelCountOf(feature)).fill(PRIOR.level);
      const tally = [...alphas.keys()].flatMap((code) =>
        byGroup.map((cells) => cells.filter((cell) => cell === code).length),
      );
      const model = feature.model as "bb" | "dd" | "dpd";
      const open = model === "dpd" ? PRIOR.level : 0;
      return {
        model,
        featureId,
        alphas,
        unseenAlpha: open,
        gamma: open,
        counts: Uint32Array.from(tally),
      };
    }
    if (feature.model === "gp") {
      const logProducts = each((cells) => sum(cells.map((cell) => logGamma(cell + 1))));
      return {
        model: "gp",
        featureId,
        alpha: PRIOR.shape,
        invBeta: PRIOR.rate,
        counts,
        sums: each(sum),
        logProducts,
      };
    }
    const scatters = each((cells) => cells.length * variance(cells));
    const prior = { mu: mean(all), kappa, sigmasq: variance(all) / 10, nu };
    return { model: "nich", featureId, warp: shape, ...prior, counts, means: each(mean), scatters };
  };
  return ids.flatMap((id) =>
    id === block[0] ? [blockComponent()] : block.includes(id) ? [] : [single(id)],
  );
}

function sampleOf(rows: IngestedRows, plans: KindPlan[]): AssignedSample {
  const codec = new TableCodec(rows.transforms);
  const kindOf = (id: number) =>
    plans.find(({ columns }) =>
      columns?.some((name) => codec.column(name).featureIds.includes(id)),
    ) ?? plans.find(({ columns }) => !columns);
  const clustering = { alpha: PRIOR.alpha, discount: PRIOR.discount };
  const kinds = plans.map((plan) => ({
    clustering,
    groupSizes: Float64Array.from(
      { length: Math.max(...plan.groups) + 1 },
      (_, group) => plan.groups.filter((each) => each === group).length,
    ),
    components: componentsOf(
      rows,
      codec,
      plan,
      [...rows.features.keys()].filter((id) => kindOf(id) === plan),
    ),
  }));
  const groupIds = plans.map(({ groups }) => Int32Array.from(groups));
  return { sample: { topology: clustering, kinds }, assignments: { groupIds, latents: new Map() } };
}

export async function buildModel(
  records: object[] | string,
  schema: object,
  samples: KindPlan[][],
) {
  const rows = await loadRows({ rows: records, schema });
  const dataset = datasetOf(
    rows,
    samples.map((plans) => sampleOf(rows, plans)),
  );
  return { dataset, model: modelOf(dataset) };
}
