import { sum } from "../../common/numbers.js";
import type { TableRule } from "../../rules/rule.js";
import type { Context } from "../context.js";
import { tableOf } from "../row-batch.js";
import { rulesOf } from "../table-rules.js";
import { blameRow, isForeign, type RowBlame } from "./blame.js";
import { CellJudge, type ColumnNorm, LEAST_ODDS } from "./cell-judge.js";
import type { CheckedRow } from "./checked-row.js";
import { looksLikeCode } from "./mistakes.js";
import { Lifts } from "./mixture-row.js";
import { type ErrorKind, ErrorRates } from "./rates.js";
import { RuleEvidence } from "./rule-evidence.js";
import { Sources } from "./sources.js";
import { type Tie, TieRecord, tiesIn } from "./ties.js";
import { type Entry, isGap, isNumber, WrittenColumn } from "./written-column.js";

/** Rounds of EM, and those of them that look at every row and not only at the suspects so far. */
const [MOST_ROUNDS, FULL_ROUNDS] = [15, [0, 2]];
/** EM has settled when the expected number of errors moves by less than this, and this share of itself. */
const [SETTLED_COUNT, SETTLED_SHARE] = [0.2, 0.005];
/** An everyday value is looked into where the rest of its row makes it this much less probable. */
const LOW_LIFT = 0.2;
/** What is usual in a column is judged on this many cells. */
const NORM_CELLS = 500;
/** In days: how far new dates may lie beyond the fitted ones, unless those span more. */
const DATE_HORIZON = 3653;

/** The kinds that only numbers, or only texts, can suffer. */
const ONLY: Partial<Record<ErrorKind, "numbers" | "texts">> = {
  unit: "numbers",
  code: "numbers",
  typo: "texts",
  spelling: "texts",
};

/** The kinds that show only in the rest of a row. Were they to explain a rule's exceptions, they would vouch for the rule, and it for them. */
const OF_THE_ROW: ErrorKind[] = ["stranger", "copy", "swap"];

export interface JudgedRow {
  row: CheckedRow;
  blame: RowBlame;
}

function writtenColumnsOf(context: Context): WrittenColumn[] {
  const { dataset, codec } = context;
  const readers = rulesOf(context.session).columns;
  const codesOf = readers.map(() => new Map<string, number>());
  const codes = readers.map(() => new Int32Array(dataset.rowCount));
  let row = 0;
  for (const cells of dataset.cellRows()) {
    readers.forEach(({ scale }, at) => {
      const text = scale === "id" ? "" : cells[at];
      if (!codesOf[at].has(text)) codesOf[at].set(text, codesOf[at].size);
      codes[at][row] = codesOf[at].get(text) as number;
    });
    row++;
  }
  return readers.map(
    (reader, at) =>
      new WrittenColumn(at, reader, codec.find(reader.name), [...codesOf[at].keys()], codes[at]),
  );
}

function normOf(column: WrittenColumn, lifts: Float32Array): ColumnNorm {
  const stride = Math.ceil(lifts.length / NORM_CELLS);
  const rows = [...lifts.keys()].filter((row) => row % stride === 0 && !isGap(column.cells[row]));
  const quantile = (of: (row: number) => number, share: number): number =>
    Float64Array.from(rows, of).sort()[Math.floor(share * rows.length)] ?? 1;
  const probability = (row: number): number =>
    Math.min(column.probability(column.cells[row], true) * lifts[row], 1);
  return {
    median: quantile(probability, 0.5),
    low: quantile(probability, 0.05),
    greatestLift:
      3 *
      Math.max(
        quantile((row) => lifts[row], 0.99),
        1,
      ),
  };
}

/** Dates move on, and so does a number that rises down the table. */
function advances({ reader, cells, numbers }: WrittenColumn): boolean {
  if (reader.scale !== "number" || numbers.length < 2) return reader.scale === "date";
  return (
    cells.filter((entry, row) => entry.number < cells[row - 1]?.number).length <= cells.length / 100
  );
}

/** How errors arise in one table, learned from it by EM, and what that makes of its rows or of new ones. */
export class ErrorModel {
  /** By position in the table. An id column is all gaps. */
  readonly columns: WrittenColumn[];
  /** Those that hold anything to check. */
  readonly checked: WrittenColumn[];
  readonly sources?: Sources;
  readonly rules: RuleEvidence;
  /** The fitted rows that have a suspect cell, by position. */
  readonly judged = new Map<number, JudgedRow>();
  private readonly lifts: Lifts;
  private readonly storedLifts: Float32Array[];
  private readonly judge: CellJudge;
  private readonly advancing: WrittenColumn[];
  private everyday = new WeakMap<Entry, "everyday" | "foreign" | "rare">();

