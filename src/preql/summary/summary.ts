import { commandName } from "../../store/paths.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { summarizeColumns } from "./columns.js";
import { columnPartitions, kindAgreement, summarizeKinds } from "./kinds.js";
import { meanUncertainty, summarizeSamples } from "./samples.js";
import { summaryText } from "./text.js";
import type { Agreement, SampleSummary, Summary } from "./types.js";

/** Sound samples differ too, as they should. Beyond these limits a longer fit tends to pay. */
const LEAST_KIND_AGREEMENT = 0.7;
const MOST_UNCERTAINTY = 0.3;
/** With fewer rows, it is the table that leaves things open, and no amount of inference helps. */
const FEW_ROWS = 100;

function agreementOf(context: Context, partitions: number[][]): Agreement | null {
  if (partitions.length < 2) return null;
  const [kinds, uncertainty] = [kindAgreement(partitions), meanUncertainty(context)];
  return {
    kinds,
    uncertainty,
    agree: kinds >= LEAST_KIND_AGREEMENT && uncertainty <= MOST_UNCERTAINTY,
  };
}

function adviceOf(
  { dataset }: Context,
  samples: SampleSummary[],
  agreement: Agreement | null,
): string[] {
  const command = (flags: string, options: string): string =>
    dataset.folder === undefined
      ? `fit again with ${options}`
      : `run \`loom infer ${commandName(dataset.folder)} ${flags}\``;
  const longer = command("--more", "a longer `time`");
  const rising = samples.filter(({ converged }) => converged === false).length;
  const advice: string[] = [];
  if (!agreement) {
    if (dataset.samples.length === 1)
      advice.push(
        `One sample cannot show what is uncertain. For more, ${command("--samples 8", "more `samples`")}.`,
      );
  } else if (!agreement.agree) {
    advice.push(
      dataset.rowCount < FEW_ROWS
        ? "So few rows leave much open, and the samples differ. Answers average over them; heed their uncertainty."
        : `The samples disagree. Answers average over them, but should improve with longer chains: ${longer}. If they still disagree, the table itself leaves it open, and more samples make answers steadier.`,
    );
  }
  if (rising > samples.length / 4) {
    advice.push(
      `${rising} of ${samples.length} samples were still improving when inference ended. To go on, ${longer}.`,
    );
  }
  return advice;
}

export const summary: Answerer<"summary", Summary> = (context) => {
  const { dataset } = context;
  const partitions = columnPartitions(context);
  const samples = summarizeSamples(context);
  const agreement = agreementOf(context, partitions);
  const data: Summary = {
    name: dataset.name ?? null,
    rows: dataset.rowCount,
    features: dataset.features.length,
    columns: summarizeColumns(context),
    kinds: summarizeKinds(context, partitions),
    samples,
    agreement,
    advice: adviceOf(context, samples, agreement),
  };
  return { rows: [], report: { data, text: summaryText(data, context.codec) } };
};
