/** Shares the blame for a row among its cells: each set of wrong cells is weighed as a whole. */
import { sum } from "../../common/numbers.js";
import { columnsOfRule } from "../../rules/rule.js";
import { type CellJudge, type CellVerdict, LEAST_ODDS } from "./cell-judge.js";
import type { CheckedRow } from "./checked-row.js";
import type { Trial } from "./mixture-row.js";
import type { Slip } from "./rates.js";
import type { Tie } from "./ties.js";
import { type Entry, isGap, isNumber, type WrittenColumn } from "./written-column.js";

const MOST_SUSPECTS = 12;
/** How many cells are tried as the first to blame, as the second, and as any later one. */
const RIVALS = [4, 2, 1];
/** Keeps products of odds finite. */
const SURE_ODDS = 1e24;
/** A cell is tried in the places of this many columns on each side. */
const SWAP_REACH = 10;

/** Cells that are wrong, with the odds of that against all being right. */
interface Account {
  odds: number;
  wrong: CellVerdict[];
}

/** One cell's share of the blame, and the ways in which it may be wrong. Their `odds` sum to 1. */
export interface Blame extends Omit<CellVerdict, "odds"> {
  probability: number;
}

export interface RowBlame {
  cells: Blame[];
  /** The probability that a cell of these columns is wrong. */
  ofAny(positions: readonly number[]): number;
}

const blames = ({ wrong }: Account, positions: readonly number[]): boolean =>
  wrong.some(({ column }) => positions.includes(column.position));

function accountsOf(
  judgeCell: (column: WrittenColumn, ignored: WrittenColumn[]) => CellVerdict,
  suspects: readonly WrittenColumn[],
  ignored: WrittenColumn[],
): Account[] {
  const verdicts = suspects
    .map((column) => judgeCell(column, ignored))
    .filter(({ odds }) => odds > LEAST_ODDS)
    .sort((a, b) => b.odds - a.odds)
    .slice(0, MOST_SUSPECTS);
  const rivals = verdicts.slice(0, RIVALS[Math.min(ignored.length, RIVALS.length - 1)]);
  const accounts = rivals.flatMap((verdict, rank) => {
    const later = verdicts.slice(rank + 1).map(({ column }) => column);
    return accountsOf(judgeCell, later, [...ignored, verdict.column]).map(({ odds, wrong }) => ({
      odds: odds * Math.min(verdict.odds, SURE_ODDS),
      wrong: [verdict, ...wrong],
    }));
  });
  return [{ odds: 1, wrong: [] }, ...accounts];
}

/** Each move lists columns, of which each was meant to hold what the next one holds. */
function movesAround(
  columns: readonly WrittenColumn[],
  suspects: readonly WrittenColumn[],
): WrittenColumn[][] {
  const moves = new Map<string, WrittenColumn[]>();
  const add = (cycle: WrittenColumn[]): unknown =>
    moves.set(cycle.map(({ position }) => position).join(), cycle);
  for (const suspect of suspects.slice(0, RIVALS[0])) {
    for (const other of columns) {
      const distance = other.position - suspect.position;
      if (distance !== 0 && (Math.abs(distance) <= SWAP_REACH || suspects.includes(other)))
        add(distance > 0 ? [suspect, other] : [other, suspect]);
    }
  }
  if (suspects.length < 2) return [...moves.values()];
  const places = suspects.map((suspect) => columns.indexOf(suspect));
  const [first, last] = [Math.min(...places), Math.max(...places)];
  for (const start of [first, Math.max(first - 1, 0)]) {
    for (const end of [last + 1, last + 2, columns.length]) {
      const run = columns.slice(start, end);
      if (run.length > 2) [run, run.toReversed()].forEach(add);
    }
  }
  return [...moves.values()];
}

/**
 * The probability of a value in the column that it is moved to. One column's ratios may repeat more
 * than another's, and its names be spelled otherwise, which is no sign that a new one belongs there.
 */
function movedProbability(
  judge: CellJudge,
  row: CheckedRow,
  [column, entry]: Trial[number],
  cycle: readonly WrittenColumn[],
): number {
  const holder = cycle[(cycle.indexOf(column) + 1) % cycle.length];
  const [here, there] = [column.numberModel, holder.numberModel];
  if (typeof entry.reading === "string" && column.isOpen && holder.isOpen)
    return judge.marginal(row, holder);
  const { number, count } = entry;
  const isNewRatio =
    count === 0 && isNumber(entry) && here?.isUnrounded(number) && there?.isUnrounded(number);
  return (
    column.probability(entry) *
    (here && there && isNewRatio ? Math.min(there.width(number) / here.width(number), 1) : 1)
  );
}

