import { sum } from "../../common/numbers.js";
import type { CheckedRow } from "./checked-row.js";
import { type Mistake, MistakeFinder } from "./mistakes.js";
import { MISFIT } from "./mixture-row.js";
import type { ErrorRates } from "./rates.js";
import { type CellRules, NO_RULES, type RuleEvidence } from "./rule-evidence.js";
import type { Tie, TieRecord } from "./ties.js";
import { areSiblings, slipBetween } from "./typos.js";
import { type Entry, isGap, isNumber, type WrittenColumn } from "./written-column.js";

/** A cell whose odds of being wrong cannot reach this is passed over. */
export const LEAST_ODDS = 0.01;
/** The share of errors that are someone's habit, and so recur far more than chance would have it. */
const HABIT_SHARE = 0.1;
/** A habit that fills much more than this share of a column is its convention. */
const CONVENTION_SHARE = 0.05;
/** The chance that a new level is a sibling of a known one, such as `Gate 7` of `Gate 4`. */
const SIBLING_SHARE = 0.02;
/** How much less probable a new level is for being a known one in another case or spacing. */
const RESPELLED_SHARE = 0.003;
/** So many of a repeated value's rows are asked whether it suits them. */
const WITNESSES = 4;
/** The cells of longer rules are not compared with each other. */
const MOST_ACCUSED = 6;

/** A value with more lift suits its row, and then no other is likely to suit it far better. */
const SUITED_LIFT = 0.5;

export interface MistakeOdds {
  mistake: Mistake;
  /** The odds of this mistake against the cell being right. */
  odds: number;
  /** The chance that `mistake.meant` is the very value, and not one near it. */
  exactness: number;
}

export interface CellVerdict {
  column: WrittenColumn;
  odds: number;
  explanations: MistakeOdds[];
}

/** What is usual for the cells of a column. */
export interface ColumnNorm {
  /** The median and the 5% quantile of p(cell | the rest of its row). */
  median: number;
  low: number;
  /** Few lifts are greater. */
  greatestLift: number;
}

const oddsOf = (explanations: readonly MistakeOdds[]): number =>
  sum(explanations.map(({ odds }) => odds));

/** Whether the mistake could be the one source of a value, wherever it occurs. */
const mayRecur = ({ mistake: { kind } }: MistakeOdds): boolean =>
  kind !== "stranger" && kind !== "copy";

type Lift = (entry: Entry) => number;

/**
 * Weighs one cell. With w written, t meant and ε the rate of a kind of error, its odds of being
 * wrong are Σ ε × Σₜ p(t | rest) p(w | t, kind) over p(w | rest).
 */
export class CellJudge {
  readonly finders: MistakeFinder[];
  /** The odds that all cells of a repeated value are wrong, where they are worth keeping. */
  private readonly doubts = new Map<Entry, number>();
  /** Early rounds of learning take the values that may have been meant to suit their rows moderately. */
  asksMixture = false;

  constructor(
    private readonly columns: readonly WrittenColumn[],
    readonly norms: readonly ColumnNorm[],
    readonly rules: RuleEvidence,
    private readonly ties: TieRecord,
    public rates: ErrorRates,
  ) {
    this.finders = columns.map((column) => new MistakeFinder(column));
  }

  isDoubted(entry: Entry): boolean {
    return this.doubts.has(entry);
  }

  /** That another number is likely to have, in a cell whose own has this one. */
  greatestLift({ position }: WrittenColumn, ownLift: number): number {
    return ownLift > SUITED_LIFT ? 2 : this.norms[position].greatestLift;
  }

  /** p(w) for the cell as it stands. */
  marginal(row: CheckedRow, column: WrittenColumn): number {
    const entry = row.cells[column.position] as Entry;
    if (row.movedOn.includes(column))
      return column.probability(column.entryOfNumber(column.numberModel?.median ?? 0));
    const probability = column.probability(entry, !row.isNew);
    return entry.count > 2 || isNumber(entry) || isGap(entry)
      ? probability
      : probability +
          column.noveltyOf(entry, !row.isNew) * (this.baseOf(column, entry) - column.base(entry));
  }

  /** At least the odds of `judge` with nothing ignored, as a rule, and without asking the mixture. */
  bound(row: CheckedRow, column: WrittenColumn, tie?: Tie): number {
    const { position } = column;
    const rules = row.broken.length > 0 ? this.rules.forCell(row, column, []) : NO_RULES;
    return this.weigh(row, column, rules, tie, row.lifts[position]).odds;
  }

