import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { summarizeColumns } from "./columns.js";
import { adviceOnGaps } from "./gaps.js";
import { columnPartitions, kindAgreement, summarizeKinds } from "./kinds.js";
import { meanUncertainty, summarizeSamples } from "./samples.js";
import { summaryText } from "./text.js";
import { standardDeviation } from "./trace.js";
import type { Agreement, SampleSummary, Summary } from "./types.js";

/** Sound samples differ too, as they should. Beyond these limits a longer fit tends to pay. */
const LEAST_KIND_AGREEMENT = 0.7;
const MOST_UNCERTAINTY = 0.3;
const MOST_SPREAD_PER_COLUMN = 0.05;
/** With fewer rows, it is the table that leaves things open, and no amount of inference helps. */
const FEW_ROWS = 100;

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

/** The most pressing reason to run the chains for longer, if there is one. */
function doubtAbout(samples: SampleSummary[], agreement: Agreement | null): string | undefined {
  const rising = samples.filter(({ converged }) => converged === false).length;
  if (agreement?.agree === false) {
    return "The samples disagree. Answers average over them, and should improve with longer chains.";
  }
  if (rising > samples.length / 4) {
    return `${rising} of ${samples.length} samples were still improving when inference ended.`;
  }
  if (samples.every(({ score, converged }) => score !== null && converged === null)) {
    return "The run was too short to show whether the samples had stopped improving.";
  }
  return undefined;
}

function adviceOf(
  { dataset }: Context,
  samples: SampleSummary[],
  agreement: Agreement | null,
): string[] {
  if (dataset.rowCount < FEW_ROWS && agreement?.agree === false) {
    return [
      "So few rows leave much open, and the samples differ. Answers average over them; heed their uncertainty.",
    ];
  }
  const remedy = (flags: string, options: string): string =>
    dataset.commandName === undefined
      ? `Fit again with ${options}`
      : `Run \`loom infer ${dataset.commandName} ${flags}\``;
  const doubt = doubtAbout(samples, agreement);
  const longer = `${doubt} ${remedy("--more", "a longer `time`")}, and stop once logp no longer rises.`;
  const more = `One sample cannot show what is uncertain. ${remedy("--samples 8", "more `samples`")}.`;
  return [...(doubt ? [longer] : []), ...(dataset.samples.length === 1 ? [more] : [])];
}

export const summary: Answerer<"summary", Summary> = (context) => {
  const { dataset } = context;
  const partitions = columnPartitions(context);
  const samples = summarizeSamples(context);
  const agreement = agreementOf(context, partitions, samples);
  const columns = summarizeColumns(context);
  const data: Summary = {
    name: dataset.name ?? null,
    rows: dataset.rowCount,
    features: dataset.features.length,
    columns,
    kinds: summarizeKinds(context, partitions),
    samples,
    agreement,
    advice: [...adviceOf(context, samples, agreement), ...adviceOnGaps(context, columns)],
  };
  return { rows: [], report: { data, text: summaryText(data, context.codec) } };
};
