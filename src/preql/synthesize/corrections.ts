/**
 * Learns how the mixture's rows differ from the real ones, from a trial run of them, and corrects
 * them by a Knothe–Rosenblatt map: each column in turn is moved to its real distribution given the
 * columns before it. That is over all rows, or within strata where held-out rows show that the
 * mixture misses a relation. A cell moves as little as it takes, so what the mixture knows is kept.
 */
import { upTo } from "../../common/numbers.js";
import { Random } from "../../model/random.js";
import { type Aspect, aspectsOf } from "./aspects.js";
import { cellsAt, type CodedCells } from "./cells.js";
import { type Critic, learnCritic } from "./critic.js";
import { type DrawnBatch, screen, tightestTies, type TreeInput, treeInputsOf } from "./inputs.js";
import type { RealColumn } from "./real-column.js";
import type { RealTable } from "./real-table.js";
import { foldsOf, LEAST_STRATUM, Scout, type Strata } from "./strata.js";
import type { Transport } from "./transport.js";

/** Trees learn from at most so many real rows and cells, but never from fewer rows than the last. */
const [MOST_ROWS, MOST_CELLS, LEAST_ROWS] = [10_000, 200_000, 1000];
/** The trial run has three times as many rows, and for a short table as many as these cells make. */
const TRIAL_CELLS = 100_000;
/** So many of them are set against the held-out rows. */
const COMPARED_ROWS = 4000;
/** A wider table does without the optional aspects, which would double its time. */
const MOST_REFINED_COLUMNS = 40;

interface Correction {
  column: number;
  covers: Aspect["covers"];
  /** By stratum. */
  transports: Transport[];
  strata?: Strata;
  inputs: TreeInput[];
}

function rowsWith({ covers }: Pick<Aspect, "covers">, { codes }: CodedCells): Int32Array {
  const rows = new Int32Array(codes.length);
  let count = 0;
  for (let row = 0; row < codes.length; row++) if (covers(codes[row])) rows[count++] = row;
  return rows.subarray(0, count);
}

function apply(correction: Correction, batch: DrawnBatch, random: Random): void {
  const { column, transports, strata, inputs } = correction;
  const cells = batch.columns[column];
  const [rows, bins] = [rowsWith(correction, cells), inputs.map((input) => batch.binsOf(input))];
  const own = strata?.of(bins, rows);
  for (let at = 0; at < rows.length; at++) transports[own ? own[at] : 0](cells, rows[at], random);
}

function groupsOf(rows: Int32Array, strata: Int32Array, count: number): Int32Array[] {
  const groups = upTo(count).map((): number[] => []);
  rows.forEach((row, at) => groups[strata[at]].push(row));
  return groups.map((group) => Int32Array.from(group));
}

export class Corrections {
  /** Of the corrected rows, if it can tell them from real ones. */
  readonly critic: Critic | undefined;
  private readonly steps: Correction[] = [];
  private readonly random = new Random(0);
  /** The real rows that trees learn from. */
  private readonly rows: Int32Array;
  /** Of the columns that have had their turn. */
  private readonly inputs: TreeInput[] = [];

