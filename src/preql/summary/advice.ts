import { quote } from "../../common/wording.js";
import type { Context } from "../context.js";
import type { SampleSummary, Summary } from "./types.js";

/** With fewer rows, it is the table that leaves things open, and no amount of inference helps. */
const FEW_ROWS = 100;
/** A column with no more values than this loses little when each is learned by itself. */
const FEW_VALUES = 20;
const COLUMNS_NAMED = 5;

type Findings = Omit<Summary, "advice">;

/** The command for a stored dataset, or else the options of `fit`. */
function remedy({ dataset: { commandName } }: Context, flags: string, options: string): string {
  return commandName === undefined
    ? `Fit again with ${options}`
    : `Run \`loom infer ${commandName} ${flags}\``;
}

/** Settled chains wander up as often as down, so only a surplus of rising ones counts. */
export function areImproving(samples: readonly SampleSummary[]): boolean {
  const [rising, falling] = ["rising", "falling"].map(
    (trend) => samples.filter((sample) => sample.trend === trend).length,
  );
  return rising - falling > samples.length / 4;
}

/** Only the traces can say that a longer run would help. Samples that differ, or miss, need not. */
function adviceOnLength(context: Context, { samples }: Findings): string[] {
  const longer = remedy(context, "--more", "a longer `time`");
  const rising = samples.filter(({ trend }) => trend === "rising").length;
  if (areImproving(samples)) {
    return [
      `${rising} of ${samples.length} samples were still improving when inference ended. ${longer}, and stop once logp no longer rises.`,
    ];
  }
  if (samples.some(({ score, trend }) => score === null || trend !== "unknown")) return [];
  return [
    `The run was too short to show whether the samples had stopped improving. ${longer} to see.`,
  ];
}

/** A category takes whatever shares its levels have. */
function adviceOnMisses({ codec }: Context, { columns, fidelity }: Findings): string[] {
  const missed = new Set(fidelity.misses.flatMap((miss) => (miss.columns[1] ? [] : miss.columns)));
  const few = columns.filter(({ name, distinct = Infinity }) => {
    const numeric = missed.has(name) && codec.column(name).target().numeric;
    return numeric && !numeric.isDate && distinct <= FEW_VALUES;
  });
  if (few.length === 0) return [];
  const names = few.slice(0, COLUMNS_NAMED).map(({ name }) => quote(name));
  return [
    `A column of few values gets their shares right as a category, though it then has no order. For that, declare ${names.join(", ")} categorical.`,
  ];
}

export function adviceOnFit(context: Context, findings: Findings): string[] {
  const { rows, agreement } = findings;
  if (rows < FEW_ROWS && agreement?.agree === false) {
    return [
      "So few rows leave much open, and the samples differ. Answers average over them; heed their uncertainty.",
    ];
  }
  const more = `One sample cannot show what is uncertain. ${remedy(context, "--samples 8", "more `samples`")}.`;
  return [
    ...adviceOnLength(context, findings),
    ...(context.dataset.samples.length === 1 ? [more] : []),
    ...adviceOnMisses(context, findings),
  ];
}
