// With the priors' parameters free, the exact posterior of the groups averages their evidence over
// the hyperpriors. That average is taken here by plain draws from those.
import { describe, expect, it } from "vitest";
import { once } from "../../src/common/once.js";
import type { Feature } from "../../src/model/feature.js";
import { Random } from "../../src/model/random.js";
import type { PitmanYor } from "../../src/model/sample.js";
import { moveHyperparameters } from "../../src/sampler/moves/hyperparameters.js";
import { slideWindow } from "../../src/sampler/moves/rows-gibbs.js";
import type { ChainState } from "../../src/sampler/state.js";
import {
  bivariateT,
  type Evidence,
  normalized,
  partitionsOf,
  poissonGamma,
  seatingProbability,
  studentT,
  urn,
  worstDeviation,
} from "./exact.js";
import {
  CLUSTERING,
  FIXED_PROCESSES,
  type Piece,
  PIECES,
  tinyState,
  visitsOf,
  widened,
} from "./tiny.js";

const LIMIT = 4.2;
const DRIFT = 3;

interface Case {
  piece: Piece;
  hyperpriors?: Feature["hyperpriors"];
  draw(
    random: Random,
    cells: number[][],
  ): { evidence: Evidence; weight?: number; clustering?: PitmanYor };
}

const logNormal = (random: Random, median: number, deviation: number) =>
  median * Math.exp(deviation * random.normal());

function drawNu(random: Random): number {
  const nu = logNormal(random, 4, 1.3);
  return nu >= 2 ? nu : drawNu(random);
}

function sharedAlphas(random: Random, levels: number) {
  const shares = Array.from({ length: levels }, () => random.gamma(1));
  const scale = logNormal(random, 2, 2) / shares.reduce((a, b) => a + b);
  return shares.map((share) => share * scale);
}

const CASES: Record<string, Case> = {
  bb: {
    piece: PIECES.bb[0],
    draw: (random, [cells]) => ({ evidence: urn(cells, sharedAlphas(random, 2)) }),
  },
  dd: {
    piece: PIECES.dd[0],
    draw: (random, [cells]) => ({ evidence: urn(cells, sharedAlphas(random, 3)) }),
  },
  "dd under a codebook's hyperprior": {
    piece: PIECES.dd[0],
    hyperpriors: { alpha: { family: "inverseGamma", shape: 2, scale: 0.3 } },
    draw: (random, [cells]) => ({ evidence: urn(cells, Array(3).fill(0.3 / random.gamma(2))) }),
  },
  dpd: {
    piece: PIECES.dpd[0],
    draw(random, [cells]) {
      // Sticks in order of appearance. A level's first sight has the mass then unseen, not its own.
      const [gamma, alpha] = [logNormal(random, 3, 2.5), logNormal(random, 2, 2)];
      const first = random.beta(1, gamma);
      const second = (1 - first) * random.beta(1, gamma);
      const evidence = urn(
        cells,
        [alpha * first, alpha * second],
        alpha * Math.max(0, 1 - first - second),
      );
      return { evidence, weight: second > 0 ? (1 - first) / (first * second) : 0 };
    },
  },
  gp: {
    piece: PIECES.gp[0],
    hyperpriors: {
      alpha: { family: "gamma", shape: 2, rate: 1 },
      invBeta: { family: "inverseGamma", shape: 2, scale: 1 },
    },
    draw: (random, [cells]) => ({
      evidence: poissonGamma(cells, random.gamma(2), 1 / random.gamma(2)),
    }),
  },
  nich: {
    piece: PIECES.nich[1],
    hyperpriors: {
      mu: { family: "normal", mean: 1e6, deviation: 5 },
      sigmasq: { family: "inverseGamma", shape: 2, scale: 30 },
    },
    draw: (random, [cells]) => ({
      evidence: studentT(cells, {
        mu: 1e6 + 5 * random.normal(),
        sigmasq: 30 / random.gamma(2),
        kappa: logNormal(random, 0.3, 3),
        nu: drawNu(random),
      }),
    }),
  },
  niw: {
    piece: PIECES.niw[1],
    draw(random, [xs, ys]) {
      const [a, b, c, d, mx, my] = Array.from({ length: 6 }, () => random.normal());
      const nu = drawNu(random);
      const sigma = [a * a + b * b, a * c + b * d, a * c + b * d, c * c + d * d].map(
        (entry) => (entry * (nu + 1)) / nu,
      );
      return {
        evidence: bivariateT(xs, ys, {
          mu: [2 * mx, 2 * my],
          kappa: logNormal(random, 0.3, 3),
          sigma,
          nu,
        }),
      };
    },
  },
  "the Pitman-Yor process": {
    piece: PIECES.dd[0],
    // A fixed alpha never moves, so it must be the one that the piece starts with, its last.
    hyperpriors: { alpha: { family: "fixed", value: 0.4 } },
    draw: (random, [cells]) => ({
      evidence: urn(cells, [0.4, 0.4, 0.4]),
      clustering: { alpha: logNormal(random, 1, 1.5), discount: random.beta(1, 6) },
    }),
  },
};