  constructor(private readonly context: Context) {
    const columns = (this.columns = writtenColumnsOf(context));
    this.checked = columns.filter(({ numbers, texts }) => numbers.length + texts.length > 0);
    for (const column of this.checked) {
      column.findSisters(this.checked);
      column.refit();
    }
    this.advancing = this.checked.filter(advances);
    this.sources = Sources.find(this.checked);
    this.rules = new RuleEvidence(rulesOf(context.session).rules, columns);
    this.lifts = new Lifts(context, columns);
    this.storedLifts = this.lifts.ofTable();
    const norms = columns.map((column, at) => normOf(column, this.storedLifts[at]));
    this.judge = new CellJudge(
      columns,
      norms,
      this.rules,
      this.recordTies(norms),
      this.newRates(true),
    );
    for (let round = 0, former = 0; round < MOST_ROUNDS; round++) {
      if (round > 0) this.learn();
      this.judge.asksMixture = round >= FULL_ROUNDS[1];
      this.doubtRepeatedValues();
      const rows = FULL_ROUNDS.includes(round)
        ? (columns[0]?.cells.keys() ?? [])
        : [...this.judged.keys()];
      for (const at of rows) {
        const row = this.storedRow(at);
        const blame = this.blame(row);
        if (blame) this.judged.set(at, { row, blame });
        else this.judged.delete(at);
      }
      const errors = sum(
        [...this.judged.values()].flatMap(({ blame }) =>
          blame.cells.map(({ probability }) => probability),
        ),
      );
      if (
        round > FULL_ROUNDS[1] + 1 &&
        Math.abs(errors - former) < SETTLED_COUNT + SETTLED_SHARE * errors
      )
        break;
      former = errors;
    }
  }

  cellsOf(row: number): Entry[] {
    return this.columns.map(({ cells }) => cells[row]);
  }

  storedRow(at: number): CheckedRow {
    const known = this.judged.get(at)?.row;
    if (known) return known;
    const cells = this.cellsOf(at);
    const readings = cells.map(({ reading }) => reading);
    const lifts = this.storedLifts.map((ofColumn) => ofColumn[at]);
    return {
      cells,
      readings,
      lifts,
      broken: this.rules.brokenBy(readings),
      mixture: this.lifts.ofStoredRow(at),
      isNew: false,
      movedOn: [],
    };
  }

  /** Rows of texts by position in the fitted table, undefined in a column that they lack. */
  newRows(rows: readonly (readonly (string | undefined)[])[]): CheckedRow[] {
    const byColumn = this.columns.map((column, at) =>
      column.entriesOf(rows.map((texts) => texts[at])),
    );
    const prepared = rows.map((_, row) => {
      const cells = byColumn.map((entries) => entries[row]);
      const movedOn = this.advancing.filter((column) => hasMovedOn(column, cells[column.position]));
      return { cells, movedOn, ...this.lifts.ofNewRow(cells, movedOn) };
    });
    const lifts = this.lifts.ofTable(
      tableOf(
        this.context,
        prepared.map(({ known }) => known),
      ),
    );
    return prepared.map(({ cells, movedOn, mixture }, at) => {
      const readings = cells.map((entry) => entry?.reading);
      return {
        cells,
        readings,
        lifts: lifts.map((ofColumn) => ofColumn[at]),
        broken: this.rules.brokenBy(readings),
        mixture,
        isNew: true,
        movedOn,
      };
    });
  }

  /** A cell's factor in the probability of its row. Lifts count each dependence from both sides, so they are tempered. */
  probabilityOf(row: CheckedRow, column: WrittenColumn): number {
    if (this.rules.fixes(row.readings, column.position)) return 1;
    const entry = row.cells[column.position] as Entry;
    // A value that only the two rows hold would vouch for their match being chance.
    const marginal =
      entry.count <= (row.isNew ? 1 : 2) && !isGap(entry)
        ? column.noveltyOf(entry, true) * column.base(entry)
        : this.judge.marginal(row, column);
    return Math.min(marginal * Math.max(row.lifts[column.position], 1) ** 0.75, 1);
  }

  /** Undefined for a row in which nothing is suspect. */
  blame(row: CheckedRow): RowBlame | undefined {
    const { judge, sources } = this;
    const columns = this.checked.filter(
      (column) => row.cells[column.position] && !sources?.judge(row.cells, column, row.isNew),
    );
    const ties = tiesIn(this.columns, row.cells);
    const suspects = columns.filter((column) => {
      const { position } = column;
      const entry = row.cells[position] as Entry;
      const breaksRule = row.broken.some((rule) => this.rules.involves(rule, position));
      if (isGap(entry)) return breaksRule;
      const tie = ties.find((each) => each.column === column);
      const standing = this.standingOf(column, entry);
      if (standing === "foreign" || breaksRule) return true;
      const isPlain = standing === "everyday" && row.lifts[position] > LOW_LIFT && !tie;
      return !isPlain && judge.bound(row, column, tie) > LEAST_ODDS;
    });
    return suspects.length > 0 || row.broken.length > 0
      ? blameRow(judge, row, columns, suspects, ties)
      : undefined;
  }

