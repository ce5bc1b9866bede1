import { sum } from "../common/numbers.js";
import { type Feature, levelCountOf } from "../model/feature.js";
import type {
  BlockComponent,
  Component,
  CountComponent,
  DiscreteComponent,
  RealComponent,
} from "../model/sample.js";
import type { WarpShape } from "../model/warp.js";
import { FormatError } from "./errors.js";
import type { Shared, Stats, WarpMessage } from "./messages.js";

export type ModelName = keyof Shared;

/** How one feature model lies in model.pb and in the group files. */
export interface ComponentFormat<Model extends ModelName, Kept extends Component = Component> {
  shared(component: Kept, groupCount: number): Shared[Model];
  stats(component: Kept, group: number, groupCount: number): Stats[Model];
  /** A block is given its first member. */
  read(shared: Shared[Model], groups: Stats[Model][], featureId: number, feature: Feature): Kept;
}

/** Loom 0.2 demands that every beta be positive as a float. */
const LEAST_BETA = 1e-30;

function check(holds: boolean, { name }: Feature): void {
  if (!holds) throw new FormatError(`it does not fit the feature ${JSON.stringify(name)}`);
}

function gather<Item>(items: readonly Item[], pick: (item: Item) => number): Float64Array {
  const values = new Float64Array(items.length);
  for (let i = 0; i < items.length; i++) values[i] = pick(items[i]);
  return values;
}

function warpMessage({ knots, values, slopes, ...rest }: WarpShape): WarpMessage {
  return { ...rest, knots: [...knots], values: [...values], slopes: [...slopes] };
}

function warpShape(message: WarpMessage): WarpShape {
  const [knots, values, slopes] = [message.knots, message.values, message.slopes].map((list) =>
    Float64Array.from(list),
  );
  return { ...message, knots, values, slopes };
}

function discrete(
  model: DiscreteComponent["model"],
  featureId: number,
  alphas: ArrayLike<number>,
  groupCount: number,
): DiscreteComponent {
  const counts = new Uint32Array(alphas.length * groupCount);
  return { model, featureId, alphas: Float64Array.from(alphas), unseenAlpha: 0, gamma: 0, counts };
}

const bb: ComponentFormat<"bb", DiscreteComponent> = {
  shared: ({ alphas }) => ({ alpha: alphas[1], beta: alphas[0] }),
  stats: ({ counts }, group, groupCount) => ({
    heads: counts[groupCount + group],
    tails: counts[group],
  }),
  read({ alpha, beta }, groups, featureId) {
    const component = discrete("bb", featureId, [beta, alpha], groups.length);
    groups.forEach(({ heads, tails }, group) => {
      component.counts[group] = tails;
      component.counts[groups.length + group] = heads;
    });
    return component;
  },
};

const dd: ComponentFormat<"dd", DiscreteComponent> = {
  shared: ({ alphas }) => ({ alphas: [...alphas] }),
  stats: ({ alphas, counts }, group, groupCount) => ({
    counts: Array.from(alphas, (_, code) => counts[code * groupCount + group]),
  }),
  read({ alphas }, groups, featureId, feature) {
    check(alphas.length === levelCountOf(feature), feature);
    const component = discrete("dd", featureId, alphas, groups.length);
    groups.forEach(({ counts }, group) => {
      check(counts.length === alphas.length, feature);
      counts.forEach((count, code) => (component.counts[code * groups.length + group] = count));
    });
    return component;
  },
};

