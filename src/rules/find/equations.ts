/**
 * Finds equations. Each is linear on some scale: a sum on the columns' own, a product of powers on
 * that of their logarithms, and a law such as Kepler's on that of a root of its left side.
 */
import { sum, upTo } from "../../common/numbers.js";
import { rightSide } from "../apply.js";
import { columnsOfRule, type Formula, type FormulaTerm, type RuleRow } from "../rule.js";
import {
  chanceOfBreaking,
  evidenceOf,
  type ProposedRule,
  recordOf,
  thresholdAmong,
} from "./chance.js";
import { plainFormula, rescaled, type Rescaled } from "./plain-formula.js";
import { selectTerms } from "./regression.js";
import {
  quantilesOf,
  type RuleSample,
  sampledColumn,
  type SampledColumn,
  withPartners,
} from "./sample.js";
import { withTolerance } from "./tolerance.js";

const MOST_PAIRS = 5000;
/** Terms are chosen on so many rows, and their coefficients fitted on so many. */
const SELECTING_ROWS = 300;
const FITTING_ROWS = 2000;
const MOST_TERMS = 12;
const MOST_FACTORS = 4;
/** As a share of the rows, and for each column, since each brings its own errors. The greater holds. */
const MOST_EXCEPTIONS = 0.05;
const EXCEPTIONS_BY_COLUMN = 0.015;
/** Those of y = (a + b x + …)^power that are tried. */
const OUTER_POWERS = [1.5, 2, 0.5, 3];

function inTableOrder(terms: FormulaTerm[]): FormulaTerm[] {
  return terms.sort(
    (a, b) => (a.factors[0]?.column ?? Infinity) - (b.factors[0]?.column ?? Infinity),
  );
}

/** A part that is nearly always 0 escapes a trimmed fit, but shows as the size of its exceptions. */
function withRareParts(
  formula: Formula,
  rows: readonly RuleRow[],
  target: SampledColumn,
  partners: readonly SampledColumn[],
): Formula {
  const slack = target.step / 2 + 1e-9;
  const residuals = target.numbers.map((y, row) => y - rightSide(formula, rows[row]));
  const mended = (x: Float64Array, sign: number): number =>
    residuals.reduce(
      (count, r, row) =>
        count +
        Number(Math.abs(r) > slack) -
        Number(!(Math.abs(r - sign * x[row]) <= slack) && !Number.isNaN(r)),
      0,
    );
  for (const { position, numbers } of partners) {
    const coefficient = columnsOfRule(formula).includes(position)
      ? undefined
      : [1, -1].find((sign) => mended(numbers, sign) >= 2);
    if (coefficient === undefined) continue;
    const terms = [...formula.terms, { coefficient, factors: [{ column: position, power: 1 }] }];
    return withRareParts({ ...formula, terms: inTableOrder(terms) }, rows, target, partners);
  }
  return formula;
}

/** An exact a = b − c − d becomes b = a + c + d. */
function asSum(formula: Formula): Formula {
  const [whole, ...others] = formula.terms.filter(({ coefficient }) => coefficient !== -1);
  const isDifference =
    formula.terms.length > 1 &&
    others.length === 0 &&
    whole?.coefficient === 1 &&
    whole.factors.length === 1;
  if (!isDifference || formula.tolerance > 0 || formula.power !== 1) return formula;
  const own = { factors: [{ column: formula.column, power: 1 }] };
  const parts = [own, ...formula.terms.filter((term) => term !== whole)];
  const terms = inTableOrder(parts.map(({ factors }) => ({ coefficient: 1, factors })));
  return { ...formula, column: whole.factors[0].column, terms };
}

