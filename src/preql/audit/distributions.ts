import { chance, quote } from "../../common/wording.js";
import { compareRows, type Difference, TOLERANCE } from "../compare/compare.js";
import type { Context } from "../context.js";
import type { MarkCount } from "../quality/drift/fisher.js";
import { LEAST_ROWS, mostByChance, severityOf, shareOf, shareText, TOO_FEW } from "./limits.js";
import type { Sides, StackedColumn } from "./sides.js";
import type { AuditCheck, PartOutcome } from "./types.js";

function checkOf({ columns, severity, example }: Difference): AuditCheck {
  const where = example?.given ? `where ${example.given}, ` : "";
  const shown = example
    ? `${where}${example.event} in ${chance(example.second)} of rows (real rows: ${chance(example.first)})`
    : columns.join(" with ");
  const detail = `${shown}: severity ${severity.toFixed(2)}, limit 1`;
  return { columns, value: severity, fresh: 0, limit: 1, detail };
}

/** A comparison of distributions sees only the cells that are filled, and that their column can hold. */
function cellChecks(column: StackedColumn, sides: Sides, k: number, checks: number): AuditCheck[] {
  const { name, codes, realCounts, isText } = column;
  const isStrange = (row: number): boolean =>
    realCounts[codes[row]] - Number(row < sides.realCount) < k;
  const marks = {
    "is empty": (row: number) => column.isGap(row),
    "is filled": (row: number) => !column.isGap(row),
    ...(!isText && { "holds a rare, new or unreadable value": isStrange }),
  };
  return Object.entries(marks).map(([words, test]) => {
    const [real, audited] = [sides.real, sides.audited].map(({ rows }): MarkCount => ({
      count: rows.filter(test).length,
      total: rows.length,
    }));
    const [value, fresh] = [shareOf(audited), shareOf(real)];
    const noise = mostByChance(real, audited.total, checks) / audited.total;
    const limit = Math.max(fresh + TOLERANCE.column, noise);
    const detail = `${name} ${words} in ${shareText(value)} of rows (real rows: ${shareText(fresh)}, limit ${shareText(limit)})`;
    return { columns: [name], value, fresh, limit, detail };
  });
}

/** A column that is renamed must not slip past the audit. Ids and unused columns may be left out. */
function headerChecks({ codec, transforms }: Context, header: readonly string[]): AuditCheck[] {
  const failure = (name: string, detail: string): AuditCheck => ({
    columns: [name],
    value: 1,
    fresh: 0,
    limit: 0,
    detail,
  });
  const known = new Set(transforms.columns.map(({ name }) => name));
  return [
    ...codec.columns
      .filter(({ name }) => !header.includes(name))
      .map(({ name }) => failure(name, `the rows lack the column ${quote(name)}`)),
    ...header
      .filter((name) => !known.has(name))
      .map((name) => failure(name, `${quote(name)} is not a real column, so it went unchecked`)),
  ];
}

/** Keeps the worst check of each column. */
function worstByColumn(checks: AuditCheck[]): AuditCheck[] {
  const worst = new Map<string, AuditCheck>();
  for (const check of checks) {
    const other = worst.get(check.columns[0]);
    if (!other || severityOf(check) > severityOf(other)) worst.set(check.columns[0], check);
  }
  return [...worst.values()];
}

export function distributionsOf(
  context: Context,
  sides: Sides,
  header: readonly string[],
  k: number,
): Record<"columns" | "pairs", PartOutcome> {
  const { real, audited } = sides;
  const ofHeader = headerChecks(context, header);
  if (Math.min(real.rows.length, audited.rows.length) < LEAST_ROWS)
    return { columns: ofHeader.length > 0 ? ofHeader : TOO_FEW, pairs: TOO_FEW };
  const modelled = sides.columns.filter(({ modelled }) => modelled);
  const names = new Set(modelled.map(({ name }) => name));
  const compared = compareRows(context.codec, real.features, audited.features);
  const [columns, pairs] = [compared.columns, compared.pairs].map((differences) =>
    differences.filter(({ columns }) => columns.every((name) => names.has(name))).map(checkOf),
  );
  const ofCells = modelled.flatMap((column) => cellChecks(column, sides, k, 3 * modelled.length));
  return {
    columns: worstByColumn([...ofHeader, ...columns, ...ofCells]),
    pairs: pairs.length > 0 ? pairs : { reason: "There is no pair of columns to compare." },
  };
}