function exactOf({ piece, draw }: Case) {
  const random = new Random(5);
  const partitions = partitionsOf(4);
  const subsets = Array.from({ length: 16 }, (_, mask) =>
    [0, 1, 2, 3].filter((row) => mask & (1 << row)),
  );
  const masks = partitions.map((labels) =>
    [...new Set(labels)].map((label) =>
      labels.reduce((mask, own, row) => mask | (Number(own === label) << row), 0),
    ),
  );
  const sums = partitions.map(() => 0);
  for (let index = 0; index < 15_000; index++) {
    const { evidence, weight = 1, clustering = CLUSTERING } = draw(random, piece.columns);
    const bySubset = subsets.map(evidence);
    partitions.forEach((labels, k) => {
      sums[k] += masks[k].reduce(
        (p, mask) => p * bySubset[mask],
        weight * seatingProbability(clustering, labels),
      );
    });
  }
  return normalized(
    partitions.map((labels, k): [string, number] => [`0|${labels.join("")}`, sums[k]]),
  );
}

function visitsIn(name: string, movePriors: (state: ChainState) => void) {
  const { piece, hyperpriors } = CASES[name];
  const own = {
    ...piece,
    features: piece.features.map((feature) => ({ ...feature, hyperpriors })),
  };
  const state = tinyState([own], 4, name.includes("Pitman") ? {} : FIXED_PROCESSES);
  return visitsOf(state, 6000, () => {
    movePriors(state);
    slideWindow(state, 4, 0);
  });
}

/** The move with a drift, such as a forgotten Jacobian would give it. */
function biased(name: string) {
  return (state: ChainState) => {
    const [kind] = state.kinds;
    if (name.includes("Pitman"))
      kind.clustering = { ...kind.clustering, alpha: kind.clustering.alpha * DRIFT };
    else kind.components = kind.components.map((component) => widened(component, DRIFT));
    moveHyperparameters(state);
  };
}

describe.each(Object.keys(CASES))("the hyperparameter move of %s", (name) => {
  const exact = once(() => exactOf(CASES[name]));

  it("keeps the exact posterior", () => {
    expect(worstDeviation(visitsIn(name, moveHyperparameters), exact())).toBeLessThan(LIMIT);
  });

  it("fails that test when given a bias", () => {
    expect(worstDeviation(visitsIn(name, biased(name)), exact())).toBeGreaterThan(LIMIT);
  });
});

describe("no hyperparameter move", () => {
  it("fails that test too", () => {
    expect(
      worstDeviation(
        visitsIn("bb", () => {}),
        exactOf(CASES.bb),
      ),
    ).toBeGreaterThan(LIMIT);
  });
});
