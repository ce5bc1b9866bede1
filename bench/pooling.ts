// Whether multiple imputation is proper: regressions on made-up tables, pooled by Rubin's rules.
//   npx tsx bench/pooling.ts [--repetitions 60] [--samples N] [--passes N] [DESIGN]...
// For each slope, prints its mean over that of the tables without gaps, and the share of 95% intervals
// that hold the truth; first for `impute --table --count`, and then for the plain draws of `predict`.
import { parseArgs } from "node:util";
import { mean } from "../src/common/numbers.js";
import { fit } from "../src/index.js";
import { Random } from "../src/model/random.js";
import { DESIGNS, leastSquares, pooled, tablesOf } from "../test/preql/stored/pooling.js";

const IMPUTATIONS = 20;
const NUMBER = { type: "string" } as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { repetitions: { ...NUMBER, default: "60" }, samples: NUMBER, passes: NUMBER },
});
const [samples, passes] = [values.samples, values.passes].map((text) => Number(text) || undefined);
const quiet = { onWarning: () => undefined };

for (const name of positionals.length > 0 ? positionals : Object.keys(DESIGNS)) {
  const design = DESIGNS[name];
  const runs = [];
  for (let seed = 0; seed < Number(values.repetitions); seed++) {
    const { whole, gapped } = tablesOf(design, 500, new Random(seed));
    const model = await fit(gapped, { samples, passes, threads: 1 });
    const imputed = model.impute({ table: true, count: IMPUTATIONS, ...quiet });
    const drawn = model.predict(gapped, { count: IMPUTATIONS, ...quiet });
    const numbered = drawn.map((row, at) => ({ ...row, imputation: at % IMPUTATIONS }));
    runs.push({
      whole: leastSquares(design, whole),
      impute: pooled(design, imputed),
      predict: pooled(design, numbered),
    });
  }
  for (const [at, [term, { slope }]] of Object.entries(design.terms).entries()) {
    const whole = mean(runs.map((run) => run.whole[at].slope));
    const figures = (["impute", "predict"] as const).map((method) => {
      const fits = runs.map((run) => run[method][at]);
      const ratio = mean(fits.map((each) => each.slope)) / whole;
      const coverage = mean(fits.map((each) => Number(Math.abs(each.slope - slope) < each.margin)));
      return `${method} ${ratio.toFixed(2)}, covers ${coverage.toFixed(2)}`;
    });
    console.log([name.padEnd(12), term.padEnd(8), ...figures].join("   "));
  }
}