  private standingOf(column: WrittenColumn, entry: Entry): "everyday" | "foreign" | "rare" {
    let standing = this.everyday.get(entry);
    if (standing) return standing;
    const model = column.numberModel;
    const isUsual =
      model && isNumber(entry)
        ? entry.number >= model.bulk[0] &&
          entry.number <= model.bulk[1] &&
          !looksLikeCode(column, entry) &&
          column.probability(entry, entry.count > 0) > this.judge.norms[column.position].low / 10
        : (entry.genuine > 1 || column.isOpen) &&
          this.judge.finders[column.position].particular(entry).length === 0;
    const isFromElsewhere =
      !isNumber(entry) && this.checked.some((other) => isForeign(column, entry, other));
    standing = isFromElsewhere
      ? "foreign"
      : isUsual && !this.judge.isDoubted(entry)
        ? "everyday"
        : "rare";
    this.everyday.set(entry, standing);
    return standing;
  }

  private recordTies(norms: readonly ColumnNorm[]): TieRecord {
    const record = new TieRecord(this.checked.length);
    const isOrdinary = ({ column }: Tie, row: number): boolean =>
      column.probability(column.cells[row], true) * this.storedLifts[column.position][row] >
      norms[column.position].low;
    for (let row = 0; row < this.context.dataset.rowCount; row++)
      for (const tie of tiesIn(this.columns, this.cellsOf(row)))
        record.add(tie, isOrdinary(tie, row));
    return record;
  }

  private newRates(isFirst = false): ErrorRates {
    const counts = this.columns.map(({ numbers, texts }) =>
      [numbers, texts].map((entries) => sum(entries.map(({ count }) => count))),
    );
    const exposure = (position: number, kind: ErrorKind): number => {
      const [numbers, texts] = counts[position];
      const sort = numbers > texts ? "numbers" : "texts";
      return (ONLY[kind] ?? sort) === sort ? numbers + texts : 0;
    };
    return new ErrorRates(this.columns.length, exposure, isFirst);
  }

  private doubtRepeatedValues(): void {
    this.everyday = new WeakMap();
    for (const column of this.checked) {
      for (const entry of [...column.numbers, ...column.texts]) {
        if (entry.count < 2) continue;
        this.judge.doubtRepeated(column, entry, (most) => {
          const rows: CheckedRow[] = [];
          for (let at = -1; rows.length < Math.min(most, entry.count);)
            rows.push(this.storedRow((at = column.cells.indexOf(entry, at + 1))));
          return rows;
        });
      }
    }
  }

  /** The M step: the rates, the right cells' distributions and the rules' true exceptions. */
  private learn(): void {
    const rates = this.newRates();
    const explained = new Map<TableRule, number>();
    for (const { numbers, texts } of this.checked)
      for (const entry of [...numbers, ...texts]) entry.genuine = entry.count;
    for (const { row, blame } of this.judged.values()) {
      const plainly = new Map<number, number>();
      for (const { column, probability, explanations } of blame.cells) {
        const entry = row.cells[column.position] as Entry;
        if (!isGap(entry)) entry.genuine = Math.max(entry.genuine - probability, 0);
        for (const { mistake, odds } of explanations)
          rates.add(column.position, mistake, probability * odds);
        plainly.set(
          column.position,
          probability *
            sum(
              explanations.map(({ mistake, odds }) =>
                OF_THE_ROW.includes(mistake.kind) ? 0 : odds,
              ),
            ),
        );
      }
      for (const rule of row.broken) {
        const share = sum(
          [...plainly].map(([position, each]) => (this.rules.involves(rule, position) ? each : 0)),
        );
        explained.set(rule, (explained.get(rule) ?? 0) + Math.min(share, 1));
      }
    }
    this.judge.rates = rates;
    this.rules.learn(explained);
    for (const column of this.checked) column.refit();
  }
}

function hasMovedOn(column: WrittenColumn, entry?: Entry): boolean {
  const model = column.numberModel;
  if (!model || !entry || looksLikeCode(column, entry)) return false;
  const last = column.numbers.findLast(({ genuine }) => genuine > 0.5)?.number ?? Infinity;
  const horizon = column.isDate ? Math.max(DATE_HORIZON, model.spread) : 5 * model.spread;
  return entry.number > last && entry.number < last + horizon;
}
