/** A rule as text, which `parseRule` reads back. */
import type { Value } from "../schema/codec.js";
import type { Implied } from "./apply.js";
import type { RuleColumn } from "./columns.js";
import type { Formula, FormulaTerm, Rule, Statement } from "./rule.js";

/** These are quoted where they are names or values. */
const KEYWORDS = ["if", "then", "is", "not", "or", "empty", "fixes", "exactly", "when"];

function word(text: string): string {
  return /^[\p{L}_][\p{L}\p{N}_.]*$/u.test(text) && !KEYWORDS.includes(text)
    ? text
    : JSON.stringify(text);
}

const short = (x: number): string => String(Number(x.toPrecision(12)));

function spellPower(power: number): string {
  if (power === 1) return "";
  const thirds = 3 * power;
  return !Number.isInteger(power) && Number.isInteger(thirds) ? `^(${thirds}/3)` : `^${power}`;
}

/** Without its sign. */
function spellTerm({ coefficient, factors }: FormulaTerm, columns: readonly RuleColumn[]): string {
  const size = Math.abs(coefficient);
  const [above, below] = [1, -1].map((sign) =>
    factors
      .filter(({ power }) => sign * power > 0)
      .map(({ column, power }) => word(columns[column].name) + spellPower(sign * power)),
  );
  if (above.length > 0 && short(1 / size).length + 3 < short(size).length)
    below.push(short(1 / size));
  else if (size !== 1 || above.length === 0) above.unshift(short(size));
  return [above.join(" * "), ...below].join(" / ");
}

function spellFormula(formula: Formula, columns: readonly RuleColumn[]): string {
  const { name, scale, format } = columns[formula.column];
  const { comparison, power, tolerance, relativeTolerance } = formula;
  const terms = [1, -1].flatMap((sign) =>
    formula.terms.filter(({ coefficient }) => (coefficient < 0 ? -1 : 1) === sign),
  );
  const signed = terms.map(
    (term) => `${term.coefficient < 0 ? "-" : "+"} ${spellTerm(term, columns)}`,
  );
  const isDate = scale !== "number" && terms.every(({ factors }) => factors.length === 0);
  const total = isDate
    ? JSON.stringify(format(terms[0].coefficient))
    : signed.join(" ").replace(/^\+ |^(-) /, "$1");
  return [
    `${word(name)} ${comparison} ${power === 1 ? total : `(${total})${spellPower(power)}`}`,
    ...(tolerance > 0 ? [short(tolerance)] : []),
    ...(relativeTolerance > 0 ? [`${short(100 * relativeTolerance)}%`] : []),
  ].join(" ± ");
}

/** "empty", "not 0", "cash or card". */
function spellValues({ values, negated }: Omit<Statement, "column">, column: RuleColumn): string {
  const spelled = values.map((value) => {
    if (value === null) return "empty";
    return typeof value === "number" && column.scale === "number"
      ? short(value)
      : word(column.format(value));
  });
  return `${negated ? "not " : ""}${spelled.join(" or ")}`;
}

/** "12.5", "at least 2021-03-04", "not empty". A number beyond the column's bounds is shown as it is. */
export function spellImplied(allowed: Implied | undefined, column: RuleColumn): string {
  if (!allowed) return "";
  const shown = (reading: Value): string => {
    if (typeof reading !== "number" || column.scale !== "number") return column.format(reading);
    const isNear = Math.abs(Number(column.valueOf(reading)) - reading) <= 0.01 * Math.abs(reading);
    return isNear ? column.format(reading) : String(Number(reading.toPrecision(6)));
  };
  if ("values" in allowed) {
    const values = allowed.values.map((value) => (value === null ? "empty" : shown(value)));
    return `${allowed.negated ? "not " : ""}${values.join(" or ")}`;
  }
  const { low, high, isOpen, value } = allowed;
  if (value !== undefined) return shown(value);
  return high === Infinity
    ? `${isOpen ? "above" : "at least"} ${shown(low)}`
    : `${isOpen ? "below" : "at most"} ${shown(high)}`;
}

export function spellRule(rule: Rule, columns: readonly RuleColumn[]): string {
  if (rule.form === "formula") return spellFormula(rule, columns);
  if (rule.form === "lookup")
    return `${word(columns[rule.key].name)} fixes ${word(columns[rule.column].name)}`;
  const [premise, conclusion] = [rule.premise, rule.conclusion].map(
    (statement) =>
      `${word(columns[statement.column].name)} is ${spellValues(statement, columns[statement.column])}`,
  );
  return rule.isMutual
    ? `${conclusion} exactly when ${premise}`
    : `if ${premise} then ${conclusion}`;
}