  judge(
    row: CheckedRow,
    column: WrittenColumn,
    ignored: readonly WrittenColumn[],
    tie?: Tie,
    mostLift = Infinity,
  ): CellVerdict {
    const lift: Lift = (entry) =>
      this.asksMixture ? row.mixture.lift([[column, entry]], ignored) : 1;
    const rules = this.rules.forCell(row, column, ignored);
    const quick = row.lifts[column.position];
    const isQuickEnough = ignored.length === 0 && quick > SUITED_LIFT;
    const own = isQuickEnough ? quick : lift(row.cells[column.position] as Entry);
    const alibi = this.asksMixture ? this.alibiOf(row, column, ignored) : 1;
    return this.weigh(row, column, rules, tie, Math.min(own, mostLift), lift, alibi);
  }

  /**
   * A broken rule makes all its cells look equally impossible. But p(cell | rest) = p(row) / p(rest),
   * so the culprit is the one without which the others suit the row. This is how much better they
   * suit it without the likeliest culprit than without this cell.
   */
  private alibiOf(
    row: CheckedRow,
    column: WrittenColumn,
    ignored: readonly WrittenColumn[],
  ): number {
    const accused = this.rules
      .accusedWith(row, column.position, ignored)
      .map((position) => [this.columns[position], row.cells[position] as Entry] as const);
    if (accused.length === 0 || accused.length > MOST_ACCUSED) return 1;
    const liftWithout = (left: WrittenColumn): number =>
      row.mixture.lift(
        accused.filter(([other]) => other !== left),
        [...ignored, left],
      );
    return Math.max(...accused.map(([other]) => liftWithout(other))) / liftWithout(column);
  }

  /**
   * Asks whether all n cells of a repeated value are wrong together, so that it cannot vouch for
   * itself. Errors that yield it λ times a table on average do so n times by chance or by habit.
   * True values recur as in a Chinese restaurant process, in which θ / n of them occur n times.
   * The odds are (n × NegativeBinomial(n; λ, 2) + habit × λ / n²) / (θ × base).
   */
  doubtRepeated(column: WrittenColumn, entry: Entry, rows: (most: number) => CheckedRow[]): void {
    this.doubts.delete(entry);
    const finder = this.finders[column.position];
    if (!isNumber(entry) && finder.particular(entry).length === 0) return;
    const { count, genuine } = entry;
    const rowCount = column.cells.length;
    const chance = sum(
      finder.of(entry).map((mistake) => {
        const rate = this.rates.rate(column.position, mistake, count - genuine);
        return rate * mistake.likelihood * (mistake.meant ? column.probability(mistake.meant) : 1);
      }),
    );
    const asNew = column.concentrationAt(entry) * this.baseOf(column, entry);
    const oddsAt = (perCell: number): number => {
      const expected = Math.min(rowCount * perCell, count);
      const further = expected / (expected + 2);
      const byChance = count * (count + 1) * further ** count * (1 - further) ** 2;
      const byHabit =
        ((HABIT_SHARE * Math.min(expected, 1)) / count ** 2) *
        Math.exp(-count / (CONVENTION_SHARE * rowCount));
      return (byChance + byHabit) / asNew;
    };
    if (oddsAt(chance) < LEAST_ODDS / 100) return;

    this.doubts.set(entry, 0);
    const witnesses = rows(WITNESSES);
    const logChances = witnesses.map((row) => {
      // A few rows that are alike make a group of their own, where anything suits them.
      const { explanations } = this.judge(row, column, [], undefined, count / 2);
      return Math.log(oddsOf(explanations.filter(mayRecur)) * this.marginal(row, column) + 1e-300);
    });
    const inContext = Math.exp(sum(logChances) / witnesses.length);
    // A value that suits its rows is defended by each of them.
    const odds = oddsAt(inContext) * Math.min(inContext / chance, 1) ** (witnesses.length - 1);
    if (odds > LEAST_ODDS) this.doubts.set(entry, odds);
    else this.doubts.delete(entry);
  }

  /** The probability of a value as a new one, in the light of the known values that are like it. */
  private baseOf(column: WrittenColumn, entry: Entry): number {
    const base = column.base(entry);
    if (isNumber(entry)) return base;
    const mistakes = this.finders[column.position].particular(entry);
    if (mistakes.some(({ kind }) => kind === "spelling")) return base * RESPELLED_SHARE;
    const isSibling = ({ kind, meant }: Mistake): boolean =>
      kind === "typo" &&
      meant !== undefined &&
      areSiblings(column.spell(entry), column.spell(meant));
    return mistakes.some(isSibling) ? base + SIBLING_SHARE / column.texts.length : base;
  }