const dpd: ComponentFormat<"dpd", DiscreteComponent> = {
  shared({ alphas, unseenAlpha, gamma, counts }, groupCount) {
    const masses = [...alphas];
    const alpha = sum(masses) + unseenAlpha;
    return {
      gamma,
      alpha,
      values: masses.map((_, code) => code),
      betas: masses.map((mass) => Math.max(mass / alpha, LEAST_BETA)),
      counts: masses.map((_, code) =>
        sum(counts.subarray(code * groupCount, (code + 1) * groupCount)),
      ),
      masses,
      unseenMass: unseenAlpha,
    };
  },
  stats({ alphas, counts }, group, groupCount) {
    const keys: number[] = [];
    for (let code = 0; code < alphas.length; code++) {
      if (counts[code * groupCount + group] > 0) keys.push(code);
    }
    return { keys, values: keys.map((code) => counts[code * groupCount + group]) };
  },
  read({ gamma, alpha, values, betas, masses, unseenMass }, groups, featureId, feature) {
    const alphas = new Float64Array(levelCountOf(feature));
    const areKnown = (codes: number[]): boolean => codes.every((code) => code < alphas.length);
    check(areKnown(values) && betas.length === values.length, feature);
    values.forEach((code, i) => (alphas[code] = masses[i] ?? alpha * betas[i]));
    const component = discrete("dpd", featureId, alphas, groups.length);
    groups.forEach(({ keys, values: counts }, group) => {
      check(areKnown(keys) && keys.length === counts.length, feature);
      keys.forEach((code, i) => (component.counts[code * groups.length + group] = counts[i]));
    });
    return { ...component, gamma, unseenAlpha: unseenMass ?? alpha * Math.max(0, 1 - sum(betas)) };
  },
};

const gp: ComponentFormat<"gp", CountComponent> = {
  shared: ({ alpha, invBeta }) => ({ alpha, invBeta }),
  stats: ({ counts, sums, logProducts }, group) => ({
    count: counts[group],
    sum: sums[group],
    logProd: logProducts[group],
  }),
  read: (shared, groups, featureId) => ({
    model: "gp",
    featureId,
    ...shared,
    counts: gather(groups, ({ count }) => count),
    sums: gather(groups, (stats) => stats.sum),
    logProducts: gather(groups, ({ logProd }) => logProd),
  }),
};

const nich: ComponentFormat<"nich", RealComponent> = {
  shared({ mu, kappa, sigmasq, nu, warp }) {
    return { mu, kappa, sigmasq, nu, warp: warp && warpMessage(warp) };
  },
  stats: ({ counts, means, scatters }, group) => ({
    count: counts[group],
    mean: means[group],
    countTimesVariance: scatters[group],
  }),
  read: ({ warp, ...prior }, groups, featureId) => ({
    model: "nich",
    featureId,
    ...(warp && { warp: warpShape(warp) }),
    ...prior,
    counts: gather(groups, ({ count }) => count),
    means: gather(groups, ({ mean }) => mean),
    scatters: gather(groups, ({ countTimesVariance }) => countTimesVariance),
  }),
};

const niw: ComponentFormat<"niw", BlockComponent> = {
  shared: ({ featureIds, warps, mu, kappa, sigma, nu }) => ({
    featureids: featureIds,
    warps: warps.map(warpMessage),
    mu: [...mu],
    kappa,
    sigma: [...sigma],
    nu,
  }),
  stats: ({ featureIds: { length: size }, counts, means, scatters }, group) => ({
    count: counts[group],
    mean: [...means.subarray(group * size, (group + 1) * size)],
    scatter: [...scatters.subarray(group * size * size, (group + 1) * size * size)],
  }),
  read({ featureids, warps, mu, kappa, sigma, nu }, groups, _, feature) {
    const size = featureids.length;
    const moments = [{ mean: mu, scatter: sigma }, ...groups];
    const fit = moments.every(
      ({ mean, scatter }) => mean.length === size && scatter.length === size * size,
    );
    check(fit && warps.length === size, feature);
    return {
      model: "niw",
      featureIds: featureids,
      warps: warps.map(warpShape),
      mu: Float64Array.from(mu),
      kappa,
      sigma: Float64Array.from(sigma),
      nu,
      counts: gather(groups, ({ count }) => count),
      means: Float64Array.from(groups.flatMap(({ mean }) => mean)),
      scatters: Float64Array.from(groups.flatMap(({ scatter }) => scatter)),
    };
  },
};

/** In the order of the lists in ProductModel and Group. */
export const COMPONENT_FORMATS: { [Model in ModelName]: ComponentFormat<Model> } = {
  bb,
  dd,
  dpd,
  gp,
  nich,
  niw,
};
