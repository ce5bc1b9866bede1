/** Made-up regressions with cells missing at random, and Rubin's rules. */
import { group } from "d3-array";
import { mean, sum } from "../../../src/common/numbers.js";
import { cholesky, invertFactored } from "../../../src/model/matrix.js";
import type { Random } from "../../../src/model/random.js";
import type { Value } from "../../../src/schema/codec.js";

type Row = Record<string, Value>;

export interface Design {
  predictors(random: Random): Row;
  /** y is the sum of slope × term, and standard Gaussian noise. */
  terms: Record<string, { slope: number; of(row: Row): number }>;
  /** The columns that lose cells, and the complete one whose high values make that likelier. */
  gapped: string[];
  cause: string;
}

const number = (slope: number, name: string) => ({ slope, of: (row: Row) => Number(row[name]) });
const level = (slope: number, name: string, value: Value) => ({
  slope,
  of: (row: Row) => Number(row[name] === value),
});
const rounded = (value: number) => Number(value.toFixed(3));

export const DESIGNS: Record<string, Design> = {
  linear: {
    predictors: (random) => ({
      a: rounded(random.normal()),
      b: rounded(random.normal()),
      flag: random.uniform() < 0.5,
    }),
    terms: { a: number(0.5, "a"), b: number(0.2, "b"), flag: number(0.5, "flag") },
    gapped: ["a", "b", "flag"],
    cause: "y",
  },
  curved: {
    predictors: (random) => ({
      a: rounded(random.normal()),
      b: rounded(Math.exp(0.6 * random.normal())),
    }),
    terms: {
      a: number(0.4, "a"),
      "a²": { slope: 0.6, of: ({ a }) => Number(a) ** 2 },
      "log b": { slope: 0.5, of: ({ b }) => Math.log(Math.max(Number(b), 0.001)) },
    },
    gapped: ["a", "b"],
    cause: "y",
  },
  categories: {
    predictors(random) {
      const region = random.choose([4, 3, 2, 1]);
      return {
        region: ["north", "south", "east", "west"][region],
        visits: random.poisson(2 + region / 2),
        age: rounded(random.normal()),
      };
    },
    terms: {
      south: level(0.4, "region", "south"),
      east: level(-0.4, "region", "east"),
      west: level(0.6, "region", "west"),
      visits: number(0.15, "visits"),
      age: number(0.3, "age"),
    },
    gapped: ["region", "visits", "y"],
    cause: "age",
  },
  interaction: {
    predictors: (random) => ({ a: rounded(random.normal()), flag: random.uniform() < 0.5 }),
    terms: {
      a: number(0.5, "a"),
      flag: number(0.5, "flag"),
      "a × flag": { slope: 0.5, of: ({ a, flag }) => Number(a) * Number(flag) },
    },
    gapped: ["a", "flag"],
    cause: "y",
  },
};

/** A table, and the same with about 30% of each gapped column missing. */
export function tablesOf(design: Design, length: number, random: Random) {
  const whole = Array.from({ length }, (): Row => {
    const row = design.predictors(random);
    const signal = sum(Object.values(design.terms).map(({ slope, of }) => slope * of(row)));
    return { ...row, y: rounded(signal + random.normal()) };
  });
  const centre = mean(whole.map((row) => Number(row[design.cause])));
  const gapped = whole.map((row): Row => {
    const chance = 1 / (1 + Math.exp(0.9 - (Number(row[design.cause]) - centre) / 2));
    const lost = design.gapped.filter(() => random.uniform() < chance);
    return { ...row, ...Object.fromEntries(lost.map((name) => [name, null])) };
  });
  return { whole, gapped };
}

export function leastSquares(design: Design, rows: Row[]) {
  const xs = rows.map((row) => [...Object.values(design.terms).map(({ of }) => of(row)), 1]);
  const size = xs[0].length;
  const dot = (a: ArrayLike<number>, b: number[]) => sum(b.map((each, k) => each * a[k]));
  const columns = xs[0].map((_, k) => xs.map((x) => x[k]));
  const gram = columns.flatMap((a) => columns.map((b) => dot(a, b)));
  const inverse = invertFactored(cholesky(gram, size), size, new Float64Array(size * size));
  const ys = rows.map(({ y }) => Number(y));
  const moments = columns.map((column) => dot(column, ys));
  const slopes = columns.map((_, k) => dot(inverse.subarray(k * size), moments));
  const noise = sum(xs.map((x, at) => (ys[at] - dot(x, slopes)) ** 2)) / (rows.length - size);
  return slopes
    .slice(0, -1)
    .map((slope, k) => ({ slope, variance: noise * inverse[k * size + k] }));
}

/** By term: the pooled slope, the variance between imputations, and half its 95% interval. */
export function pooled(design: Design, rows: Row[]) {
  const tables = [...group(rows, (row) => row.imputation).values()];
  const fits = tables.map((table) => leastSquares(design, table));
  const count = fits.length;
  return fits[0].map((_, k) => {
    const slope = mean(fits.map((fit) => fit[k].slope));
    const within = mean(fits.map((fit) => fit[k].variance));
    const between = sum(fits.map((fit) => (fit[k].slope - slope) ** 2)) / (count - 1);
    const added = (1 + 1 / count) * between;
    const degrees = (count - 1) * (1 + within / added) ** 2;
    // Student's 97.5% point, to first order in 1 / degrees.
    return { slope, between, margin: (1.96 + 2.4 / degrees) * Math.sqrt(within + added) };
  });
}
