/** Six rows, two samples, and their predictive written out from the textbook formulas. */
import { logGamma } from "../../src/model/special.js";
import { buildModel, mean, PRIOR, sum, variance } from "./built-model.js";

export interface TinyRow {
  flag?: boolean;
  colour?: string;
  visits?: number;
  size?: number;
}
type Column = keyof TinyRow;

export const COLOURS = ["red", "green", "blue"];
const ROWS: TinyRow[] = [
  { flag: true, colour: "red", visits: 0, size: Math.SQRT2 },
  { flag: true, colour: "red", visits: 1, size: Math.LN2 },
  { flag: true, visits: 1, size: Math.LOG2E },
  { flag: false, colour: "green", visits: 3, size: Math.PI },
  { flag: false, colour: "blue", visits: 6, size: Math.E ** 2 },
  { colour: "blue", visits: 4, size: 2 * Math.E },
];
const SAMPLES: { columns: Column[]; groups: number[] }[][] = [
  [{ columns: ["flag", "colour", "visits", "size"], groups: [0, 0, 0, 1, 1, 1] }],
  [
    { columns: ["flag", "size"], groups: [0, 0, 0, 0, 1, 1] },
    { columns: ["colour", "visits"], groups: [0, 0, 1, 2, 1, 0] },
  ],
];

export function buildTiny() {
  const size = { type: "real", lower: null, upper: null };
  const columns = { flag: "boolean", colour: "categorical", visits: "count", size };
  return buildModel(ROWS, { columns }, SAMPLES);
}

function studentT(seen: number[], x: number) {
  const all = ROWS.map(({ size }) => size!);
  const n = seen.length;
  const [kappa, nu] = [PRIOR.kappa + n, PRIOR.nu + n];
  const centre = (PRIOR.kappa * mean(all) + sum(seen)) / kappa;
  const shift = ((PRIOR.kappa * n) / kappa) * (mean(seen) - mean(all)) ** 2;
  const spread =
    (((PRIOR.nu * variance(all)) / 10 + n * variance(seen) + shift) * (kappa + 1)) / kappa;
  const constant =
    Math.exp(logGamma((nu + 1) / 2) - logGamma(nu / 2)) / Math.sqrt(Math.PI * spread);
  return {
    density: constant * (1 + (x - centre) ** 2 / spread) ** (-(nu + 1) / 2),
    peak: constant,
  };
}

function negativeBinomial(seen: number[], k: number) {
  const [shape, rate] = [PRIOR.shape + sum(seen), PRIOR.rate + seen.length];
  const ways = logGamma(shape + k) - logGamma(shape) - logGamma(k + 1);
  return Math.exp(ways + shape * Math.log(rate) - (shape + k) * Math.log(rate + 1));
}

function cellDensity(column: Column, members: TinyRow[], value: unknown, scaled: boolean): number {
  const seen = members.map((row) => row[column]).filter((cell) => cell !== undefined);
  if (column === "size") {
    const { density, peak } = studentT(seen as number[], value as number);
    return scaled ? density / peak : density;
  }
  const values: unknown[] = { flag: [false, true], colour: COLOURS, visits: [...Array(20).keys()] }[
    column
  ];
  const mass = (each: unknown) =>
    column === "visits"
      ? negativeBinomial(seen as number[], each as number)
      : (PRIOR.level + seen.filter((cell) => cell === each).length) /
        (PRIOR.level * values.length + seen.length);
  return mass(value) / (scaled ? Math.max(...values.map(mass)) : 1);
}

/** p(row), over all the samples or the chosen ones. */
export function joint(row: TinyRow, samples = [0, 1], scaled = false): number {
  const ofKind = ({ columns, groups }: (typeof SAMPLES)[0][0]) => {
    const count = Math.max(...groups) + 1;
    const terms = Array.from({ length: count + 1 }, (_, group) => {
      const members = ROWS.filter((_, at) => groups[at] === group);
      const seats =
        group < count ? members.length - PRIOR.discount : PRIOR.alpha + PRIOR.discount * count;
      return columns
        .filter((column) => row[column] !== undefined)
        .reduce(
          (p, column) => p * cellDensity(column, members, row[column], scaled),
          seats / (ROWS.length + PRIOR.alpha),
        );
    });
    return sum(terms);
  };
  return mean(samples.map((sample) => SAMPLES[sample].reduce((p, kind) => p * ofKind(kind), 1)));
}

export const conditional = (row: TinyRow, given: TinyRow, samples?: number[]) =>
  joint({ ...row, ...given }, samples) / joint(given, samples);

/** By the midpoint rule. */
export function integrate(f: (x: number) => number, low: number, high: number, pieces = 2000) {
  const width = (high - low) / pieces;
  return width * sum(Array.from({ length: pieces }, (_, at) => f(low + (at + 0.5) * width)));
}