/** An equation must hold in more distinct rows than its coefficients could be bent to. */
function judged(
  rule: Formula,
  { rows }: RuleSample,
  partnerCount: number,
): ProposedRule<Formula> | undefined {
  const { tested, broken } = recordOf(rule, rows);
  const columns = columnsOfRule(rule);
  if (broken > Math.max(MOST_EXCEPTIONS, EXCEPTIONS_BY_COLUMN * columns.length) * tested)
    return undefined;
  const points = new Set(rows.map((row) => columns.map((column) => row[column]).join()));
  const isSum =
    columns.length > 2 &&
    rule.terms.every(
      ({ coefficient, factors }) => factors.length === 0 || Math.abs(coefficient) === 1,
    );
  const isLinear = rule.power === 1 && rule.terms.length >= columns.length - 1;
  if (points.size < (isSum && isLinear ? columns.length : 4 * columns.length)) return undefined;
  const chance = chanceOfBreaking(rule, rows, rule.column);
  if (broken > 0.1 * chance * tested) return undefined;
  const [low, high] = quantilesOf(
    Float64Array.from(rows, (row) => rightSide(rule, row)),
    0.05,
    0.95,
  );
  return {
    rule,
    looseness: rule.relativeTolerance > 0 ? 1 : rule.tolerance / (high - low) || 0,
    evidence: evidenceOf({ tested: tested - 2 * columns.length, broken }, chance),
    threshold: thresholdAmong((OUTER_POWERS.length + 2) * (partnerCount + 1) ** columns.length),
  };
}

type Rescaler = (column: SampledColumn, power: number) => Rescaled | undefined;

/** Each column is rescaled once. */
function rescaler(): Rescaler {
  const made = new Map<string, Rescaled | undefined>();
  return (column, power) => {
    const key = `${column.position} ${power}`;
    if (!made.has(key)) made.set(key, rescaled(column, power, FITTING_ROWS));
    return made.get(key);
  };
}

/** Where most of the first column is one value, such as 0, only its other rows show how it is made. */
function tellingPart({ rows: all, columns }: RuleSample): RuleSample | undefined {
  const [{ codes, counts }] = columns;
  const commonest = Math.max(...counts);
  if (counts.length < 10 || commonest < sum(counts) / 2) return undefined;
  const usual = counts.indexOf(commonest);
  const rows = all
    .filter((_, row) => codes[row] >= 0 && codes[row] !== usual)
    .slice(0, FITTING_ROWS);
  return {
    rows,
    columns: columns.map(({ position, scale }) => sampledColumn(rows, position, scale)),
  };
}

/** The candidates, in the table's order, that give y best. */
function termsFor(
  y: Rescaled | undefined,
  candidates: (Rescaled | undefined)[],
  most: number,
): Rescaled[] {
  if (!y) return [];
  const xs = candidates.filter((x) => x !== undefined);
  const rows = upTo(y.series.length)
    .filter((row) => !Number.isNaN(y.series[row]))
    .slice(0, SELECTING_ROWS);
  const some = ({ series }: Rescaled): Float64Array =>
    Float64Array.from(rows, (row) => series[row]);
  const chosen = selectTerms(some(y), xs.map(some), most);
  return xs.filter((_, at) => chosen.includes(at));
}

/** For the sample's first column, from the others. */
function equationsIn(sample: RuleSample, scaled: Rescaler): Formula[] {
  const [target, ...partners] = sample.columns;
  const formulaOf = (power: number, xs: Rescaled[]): Formula[] => {
    const y = scaled(target, power);
    let formula = y && xs.length > 0 ? plainFormula(y, xs) : undefined;
    if (formula && power === 1) formula = withRareParts(formula, sample.rows, target, partners);
    formula &&= withTolerance(formula, sample);
    return formula ? [asSum(formula)] : [];
  };
  const addends = termsFor(
    scaled(target, 1),
    partners.map((each) => scaled(each, 1)),
    MOST_TERMS,
  );
  const sums = formulaOf(1, addends);
  if (sums[0]?.tolerance === 0) return sums;
  // Two spare terms leave room for early choices that later ones make idle.
  const factors = termsFor(
    scaled(target, 0),
    partners.map((each) => scaled(each, 0)),
    MOST_FACTORS + 2,
  );
  const found = [...sums, ...(factors.length <= MOST_FACTORS ? formulaOf(0, factors) : [])];
  if (found.length > 0 || addends.length === 0) return found;
  return OUTER_POWERS.flatMap((power) =>
    formulaOf(power, termsFor(scaled(target, power), addends, 3)),
  );
}

export function proposeEquations(sample: RuleSample): ProposedRule<Formula>[] {
  const measures = sample.columns.filter(({ scale }) => scale !== "level");
  const scaled = rescaler();
  return withPartners(measures, MOST_PAIRS).flatMap(([target, partners]) => {
    const own = { rows: sample.rows, columns: [target, ...partners] };
    const part = tellingPart(own);
    const formulas = part ? equationsIn(part, rescaler()) : equationsIn(own, scaled);
    return formulas.flatMap((formula) => judged(formula, sample, partners.length) ?? []);
  });
}
