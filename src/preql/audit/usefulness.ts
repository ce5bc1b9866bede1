import { deviation, max } from "d3-array";
import { addScores, classProbabilities, outputCountOf, TreeRow } from "../../boost/trees/trees.js";
import { mean, upTo } from "../../common/numbers.js";
import { LEAST_ROWS, shareText, STANDARD_ERRORS } from "./limits.js";
import { learn, pooledCodes, type RowPool } from "./pool.js";
import type { StackedColumn } from "./sides.js";
import type { PartOutcome } from "./types.js";

/** The share of what real rows teach that may be lost, besides the noise. */
const TOLERATED_LOSS = 0.1;
const MOST_CLASSES = 20;

/** The mean of the paired differences, and its standard error. */
function difference(first: number[], second: number[]): Record<"size" | "error", number> {
  const each = first.map((loss, at) => loss - second[at]);
  return { size: mean(each), error: (deviation(each) ?? 0) / Math.sqrt(each.length) };
}

/**
 * Trees learn the target from as many rows of each side, and are tested on real rows of another fold.
 * lost = (L_audited − L_real) / (L_constant − L_real), where L is the squared error or the log loss.
 */
export function usefulnessOf(pool: RowPool, target: StackedColumn): PartOutcome {
  const { name, isMeasured } = target;
  const responses = isMeasured
    ? Float64Array.from(pool.rows, (row) => target.numbers[row])
    : pooledCodes(target.codes, pool.rows, MOST_CLASSES);
  const classCount = isMeasured ? 0 : (max(responses) ?? 0) + 1;
  const known = upTo(responses.length).filter((at) => !Number.isNaN(responses[at]));
  const [real, audited] = [true, false].map((isReal) =>
    known.filter((at) => at < pool.realCount === isReal),
  );
  const count = Math.min(real.length, audited.length);
  if (count < LEAST_ROWS)
    return { reason: `It takes ${LEAST_ROWS} rows with ${name} on each side.` };
  const inputs = pool.inputs.filter(({ columns }) => !columns.includes(name));
  const unpredictable = { reason: `Not even real rows teach trees to predict ${name}.` };
  if (inputs.length === 0 || classCount === 1) return unpredictable;

  const binnings = inputs.map(({ binning }) => binning);
  const tested = real.map(
    (at) =>
      new TreeRow(
        binnings,
        inputs.map(({ values }) => values[at]),
      ),
  );
  const [ofReal, ofAudited] = [real, audited].map((side) => {
    const { models } = learn(pool, side.slice(0, count), { inputs, responses, classCount }, true);
    return real.map((at, place) => {
      const scores = new Float64Array(outputCountOf(classCount));
      addScores(models[pool.folds[at]], tested[place], scores);
      return isMeasured
        ? (scores[0] - responses[at]) ** 2
        : -Math.log(Math.max(classProbabilities(scores)[responses[at]], 1e-9));
    });
  });
  const truths = real.map((at) => responses[at]);
  const centre = mean(truths);
  const shares = upTo(classCount).map((own) => mean(truths.map((truth) => Number(truth === own))));
  const ofConstant = truths.map((y) => (isMeasured ? (y - centre) ** 2 : -Math.log(shares[y])));

  const [gain, lost] = [difference(ofConstant, ofReal), difference(ofAudited, ofReal)];
  if (!(gain.size > STANDARD_ERRORS * gain.error)) return unpredictable;
  const value = lost.size / gain.size;
  const limit = TOLERATED_LOSS + (STANDARD_ERRORS * lost.error) / gain.size;
  const [theirs, ours] = [ofReal, ofAudited].map((losses) =>
    Number((isMeasured ? Math.sqrt(mean(losses)) : mean(losses)).toPrecision(3)),
  );
  const loses = value > 1 ? "more than all" : shareText(Math.max(value, 0));
  const detail = `trees that learn ${name} from them lose ${loses} of what real rows teach (limit ${shareText(limit)}): ${isMeasured ? "RMSE" : "log loss"} ${ours} against ${theirs}`;
  return [{ columns: [name], value, fresh: 0, limit, detail }];
}
