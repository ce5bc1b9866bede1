import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import type { Answerer, Asked } from "../answer.js";
import type { Context } from "../context.js";
import { checkHeader, modelledColumns } from "../row-batch.js";
import { closenessOf, type Nearness, nearnessOf } from "./closeness.js";
import { detectionOf } from "./detection.js";
import { distributionsOf } from "./distributions.js";
import { copiesOf, rareValuesOf } from "./leaks.js";
import { LEAST_ROWS, severityOf, TOO_FEW } from "./limits.js";
import { RowPoints } from "./points.js";
import { poolOf, type RowPool } from "./pool.js";
import { brokenRulesOf } from "./rules.js";
import { type Sides, sidesOf } from "./sides.js";
import { auditText } from "./text.js";
import type { Audit, AuditPart, AuditPartName, PartOutcome } from "./types.js";
import { usefulnessOf } from "./usefulness.js";

const NO_POINTS = { reason: "Every column is a name or a code." };

function partOf(part: AuditPartName, outcome: PartOutcome): AuditPart {
  if ("reason" in outcome || outcome.length === 0) {
    const reason = "reason" in outcome ? outcome.reason : "There are none to check.";
    return { part, verdict: "not judged", checked: 0, failed: 0, worst: [], reason };
  }
  // A leak that is within its limit is still more worth showing than none.
  const ranked = outcome.toSorted(
    (a, b) => Number(b.value > 0) - Number(a.value > 0) || severityOf(b) - severityOf(a),
  );
  const failures = ranked.filter(({ value, limit }) => value > limit);
  return {
    part,
    verdict: failures.length > 0 ? "fail" : "pass",
    checked: outcome.length,
    failed: failures.length,
    worst: failures.length > 0 ? failures : ranked.slice(0, 1),
    reason: null,
  };
}

function checkAsked(context: Context, { rows, target }: Asked<"audit">): void {
  if (rows.rows.length === 0) throw new LoomError("There are no rows to audit.");
  const present = modelledColumns(context, rows).map(([column]) => column);
  if (present.length === 0) {
    checkHeader(context, rows, present);
    throw new LoomError("The rows have none of the model's columns.");
  }
  if (target && !present.includes(target))
    throw new LoomError(`The rows lack the target, ${quote(target.name)}.`);
  if (target?.target().words)
    throw new LoomError(
      `${quote(target.name)} is a text. The target must be a number or a category.`,
    );
}

/** The audit, and what the report draws of it. */
export interface AuditedRows {
  audit: Audit;
  sides: Sides;
  nearness?: Nearness;
}

export function auditRows(context: Context, options: Asked<"audit">): AuditedRows {
  checkAsked(context, options);
  const { rows: batch, minCount: k, strict } = options;
  const sides = sidesOf(context, batch, k);
  const points = RowPoints.of(sides);
  const nearness = points.width > 0 ? nearnessOf(sides, points) : undefined;
  const isLarge = Math.min(sides.real.rows.length, sides.audited.rows.length) >= LEAST_ROWS;
  const pool = nearness && isLarge ? poolOf(context, sides, points) : undefined;
  const byTrees = (judge: (pool: RowPool) => PartOutcome): PartOutcome =>
    pool ? judge(pool) : nearness ? TOO_FEW : NO_POINTS;
  const target = sides.columns.find(({ name }) => name === options.target?.name);

  const outcomes: Record<AuditPartName, PartOutcome> = {
    ...distributionsOf(context, sides, batch.header, k),
    detection: byTrees(detectionOf),
    usefulness: target
      ? byTrees((pool) => usefulnessOf(pool, target))
      : { reason: "No target was named." },
    rules: brokenRulesOf(context.session, sides, strict),
    closeness: nearness ? closenessOf(nearness) : NO_POINTS,
    copies: nearness ? copiesOf(sides, points, nearness.hasNearTies, { k, strict }) : NO_POINTS,
    "rare values": rareValuesOf(sides, { k, strict }),
  };
  const parts = Object.entries(outcomes).map(([part, each]) => partOf(part as AuditPartName, each));
  const passed = parts.every(({ verdict }) => verdict !== "fail");
  const audit = { passed, rows: batch.rows.length, realRows: sides.realCount, parts };
  return { audit, sides, nearness };
}

export const audit: Answerer<"audit", Audit> = (context, options) => {
  const { audit: data } = auditRows(context, options);
  if (data.rows < LEAST_ROWS)
    context.warnings.add(`So few rows cannot show whether they are like the table's.`);
  return { rows: [], report: { data, text: auditText(data), hasFailed: !data.passed } };
};
