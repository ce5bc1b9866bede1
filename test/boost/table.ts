import { upTo } from "../../src/common/numbers.js";
import { Random } from "../../src/model/random.js";

export type Row = Record<"a" | "b" | "y" | "noise" | "fee" | "visits", number> & {
  kind: string;
  sign: string;
};

export const SCHEMA = {
  a: "real",
  b: "real",
  kind: "categorical",
  y: "real",
  sign: "categorical",
  fee: "sparse_real",
  visits: "count",
  noise: "real",
} as const;

const KINDS = ["p", "q", "r", "s"];

/** Waves and a step, which a small mixture follows badly. y has this mean, and more noise as b grows. */
export const meanOfY = ({ a, b, kind }: Pick<Row, "a" | "b" | "kind">): number =>
  3 * Math.sin(3 * a) + (b > 0.5 ? 2 : 0) + KINDS.indexOf(kind);

export const chanceOfPlus = ({ a }: Pick<Row, "a">): number =>
  1 / (1 + Math.exp(-3 * Math.cos(4 * a)));

export function rowsOf(count: number, seed: number): Row[] {
  const random = new Random(seed);
  const round = (x: number): number => Number(x.toFixed(2));
  return upTo(count).map(() => {
    const inputs = {
      a: round(4 * random.uniform()),
      b: round(random.uniform()),
      kind: KINDS[random.below(4)],
    };
    return {
      ...inputs,
      y: round(meanOfY(inputs) + (0.2 + 0.6 * inputs.b) * random.normal()),
      sign: random.uniform() < chanceOfPlus(inputs) ? "plus" : "minus",
      fee: Math.sin(9 * inputs.b) > 0 ? round(1 + (inputs.a - 2) ** 2 + random.gamma(2) / 10) : 0,
      visits: random.binomial(6, (1 + Math.sin(7 * inputs.b)) / 2),
      noise: round(random.normal()),
    };
  });
}