  /** Without `liftOf`, every value that may have been meant is taken to suit the row well. */
  private weigh(
    row: CheckedRow,
    column: WrittenColumn,
    rules: CellRules,
    tie: Tie | undefined,
    ownLift: number,
    liftOf?: Lift,
    alibi = 1,
  ): CellVerdict {
    const { position } = column;
    const written = row.cells[position] as Entry;
    const { median } = this.norms[position];
    const conditional = (entry: Entry, marginal: number, lift: number): number => {
      const penalty = rules.penalty(entry);
      // The mixture may know the rule too, and a breach is charged once.
      if (penalty < 1) return marginal * Math.min(lift, Math.max(lift, 1) * penalty);
      const probability = marginal * lift;
      return Math.min(
        Math.max(probability, Math.min(probability / median, 1) / rules.choices(entry)),
        1,
      );
    };
    const marginal = this.marginal(row, column);
    let right = Math.max(conditional(written, marginal, ownLift), 1e-100);
    if (alibi > 1)
      right = Math.max(
        right,
        marginal * Math.min(alibi * Math.min(rules.penalty(written), MISFIT), 1),
      );
    const own = row.isNew ? 0 : written.count - written.genuine;
    const rateOf = (mistake: Mistake): number => this.rates.rate(position, mistake, own, row.isNew);

    const mistakes = isGap(written) ? [] : [...this.finders[position].of(written)];
    // A stray or copied value would not happen to solve an equation. A code or a wrong unit may have been summed.
    if (!rules.isConfirmed)
      mistakes.push({ kind: "stranger", variant: "", share: 1, likelihood: marginal });
    if (tie) {
      const slip = this.ties.slipOf(tie);
      const naturalOdds = this.ties.naturalOdds(tie, rateOf(slip));
      if (naturalOdds < Infinity) {
        if (!rules.isConfirmed) mistakes.push(slip);
        right += naturalOdds * rateOf(slip) * Math.min(10 * ownLift, 1) * rules.penalty(written);
      }
    }
    const mending = rules.mending.filter(({ reading }) => reading !== written.reading);
    for (const meant of isGap(written) ? [] : mending) {
      const slip = slipBetween(column.spell(written), column.spell(meant));
      if (slip && !mistakes.some((each) => each.meant?.reading === meant.reading))
        mistakes.push({ ...slip, meant });
    }

    // A doubted value owes its probability to its repeats, so even low odds against it matter.
    const scale = this.doubts.has(written) ? 0 : 1;
    const explanations: MistakeOdds[] = [];
    const exactly = new Map<MistakeOdds, () => number>();
    const explain = (mistake: Mistake, meant: Entry, factor: number, exactness = 1): void => {
      const marginal = column.probability(meant);
      const oddsAt = (lift: number): number =>
        (factor * Math.min(conditional(meant, marginal, lift) / exactness, 1)) / right;
      const odds = oddsAt(!isNumber(meant) ? 1 / marginal : this.greatestLift(column, ownLift));
      if (odds < (scale * LEAST_ODDS) / 10) return;
      explanations.push({ mistake, odds, exactness: exactness / Math.max(mistake.likelihood, 1) });
      if (liftOf) exactly.set(explanations[explanations.length - 1], () => oddsAt(liftOf(meant)));
    };
    const named = mending.filter((entry) => rules.choices(entry) < Infinity);
    for (const mistake of mistakes) {
      const factor = rateOf(mistake) * mistake.likelihood;
      if (mistake.meant) explain(mistake, mistake.meant, factor);
      else {
        // Any value may have been meant, but where a rule names one, the others are its exceptions.
        for (const meant of named)
          explain({ ...mistake, meant }, meant, factor, 1 / rules.choices(meant));
        const others = named.length > 0 ? rules.penalty(written) : 1;
        explanations.push({ mistake, odds: (factor * others) / right, exactness: 0 });
      }
    }
    // The mixture is slow to ask, so it is not asked of a value that could not matter.
    let total = 0;
    for (const each of explanations.sort((a, b) => b.odds - a.odds)) {
      const exact = exactly.get(each);
      if (exact) each.odds = each.odds > LEAST_ODDS * Math.max(total, scale) ? exact() : 0;
      total += each.odds;
    }
    const recurring = explanations.filter(mayRecur);
    const growth = (this.doubts.get(written) ?? 0) / oddsOf(recurring);
    if (growth > 1 && growth < Infinity) for (const each of recurring) each.odds *= growth;
    return { column, odds: oddsOf(explanations), explanations };
  }
}
