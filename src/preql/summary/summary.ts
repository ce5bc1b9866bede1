import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { fidelityOf } from "../fidelity/fidelity.js";
import { adviceOnFit } from "./advice.js";
import { summarizeColumns } from "./columns.js";
import { adviceOnGaps } from "./gaps.js";
import { columnPartitions, kindAgreement, summarizeKinds } from "./kinds.js";
import { meanUncertainty, summarizeSamples } from "./samples.js";
import { summaryText } from "./text.js";
import { standardDeviation } from "./trace.js";
import type { Agreement, SampleSummary, Summary } from "./types.js";

/** Sound samples differ too, as they should. Beyond these limits they are said to disagree. */
const LEAST_KIND_AGREEMENT = 0.7;
const MOST_UNCERTAINTY = 0.3;
const MOST_SPREAD_PER_COLUMN = 0.05;

function agreementOf(
  context: Context,
  partitions: number[][],
  samples: SampleSummary[],
): Agreement | null {
  if (samples.length < 2) return null;
  const [kinds, uncertainty] = [kindAgreement(partitions), meanUncertainty(context)];
  const logpSpread = standardDeviation(samples.map(({ logp }) => logp));
  const agree =
    kinds >= LEAST_KIND_AGREEMENT &&
    uncertainty <= MOST_UNCERTAINTY &&
    logpSpread <= MOST_SPREAD_PER_COLUMN * context.codec.columns.length;
  return { kinds, uncertainty, logpSpread, agree };
}

export const summary: Answerer<"summary", Summary> = (context) => {
  const { dataset } = context;
  const partitions = columnPartitions(context);
  const samples = summarizeSamples(context);
  const agreement = agreementOf(context, partitions, samples);
  const columns = summarizeColumns(context);
  const findings = {
    name: dataset.name ?? null,
    rows: dataset.rowCount,
    features: dataset.features.length,
    columns,
    kinds: summarizeKinds(context, partitions),
    samples,
    fidelity: fidelityOf(context),
    agreement,
  };
  const advice = [...adviceOnFit(context, findings), ...adviceOnGaps(context, columns)];
  const data: Summary = { ...findings, advice };
  return { rows: [], report: { data, text: summaryText(data, context.codec) } };
};
