/** Turns the blame for a row into findings that a person can act on. */
import { sum } from "../../common/numbers.js";
import { quote } from "../../common/wording.js";
import { holds } from "../../rules/apply.js";
import { columnsOfRule } from "../../rules/rule.js";
import type { Blame, RowBlame } from "./blame.js";
import type { CheckedRow } from "./checked-row.js";
import type { ErrorModel } from "./error-model.js";
import type { Mistake } from "./mistakes.js";
import type { ErrorKind } from "./rates.js";
import type { RuleEvidence } from "./rule-evidence.js";
import { type Entry, isGap, isNumber, type WrittenColumn } from "./written-column.js";

export interface CellFinding {
  /** Absent where it is about the whole row. */
  column?: WrittenColumn;
  isDuplicate?: boolean;
  probability: number;
  reason: string;
  /** In the user's spelling; absent where nothing can be said. */
  expected?: string;
  /** What to write in the cell, and the probability that this makes it right. */
  repair?: { text: string; confidence: number };
}

function unitReason(variant: string): string {
  const factor = Number(variant);
  if (Number.isNaN(factor)) return variant === "year" ? "wrong year" : "day and month swapped";
  if (factor === -1) return "wrong sign";
  const size = Number(Math.max(factor, 1 / factor).toPrecision(4));
  const what = Number.isInteger(Math.log10(size)) ? "shifted decimal" : "other unit";
  return `${what}: ${size} times too ${factor > 1 ? "large" : "small"}`;
}

function reasonOf(
  { kind, variant }: Mistake,
  column: WrittenColumn,
  entry: Entry,
  model: ErrorModel,
): string {
  const partner = (): WrittenColumn =>
    model.columns[
      variant
        .split(",")
        .map(Number)
        .find((at) => at !== column.position) ?? 0
    ];
  const reasons: Record<ErrorKind, () => string> = {
    typo: () => "typo",
    spelling: () => (variant === "case" ? "other case" : "other spelling"),
    format: () => "stray format",
    unit: () => unitReason(variant),
    code: () => "missing-value code",
    copy: () => `copied from ${variant}`,
    swap: () => (variant === "shifted" ? "shifted cells" : `swapped with ${partner().name}`),
    stranger: () => (isGap(entry) ? "empty" : isKnown ? "does not suit its row" : "unknown value"),
    wild: () => (isNumber(entry) ? "far from the other values" : "unknown value"),
  };
  const isKnown = isNumber(entry) || entry.count > 1;
  return reasons[kind]();
}

/** The key with the greatest total weight, and that total. */
function heaviest<Key>(weights: readonly (readonly [Key, number])[]): [Key, number] | undefined {
  const totals = new Map<Key, number>();
  for (const [key, weight] of weights) totals.set(key, (totals.get(key) ?? 0) + weight);
  return [...totals].sort((a, b) => b[1] - a[1])[0];
}

function cellFinding(
  model: ErrorModel,
  row: CheckedRow,
  { cells }: RowBlame,
  { column, probability, explanations }: Blame,
): CellFinding {
  const entry = row.cells[column.position] as Entry;
  const values = explanations.flatMap(({ mistake: { meant }, odds, exactness }) =>
    meant ? { text: column.spell(meant), odds, exactness } : [],
  );
  const unnamed = 1 - sum(values.map(({ odds }) => odds));
  if (unnamed > 0.05) {
    const ignored = cells
      .filter((other) => other.column !== column && other.probability > 0.5)
      .map((other) => other.column);
    const predicted = row.mixture.forecast(column, ignored)?.predict();
    const guess = predicted && column.entryOf(column.codec?.format(predicted.value) ?? "");
    if (guess && guess.reading !== entry.reading && !isGap(guess))
      values.push({
        text: column.spell(guess),
        odds: unnamed,
        exactness: predicted.probability ?? 0,
      });
  }
  const [expected] = heaviest(values.map(({ text, odds }) => [text, odds] as const)) ?? [];
  const exactly = sum(
    values.map(({ text, odds, exactness }) => (text === expected ? odds * exactness : 0)),
  );

  const [kind, share = 0] =
    heaviest(explanations.map(({ mistake, odds }) => [mistake.kind, odds] as const)) ?? [];
  const [{ mistake }] = explanations
    .filter((each) => each.mistake.kind === kind)
    .sort((a, b) => b.odds - a.odds);
  const broken = row.broken.find((rule) => model.rules.involves(rule, column.position));
  const reason =
    reasonOf(mistake, column, entry, model) + (broken ? `; breaks the rule ${broken.text}` : "");
  // A code stands for a gap, unless the value itself is all but known.
  const repair =
    kind === "code" && exactly < 0.9
      ? { text: "", confidence: probability * share }
      : expected === undefined
        ? undefined
        : { text: expected, confidence: probability * exactly };
  return { column, probability, reason, expected, repair };
}

function sourceFindings({ sources, checked }: ErrorModel, row: CheckedRow): CellFinding[] {
  return checked.flatMap((column) => {
    const verdict = sources?.judge(row.cells, column, row.isNew);
    if (!sources || !verdict) return [];
    const { probability, confidence, agreeing, reports } = verdict;
    const expected = column.spell(verdict.expected);
    const thing = `${sources.key.name} ${quote(row.cells[sources.key.position]?.text)}`;
    const reason = `other sources disagree: ${agreeing} of ${reports} rows for ${thing} have the expected value`;
    return { column, probability, reason, expected, repair: { text: expected, confidence } };
  });
}

/** Takes back those of the repairs above `least` that would break a rule which the row keeps. */
function withdrawHarmfulRepairs(
  rules: RuleEvidence,
  row: CheckedRow,
  findings: CellFinding[],
  least: number,
): void {
  const trial = findings.flatMap(({ column, repair }) =>
    column && repair && repair.confidence > least
      ? [[column, column.entryOf(repair.text)] as const]
      : [],
  );
  if (trial.length === 0) return;
  const harmed = rules.brokenWith(row, trial).find(({ rule }) => holds(rule, row.readings));
  if (!harmed) return;
  for (const finding of findings)
    if (finding.column && rules.involves(harmed, finding.column.position))
      finding.repair = undefined;
  withdrawHarmfulRepairs(rules, row, findings, least);
}

/** Those above `least`. A broken rule is a finding of its own where none of its cells is. */
export function findingsOfRow(
  model: ErrorModel,
  row: CheckedRow,
  blame: RowBlame | undefined,
  least: number,
): CellFinding[] {
  const findings = model.sources
    ? sourceFindings(model, row).filter(({ probability }) => probability > least)
    : [];
  for (const cell of blame?.cells ?? [])
    if (blame && cell.probability > least) findings.push(cellFinding(model, row, blame, cell));
  withdrawHarmfulRepairs(model.rules, row, findings, least);
  if (!blame) return findings;
  const blamed = findings.flatMap(({ column }) => column?.position ?? []);
  for (const broken of row.broken) {
    const { rule, text, isDeclared } = broken;
    const positions = columnsOfRule(rule);
    const odds = model.rules.leastOdds(broken, row.readings);
    const probability = isDeclared ? 1 : Math.max(blame.ofAny(positions), odds / (1 + odds));
    if (probability <= least || positions.some((position) => blamed.includes(position))) continue;
    findings.push({ probability, reason: `breaks the rule ${text}` });
    blamed.push(...positions);
  }
  return findings;
}
