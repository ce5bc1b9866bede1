// Each closed form against the integral of likelihood × prior that it stands for.
import { describe, expect, it } from "vitest";
import { logMarginal } from "../../../src/model/features/registry.js";
import { logGamma } from "../../../src/model/special.js";
import { PIECES, tinyState } from "../../sampler/tiny.js";

/** The midpoint rule. */
function integrate(from: number, to: number, steps: number, f: (x: number) => number) {
  const width = (to - from) / steps;
  let sum = 0;
  for (let step = 0; step < steps; step++) sum += f(from + (step + 0.5) * width);
  return sum * width;
}

const overPositive = (f: (x: number) => number, steps = 400) =>
  integrate(-14, 10, steps, (t) => f(Math.exp(t)) * Math.exp(t));
const overUnit = (f: (p: number, rest: number) => number) =>
  integrate(
    -70,
    70,
    500,
    (t) => f(1 / (1 + Math.exp(-t)), 1 / (1 + Math.exp(t))) / (2 + 2 * Math.cosh(t)),
  );
const gamma = (x: number) => Math.exp(logGamma(x));
const betaDensity = (p: number, rest: number, a: number, b: number) =>
  (p ** (a - 1) * rest ** (b - 1) * gamma(a + b)) / gamma(a) / gamma(b);
const normal = (x: number, mean: number, variance: number) =>
  Math.exp(-((x - mean) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
const scaledInverseChiSquared = (v: number, nu: number, scale: number) =>
  ((scale / 2) ** (nu / 2) / gamma(nu / 2)) * v ** (-nu / 2 - 1) * Math.exp(-scale / (2 * v));

/** Of the piece's four rows in one group. */
function marginalOf(piece: (typeof PIECES.bb)[number]) {
  const state = tinyState([piece], 4);
  const logUnit = state.warps.plain.has(0) ? Math.log(state.warps.shapes[0].unit) : 0;
  return logMarginal(state.kinds[0].components[0]) - 4 * logUnit;
}

describe("marginal likelihoods match quadrature", () => {
  it("bb", () => {
    const exact = overUnit((p, rest) => p ** 2 * rest ** 2 * betaDensity(p, rest, 0.5, 0.3));
    expect(marginalOf(PIECES.bb[0])).toBeCloseTo(Math.log(exact), 6);
  });

  // A Dirichlet by stick-breaking: the first share, then the second's part of what is left.
  const overSimplex = (
    [a, b, c]: number[],
    f: (first: number, second: number, third: number) => number,
  ) =>
    overUnit(
      (p, left) =>
        betaDensity(p, left, a, b + c) *
        overUnit((q, rest) => betaDensity(q, rest, b, c) * f(p, left * q, left * rest)),
    );

  it("dd", () => {
    const exact = overSimplex([0.3, 0.2, 0.4], (a, b, c) => a * a * c * b);
    expect(marginalOf(PIECES.dd[0])).toBeCloseTo(Math.log(exact), 6);
  });

  it("dpd, with mass left for unseen levels", () => {
    const exact = overSimplex([0.3, 0.2, 0.4], (a, b) => a * a * b * b);
    expect(marginalOf(PIECES.dpd[0])).toBeCloseTo(Math.log(exact), 6);
  });

  it("gp", () => {
    const prior = (rate: number) => (0.4 ** 1.2 / gamma(1.2)) * rate ** 0.2 * Math.exp(-0.4 * rate);
    const exact = overPositive((rate) =>
      [0, 1, 6, 4].reduce((p, x) => (p * rate ** x * Math.exp(-rate)) / gamma(x + 1), prior(rate)),
    );
    expect(marginalOf(PIECES.gp[0])).toBeCloseTo(Math.log(exact), 6);
  });

  const realEvidence = (xs: number[], mu: number, kappa: number, nu: number, scale: number) =>
    overPositive((v) => {
      const reach = 12 * Math.sqrt(v) + 2;
      const overMean = integrate(-reach, reach, 300, (mean) =>
        xs.reduce((p, x) => p * normal(x, mean, v), normal(mean, mu, v / kappa)),
      );
      return scaledInverseChiSquared(v, nu, scale) * overMean;
    }, 150);

  it("nich", () => {
    expect(marginalOf(PIECES.nich[0])).toBeCloseTo(
      Math.log(realEvidence([-1, -0.7, 1.2, 0.8], 0, 0.4, 2.5, 1)),
      5,
    );
  });

  it("niw, as the first member and a regression of the second on it", () => {
    const [xs, ys] = PIECES.niw[1].columns;
    const [xx, xy, yy] = [0.5, -0.3, 0.6].map((entry) => 3 * entry);
    const span = (centre: number, deviation: number, f: (x: number) => number) =>
      integrate(centre - 7 * deviation, centre + 7 * deviation, 90, f);
    const regression = overPositive(
      (v) =>
        scaledInverseChiSquared(v, 4, yy - (xy * xy) / xx) *
        span(xy / xx, Math.sqrt(v / xx), (slope) =>
          span(-0.2, Math.sqrt(v / 0.5), (level) =>
            ys.reduce(
              (p, y, row) => p * normal(y, level + slope * (xs[row] - 0.1), v),
              normal(level, -0.2, v / 0.5) * normal(slope, xy / xx, v / xx),
            ),
          ),
        ),
      80,
    );
    expect(marginalOf(PIECES.niw[1])).toBeCloseTo(
      Math.log(realEvidence(xs, 0.1, 0.5, 3, xx) * regression),
      4,
    );
  });
});