  /** The columns that are `kept` will be given. They come first, so that the others follow them. */
  constructor(
    private readonly table: RealTable,
    draw: (count: number, random: Random) => DrawnBatch,
    private readonly kept: ReadonlySet<number>,
  ) {
    const columns = table.columns.flatMap((column, at) => (column ? [{ column, at }] : []));
    const affordable = Math.max(Math.min(MOST_ROWS, MOST_CELLS / columns.length), LEAST_ROWS);
    const rows = (this.rows = table.rows.slice(0, affordable));
    const trialCount = Math.max(3 * rows.length, Math.min(TRIAL_CELLS / columns.length, MOST_ROWS));
    const trial = draw(Math.ceil(trialCount), this.random);

    const inputs = columns.flatMap(({ column, at }) =>
      treeInputsOf(column, at, cellsAt(column.cells, rows)),
    );
    // A drawn date never moves, so others must follow it. What the mixture lacks comes last.
    const turnOf = ({ drawn, isDate }: RealColumn, at: number): number =>
      kept.has(at) ? 0 : !drawn ? 3 : isDate ? 1 : 2;
    // To move a column blurs its ties to later ones, so the most tightly tied come early.
    const ties = tightestTies(inputs);
    columns.sort(
      (a, b) =>
        turnOf(a.column, a.at) - turnOf(b.column, b.at) || (ties[b.at] ?? 0) - (ties[a.at] ?? 0),
    );
    for (const { column, at } of columns) {
      const [real, sample] = [table.rows, rows].map((each) => cellsAt(column.cells, each));
      for (const aspect of aspectsOf(column)) {
        if (aspect.isOptional && columns.length > MOST_REFINED_COLUMNS) continue;
        const drawn = trial.columns[at];
        const transport = aspect.transport(
          cellsAt(real, rowsWith(aspect, real)),
          cellsAt(drawn, rowsWith(aspect, drawn)),
        );
        const overall = { column: at, covers: aspect.covers, transports: [transport], inputs: [] };
        const step = this.stratified(aspect, sample, overall, trial);
        if (!step && aspect.isOptional) continue;
        apply(step ?? overall, trial, this.random);
        this.steps.push(step ?? overall);
      }
      this.inputs.push(...inputs.filter((input) => input.column === at));
    }
    // The trial fits its own corrections too well to show their noise.
    const fresh = draw(Math.min(trial.count, 2 * MOST_ROWS), this.random);
    for (const step of this.steps) apply(step, fresh, this.random);
    const passing = upTo(fresh.count).filter(
      (row) => !table.isRareRow(table.readingsAt(fresh.columns, row)),
    );
    const families = Array.from(rows, (row, at) => table.familyOf(row) ?? at);
    this.critic = learnCritic(this.inputs, families, fresh, passing, this.random);
  }

  apply(rows: DrawnBatch, random: Random): void {
    for (const step of this.steps) if (!this.kept.has(step.column)) apply(step, rows, random);
  }

  /** Undefined where the `overall` correction leaves no fault that trees can find. */
  private stratified(
    aspect: Aspect,
    real: CodedCells,
    overall: Correction,
    trial: DrawnBatch,
  ): Correction | undefined {
    const { random, table } = this;
    const [{ response }, drawn] = [aspect, trial.columns[overall.column]];
    if (!response || this.inputs.length === 0) return undefined;
    const [rows, drawnRows] = [rowsWith(aspect, real), rowsWith(aspect, drawn)];
    const responses = Float64Array.from(rows, (row) => response.of(real, row));
    const sizeOf = (some: Int32Array): number => table.sizeOf(some.map((row) => this.rows[row]));
    const size = sizeOf(rows);
    if (size < 2 * LEAST_STRATUM || responses.every((each) => each === responses[0]))
      return undefined;

    const inputs = screen(this.inputs, rows, responses);
    const folds = foldsOf(Array.from(rows, (row) => table.familyOf(this.rows[row]) ?? row));
    const { classCount } = response;
    const seen = inputs.map(({ real }) => real);
    const scout = new Scout({ inputs: seen, rows, responses, classCount, folds }, random);

    const bins = inputs.map((input) => trial.binsOf(input));
    const compared = drawnRows.slice(0, COMPARED_ROWS);
    const moved = cellsAt(drawn, compared);
    const drawnResponses = Float64Array.from(compared, (_, at) => {
      overall.transports[0](moved, at, random);
      return response.of(moved, at);
    });
    const fault = scout.faultOf(bins, compared, drawnResponses);
    if (fault === 0) return undefined;

    const strata = scout.stratify(fault, size, random);
    const drawnGroups = groupsOf(drawnRows, strata.of(bins, drawnRows), strata.count);
    const least = Math.max(table.k, LEAST_STRATUM / 2);
    const transports = groupsOf(rows, strata.ofRealRows, strata.count).map((group, at) =>
      sizeOf(group) < least
        ? overall.transports[0]
        : aspect.transport(cellsAt(real, group), cellsAt(drawn, drawnGroups[at])),
    );
    return { ...overall, transports, strata, inputs };
  }
}
