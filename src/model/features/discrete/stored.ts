import type {
  BooleanShared,
  BooleanStats,
  CategoricalShared,
  CategoricalStats,
  UnboundedShared,
  UnboundedStats,
} from "#wire";
import { sum } from "../../../common/numbers.js";
import { levelCountOf } from "../../feature.js";
import type { StoredForm } from "../stored.js";
import type { DiscreteComponent } from "./component.js";
/** Loom 0.2 demands that every beta be positive as a float. */
const LEAST_BETA = 1e-30;

function discrete(
  model: DiscreteComponent["model"],
  featureId: number,
  alphas: ArrayLike<number>,
  groupCount: number,
): DiscreteComponent {
  const counts = new Uint32Array(alphas.length * groupCount);
  return { model, featureId, alphas: Float64Array.from(alphas), unseenAlpha: 0, gamma: 0, counts };
}

export const storedBoolean: StoredForm<DiscreteComponent, BooleanShared, BooleanStats> = {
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

export const storedBounded: StoredForm<DiscreteComponent, CategoricalShared, CategoricalStats> = {
  shared: ({ alphas }) => ({ alphas: [...alphas] }),
  stats: ({ alphas, counts }, group, groupCount) => ({
    counts: Array.from(alphas, (_, code) => counts[code * groupCount + group]),
  }),
  read({ alphas }, groups, featureId, features) {
    const lists = [alphas, ...groups.map(({ counts }) => counts)];
    if (lists.some(({ length }) => length !== levelCountOf(features[featureId]))) return undefined;
    const component = discrete("dd", featureId, alphas, groups.length);
    groups.forEach(({ counts }, group) => {
      counts.forEach((count, code) => (component.counts[code * groups.length + group] = count));
    });
    return component;
  },
};

export const storedUnbounded: StoredForm<DiscreteComponent, UnboundedShared, UnboundedStats> = {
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
  read({ gamma, alpha, values, betas, masses, unseenMass }, groups, featureId, features) {
    const alphas = new Float64Array(levelCountOf(features[featureId]));
    const fits = ({ keys, values }: (typeof groups)[number]): boolean =>
      keys.length === values.length && keys.every((code) => code < alphas.length);
    if (![{ keys: values, values: betas }, ...groups].every(fits)) return undefined;
    values.forEach((code, i) => (alphas[code] = masses?.[i] ?? alpha * betas[i]));
    const component = discrete("dpd", featureId, alphas, groups.length);
    groups.forEach(({ keys, values: counts }, group) => {
      keys.forEach((code, i) => (component.counts[code * groups.length + group] = counts[i]));
    });
    return { ...component, gamma, unseenAlpha: unseenMass ?? alpha * Math.max(0, 1 - sum(betas)) };
  },
};
