import { type Feature, levelCountOf } from "../../feature.js";
import { type Hyperprior, typicalValue } from "../../hyperprior.js";
import { metropolis } from "../../metropolis.js";
import { float64s } from "../../pool.js";
import type { Random } from "../../random.js";
import { logRising } from "../../special.js";
import type { Hyperpriors } from "../feature-model.js";
import type { DiscreteComponent } from "./component.js";
import { discreteLogMarginal, groupCountOf, totalAlphaOf } from "./statistics.js";

// By default the alphas are a concentration times shares that all groups have in common. The
// shares are uniform on the simplex for bb and dd, and a Dirichlet process's weights for dpd.
const CONCENTRATION: Hyperprior = { family: "logNormal", median: 2, logDeviation: 2 };
const GAMMA: Hyperprior = { family: "logNormal", median: 3, logDeviation: 2.5 };
const BB_COUNT: Hyperprior = { family: "logNormal", median: 1, logDeviation: 2 };
export const LEAST_SHARE = 1e-15;

/** The prior to start from, given how often each level occurs. */
export function initialDiscrete(
  feature: Feature,
  featureId: number,
  frequencies: ArrayLike<number>,
): DiscreteComponent {
  const model = feature.model as DiscreteComponent["model"];
  const given = feature.hyperpriors ?? {};
  const alphas = Float64Array.from(
    { length: levelCountOf(feature) },
    (_, code) => frequencies[code] + 1,
  );
  const gamma = model === "dpd" ? typicalValue(given.gamma ?? GAMMA) : 0;
  const shares = { model, featureId, alphas, unseenAlpha: gamma, gamma, counts: new Uint32Array() };
  if (hasOwnAlphas(model, given)) {
    return withOwnAlphas(shares, {
      alpha: typicalValue(given.alpha ?? BB_COUNT),
      beta: typicalValue(given.beta ?? BB_COUNT),
    });
  }
  return withConcentration(shares, typicalValue(given.alpha ?? CONCENTRATION));
}

/**
 * New levels share half of the unseen mass, or else each has the least alpha there is. Levels that
 * come one at a time would soon leave no unseen mass, so then it is kept.
 */
export function withLevels(
  component: DiscreteComponent,
  features: readonly Feature[],
  keepsUnseenMass = false,
): DiscreteComponent {
  const { alphas, counts, model, featureId } = component;
  const levelCount = levelCountOf(features[featureId]);
  const added = levelCount - alphas.length;
  if (added <= 0) return component;
  let grown;
  if (alphas.length === 0) {
    grown = initialDiscrete({ name: "", model, levelCount }, featureId, new Int32Array(levelCount));
  } else {
    const unseenAlpha = component.unseenAlpha / 2;
    const alpha = unseenAlpha / added || alphas.reduce((a, b) => Math.min(a, b));
    grown = {
      ...component,
      alphas: new Float64Array(levelCount).fill(alpha),
      unseenAlpha,
      counts: new Uint32Array(groupCountOf(component) * levelCount),
    };
    grown.alphas.set(alphas);
    grown.counts.set(counts);
  }
  return { ...grown, unseenAlpha: (keepsUnseenMass && component.unseenAlpha) || grown.unseenAlpha };
}

/** Whether a codebook speaks of the alphas themselves, which for dd are then all the same. */
function hasOwnAlphas(model: DiscreteComponent["model"], { alpha, beta }: Hyperpriors): boolean {
  return model !== "dpd" && (alpha ?? beta) !== undefined;
}

function withOwnAlphas(
  component: DiscreteComponent,
  { alpha, beta }: { alpha: number; beta: number },
): DiscreteComponent {
  const alphas =
    component.model === "bb" ? Float64Array.of(beta, alpha) : component.alphas.map(() => alpha);
  return { ...component, alphas };
}

function withConcentration(component: DiscreteComponent, concentration: number): DiscreteComponent {
  const { model, featureId, gamma, counts } = component;
  const factor = concentration / totalAlphaOf(component);
  const alphas = float64s(component.alphas.length);
  for (let code = 0; code < alphas.length; code++) alphas[code] = component.alphas[code] * factor;
  return { model, featureId, alphas, unseenAlpha: component.unseenAlpha * factor, gamma, counts };
}

/** How many tables `guests` occupy in a Chinese restaurant. Long runs of joiners are skipped by thinning. */
export function drawTableCount(alpha: number, guests: number, random: Random): number {
  let tables = 1;
  let seated = 1;
  for (; seated < guests && seated < 12 * alpha + 8; seated++) {
    if ((random.uint32() / 2 ** 32) * (alpha + seated) < alpha) tables++;
  }
  for (; seated < guests; seated++) {
    const bound = alpha / (alpha + seated);
    seated += Math.floor(Math.log(random.uniform()) / Math.log1p(-bound));
    if (seated < guests && random.uniform() * bound < alpha / (alpha + seated)) tables++;
  }
  return tables;
}

/** Gibbs on the shares, through the table counts of Teh, Jordan, Beal and Blei (2006). */
function moveShares(
  component: DiscreteComponent,
  gammaPrior: Hyperprior,
  random: Random,
): DiscreteComponent {
  const { model, featureId, counts } = component;
  const groupCount = groupCountOf(component);
  const alphas = float64s(component.alphas.length);
  let allTables = 0;
  let levelsSeen = 0;
  for (let code = 0; code < alphas.length; code++) {
    let tables = 0;
    for (let at = code * groupCount; at < (code + 1) * groupCount; at++) {
      if (counts[at] > 0) tables += drawTableCount(component.alphas[code], counts[at], random);
    }
    allTables += tables;
    if (tables > 0) levelsSeen++;
    // A dpd level whose rows are not assigned yet counts as seen once.
    alphas[code] = Math.max(random.gamma(model === "dpd" ? tables || 1 : tables + 1), LEAST_SHARE);
  }
  let { gamma } = component;
  if (model === "dpd") {
    const score = (at: { gamma: number }): number =>
      levelsSeen * Math.log(at.gamma) - logRising(at.gamma, allTables);
    ({ gamma } = metropolis(
      { gamma },
      { gamma: gammaPrior },
      [["gamma"], ["gamma"]],
      score,
      levelsSeen,
      random,
    ));
  }
  const unseenAlpha = model === "dpd" ? Math.max(random.gamma(gamma), LEAST_SHARE) : 0;
  return { model, featureId, alphas, unseenAlpha, gamma, counts };
}

export function moveDiscretePrior(
  component: DiscreteComponent,
  given: Hyperpriors,
  random: Random,
): DiscreteComponent {
  const { model, alphas } = component;
  if (alphas.length === 0) return component;
  const evidence = groupCountOf(component);
  if (hasOwnAlphas(model, given)) {
    const moved = metropolis(
      { alpha: alphas[alphas.length - 1], beta: alphas[0] },
      { alpha: given.alpha ?? BB_COUNT, beta: given.beta ?? BB_COUNT },
      model === "bb" ? [["alpha"], ["beta"], ["alpha", "beta"]] : [["alpha"]],
      (at) => discreteLogMarginal(withOwnAlphas(component, at)),
      evidence,
      random,
    );
    return withOwnAlphas(component, moved);
  }
  const shares = moveShares(component, given.gamma ?? GAMMA, random);
  const { alpha } = metropolis(
    { alpha: totalAlphaOf(component) },
    { alpha: given.alpha ?? CONCENTRATION },
    [["alpha"], ["alpha"]],
    (at) => discreteLogMarginal(withConcentration(shares, at.alpha)),
    evidence,
    random,
  );
  return withConcentration(shares, alpha);
}