/** Two cells that are swapped, or a run of them that is shifted by one place. */
function movedAccount(
  judge: CellJudge,
  row: CheckedRow,
  cycle: WrittenColumn[],
  columnCount: number,
  least: number,
): Account[] {
  const cellOf = ({ position }: WrittenColumn): Entry => row.cells[position] as Entry;
  const fits = (column: WrittenColumn, at: number): boolean => {
    const holder = cycle[(at + 1) % cycle.length];
    const entry = cellOf(holder);
    // A text that its column has never held is no evidence that it belongs there.
    if (typeof entry.reading !== "string")
      return (
        isGap(entry) || column.numberModel !== undefined || column.shareOf(holder.spell(entry)) > 0
      );
    return (
      column.isOpen ||
      column.shareOf(holder.spell(entry)) > 0 ||
      (!isNumber(entry) && column.numberModel !== undefined && /\d/.test(entry.reading))
    );
  };
  // Shifted cells leave a gap behind them.
  if ((cycle.length > 2 && !isGap(cellOf(cycle[0]))) || !cycle.every(fits)) return [];
  const meant: Trial = cycle
    .map((column, at) => {
      const holder = cycle[(at + 1) % cycle.length];
      return [column, column.entryOf(holder.spell(cellOf(holder)))] as const;
    })
    .filter(([column, entry]) => entry.reading !== cellOf(column).reading);
  if (meant.length < 2) return [];
  const isBeside = Math.abs(cycle[0].position - cycle[1].position) === 1;
  const variant = cycle.length > 2 ? "shifted" : cycle.map(({ position }) => position).join();
  const slip: Slip = {
    kind: "swap",
    variant,
    share: cycle.length > 2 ? 0.1 : isBeside ? 0.25 : 0.25 / columnCount,
    likelihood: 1,
  };
  let odds = judge.rates.rate(cycle[0].position, slip, row.isNew ? 0 : 1, row.isNew);
  const byRules = judge.rules.gain(row, meant);
  let mostGain = 1;
  for (const [column, entry] of meant) {
    odds *= movedProbability(judge, row, [column, entry], cycle) / judge.marginal(row, column);
    mostGain *=
      judge.greatestLift(column, row.lifts[column.position]) /
      Math.min(row.lifts[column.position], 1);
  }
  if (odds * Math.max(mostGain, byRules) < least) return [];
  const written: Trial = meant.map(([column]) => [column, cellOf(column)]);
  // Rows that share one swap form a group of the mixture, which would vouch for them.
  const areForeign = written.every(
    ([column, entry]) =>
      !isNumber(entry) && !isGap(entry) && cycle.some((other) => isForeign(column, entry, other)),
  );
  const [meantLift, writtenLift] = judge.asksMixture
    ? [
        row.mixture.lift(meant, []),
        Math.min(row.mixture.lift(written, []), areForeign ? 1 : Infinity),
      ]
    : [1, 1];
  // The mixture may know the rules too, and a breach is charged once.
  odds *=
    byRules > 1
      ? meantLift / Math.min(writtenLift, Math.max(writtenLift, 1) / byRules)
      : (byRules * meantLift) / writtenLift;
  // Among zeros, an amount may truly belong under the less usual heading: the table cannot tell.
  const isBlank = (entry: Entry): boolean =>
    entry.number === 0 && cycle.every((column) => column.isSparse);
  if (cycle.length === 2 && meant.some(([, entry]) => isBlank(entry))) odds /= 1 + odds;
  const wrong = meant.map(([column, entry]) => ({
    column,
    odds: 1,
    explanations: [{ mistake: { ...slip, meant: entry }, odds: 1, exactness: 1 }],
  }));
  return odds > LEAST_ODDS
    ? [{ odds: Math.min(odds, SURE_ODDS ** Math.min(wrong.length, MOST_SUSPECTS)), wrong }]
    : [];
}

/** Whether a text is rare in its column and usual in another, which has a vocabulary of its own. */
export function isForeign(column: WrittenColumn, entry: Entry, other: WrittenColumn): boolean {
  return (
    other.shareOf(column.spell(entry)) * column.cells.length > 10 * Math.max(entry.count, 0.1) &&
    !column.isSisterOf(other)
  );
}

/** `columns` are those that the row has and that are checked. */
export function blameRow(
  judge: CellJudge,
  row: CheckedRow,
  columns: readonly WrittenColumn[],
  suspects: readonly WrittenColumn[],
  ties: readonly Tie[],
): RowBlame {
  const judgeCell = (column: WrittenColumn, ignored: WrittenColumn[]): CellVerdict =>
    judge.judge(
      row,
      column,
      ignored,
      ties.find((tie) => tie.column === column && !ignored.includes(tie.source)),
    );
  const accounts = accountsOf(judgeCell, suspects, []);
  const least = LEAST_ODDS * Math.min(sum(accounts.map(({ odds }) => odds)), SURE_ODDS);
  for (const cycle of movesAround(columns, suspects)) {
    for (const moved of movedAccount(judge, row, cycle, columns.length, least)) {
      const ignored = moved.wrong.map(({ column }) => column);
      const others = accountsOf(
        judgeCell,
        suspects.filter((column) => !ignored.includes(column)),
        ignored,
      );
      accounts.push(
        ...others.map(({ odds, wrong }) => ({
          odds: Math.min(odds * moved.odds, 1e300),
          wrong: [...moved.wrong, ...wrong],
        })),
      );
    }
  }
  row.mixture.release();
  const oddsOn = (positions: readonly number[], isBlamed: boolean): number =>
    sum(accounts.map((each) => (blames(each, positions) === isBlamed ? each.odds : 0)));
  for (const broken of row.broken) {
    const positions = columnsOfRule(broken.rule);
    const wanted = judge.rules.leastOdds(broken, row.readings) * oddsOn(positions, false);
    const growth = wanted / oddsOn(positions, true);
    if (growth > 1 && growth < Infinity)
      for (const each of accounts) if (blames(each, positions)) each.odds *= growth;
  }

  const total = sum(accounts.map(({ odds }) => odds));
  const cells = new Map<WrittenColumn, Blame>();
  for (const account of accounts) {
    const probability = account.odds / total;
    for (const { column, odds, explanations } of probability > 1e-4 ? account.wrong : []) {
      const blame = cells.get(column) ?? { column, probability: 0, explanations: [] };
      cells.set(column, blame);
      blame.probability += probability;
      blame.explanations.push(
        ...explanations.map((each) => ({ ...each, odds: (probability * each.odds) / odds })),
      );
    }
  }
  for (const { probability, explanations } of cells.values())
    for (const each of explanations) each.odds /= probability;
  return {
    cells: [...cells.values()],
    ofAny: (positions) => oddsOn(positions, true) / total,
  };
}
