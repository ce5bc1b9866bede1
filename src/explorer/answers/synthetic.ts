import type { Comparisons, Figure } from "../../plot/figure.js";
import { shownColumns } from "../../plot/figures/heatmaps.js";
import { marginalsOf } from "../../plot/figures/marginals.js";
import type { ResolvedAll } from "../../preql/answer.js";
import { ANSWERERS } from "../../preql/answerers.js";
import { inquire } from "../../preql/ask.js";
import { auditRows } from "../../preql/audit/audit.js";
import type { Audit, AuditPartName } from "../../preql/audit/types.js";
import type { Context } from "../../preql/context.js";
import type { Input } from "../../preql/resolve.js";
import type { Value } from "../../schema/codec.js";
import type { VIEWS } from "./declarations.js";

const PREVIEW = 8;
/** More rows would hold the page up, and show no other fault. */
const MOST_AUDITED = 20_000;
/** Rows that meet conditions are not meant to be like the whole table. */
const OF_RESEMBLANCE: AuditPartName[] = ["columns", "pairs", "detection", "usefulness"];

const OF_PRIVACY: AuditPartName[] = ["closeness", "copies", "rare values"];

export interface Preview {
  header: readonly string[];
  rows: (readonly Value[])[];
}

export interface SyntheticTrial {
  preview: Preview;
  audit: Audit;
  /** Whether a part fails that is about giving real rows away. */
  leaks: boolean;
  /** Whether these are the very rows that `synthesize` gives for these options. */
  isWhole: boolean;
  marginals: Figure & Comparisons;
}

function withoutResemblance(audit: Audit): Audit {
  const reason = "Rows that meet conditions need not be like the whole table.";
  const parts = audit.parts.map((part) =>
    OF_RESEMBLANCE.includes(part.part)
      ? { ...part, verdict: "not judged" as const, checked: 0, failed: 0, worst: [], reason }
      : part,
  );
  return { ...audit, parts, passed: parts.every(({ verdict }) => verdict !== "fail") };
}

export function syntheticTrial(
  context: Context,
  options: ResolvedAll<typeof VIEWS.synthetic>,
): SyntheticTrial {
  const { count = context.dataset.rowCount, minCount, given, target } = options;
  const made = ANSWERERS.synthesize(context, { ...options, count: Math.min(count, MOST_AUDITED) });
  const [header, rows] = [made.others ?? [], [...made.rows]];
  const batch = { header, rows, start: 0, isText: true, locate: String };
  const asked = { rows: batch, minCount, target, strict: false };
  const { audit, sides } = auditRows(context, asked);
  const shown = shownColumns(context.codec.columns);
  return {
    preview: { header, rows: rows.slice(0, PREVIEW) },
    audit: given.clauses.length > 0 ? withoutResemblance(audit) : audit,
    leaks: audit.parts.some(({ part, verdict }) => verdict === "fail" && OF_PRIVACY.includes(part)),
    isWhole: count <= MOST_AUDITED,
    marginals: marginalsOf(
      context,
      shown,
      sides.real.features,
      sides.audited.features,
      "Synthetic",
    ),
  };
}

export function simulatedPreview({ session, warnings }: Context, input: Input): Preview {
  const settings = { spelled: true, onWarning: (message: string) => warnings.add(message) };
  const asked = { ...input, count: PREVIEW, includeGiven: true };
  const { context, answer } = inquire(session, "simulate", asked, settings);
  const reply = answer();
  const rows = [...reply.rows];
  context.warnings.flush();
  return { header: reply.columns, rows };
}
