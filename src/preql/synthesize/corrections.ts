/**
 * Learns how the mixture's rows differ from the real ones, from a trial run of them, and corrects
 * them a column at a time. Each aspect of a column is brought to its real distribution: over all
 * rows, or within strata where held-out rows show that the mixture misses a relation.
 */
import { upTo } from "../../common/numbers.js";
import { Random } from "../../model/random.js";
import { type Aspect, aspectsOf } from "./aspects.js";
import { cellsAt, type CodedCells, GAP } from "./cells.js";
import { type DrawnRows, inputsOf, screen, type TreeInput } from "./inputs.js";
import type { RealColumn } from "./real-column.js";
import type { RealTable } from "./real-table.js";
import { LEAST_STRATUM, Scout, type Strata } from "./strata.js";
import type { Transport } from "./transport.js";

/** Trees learn from at most so many real rows and cells, but never from fewer rows than the last. */
const [MOST_ROWS, MOST_CELLS, LEAST_ROWS] = [10_000, 200_000, 1000];
/** The trial run has twice as many rows, and for a short table as many as these cells make. */
const TRIAL_CELLS = 100_000;
/** So many of them are set against the held-out rows. */
const COMPARED_ROWS = 4000;

interface Correction {
  column: number;
  covers: Aspect["covers"];
  /** By stratum. */
  transports: Transport[];
  strata?: Strata;
  inputs: TreeInput[];
}

function rowsWith({ covers }: Aspect, { codes }: CodedCells): Int32Array {
  return codes.map((_, row) => row).filter((row) => covers(codes[row]));
}

function apply(correction: Correction, rows: DrawnRows, random: Random): void {
  const { column, covers, transports, strata, inputs } = correction;
  const cells = rows.columns[column];
  const bins = inputs.map((input) => rows.binsOf(input));
  for (let row = 0; row < rows.count; row++)
    if (covers(cells.codes[row])) transports[strata?.of(bins, row) ?? 0](cells, row, random);
  rows.changed(column);
}

function groupsOf(rows: Int32Array, strata: Int32Array, count: number): Int32Array[] {
  const groups = upTo(count).map((): number[] => []);
  rows.forEach((row, at) => groups[strata[at]].push(row));
  return groups.map((group) => Int32Array.from(group));
}

export class Corrections {
  private readonly steps: Correction[] = [];
  private readonly random = new Random(0);
  /** By column: the real cells that trees learn from. */
  private readonly sample: CodedCells[] = [];
  private readonly inputs: TreeInput[] = [];
  private readonly corrected = new Set<number>();

  constructor(
    private readonly table: RealTable,
    draw: (count: number, random: Random) => DrawnRows,
  ) {
    const columns = table.columns.flatMap((column, at) => (column ? [{ column, at }] : []));
    const affordable = Math.max(Math.min(MOST_ROWS, MOST_CELLS / columns.length), LEAST_ROWS);
    const rows = table.rows.slice(0, affordable);
    for (const { column, at } of columns) {
      this.sample[at] = cellsAt(column.cells, rows);
      this.inputs.push(...inputsOf(column, at, this.sample[at], this.random));
    }
    const trialCount = Math.max(2 * rows.length, Math.min(TRIAL_CELLS / columns.length, MOST_ROWS));
    const trial = draw(Math.ceil(trialCount), this.random);

    // Gaps come first, so that other columns can follow them. What the mixture lacks comes last.
    const turnOf = ({ drawn, cells }: RealColumn): number =>
      drawn ? Number(!cells.codes.includes(GAP)) : 2;
    for (const { column, at } of columns.sort((a, b) => turnOf(a.column) - turnOf(b.column))) {
      const real = cellsAt(column.cells, table.rows);
      for (const aspect of aspectsOf(column)) {
        const drawn = trial.columns[at];
        const transport = aspect.transport(
          cellsAt(real, rowsWith(aspect, real)),
          cellsAt(drawn, rowsWith(aspect, drawn)),
        );
        const overall: Correction = {
          column: at,
          covers: aspect.covers,
          transports: [transport],
          inputs: [],
        };
        const step = this.stratified(aspect, overall, trial) ?? overall;
        apply(step, trial, this.random);
        this.steps.push(step);
      }
      this.corrected.add(at);
    }
  }

  /** Corrects all columns but those that are `kept`. */
  apply(rows: DrawnRows, kept: ReadonlySet<number>, random: Random): void {
    for (const step of this.steps) if (!kept.has(step.column)) apply(step, rows, random);
  }

  /** Undefined where the `overall` correction leaves no fault that trees can find. */
  private stratified(
    aspect: Aspect,
    overall: Correction,
    trial: DrawnRows,
  ): Correction | undefined {
    const { random, corrected, table } = this;
    const [{ column }, { response }] = [overall, aspect];
    const [real, drawn] = [this.sample[column], trial.columns[column]];
    const [rows, drawnRows] = [rowsWith(aspect, real), rowsWith(aspect, drawn)];
    const usable = this.inputs.filter(
      (input) =>
        input.column !== column &&
        (corrected.has(input.column) || table.columns[input.column]?.drawn),
    );
    if (!response || rows.length < 2 * LEAST_STRATUM || usable.length === 0) return undefined;
    const responses = Float64Array.from(rows, (row) => response.of(real, row));
    if (responses.every((each) => each === responses[0])) return undefined;

    const seen = usable.map((input) =>
      corrected.has(input.column) || table.columns[input.column]?.drawn?.modelsAbsence
        ? input.real
        : input.filled,
    );
    const chosen = screen(seen, rows, responses);
    const inputs = chosen.map((at) => usable[at]);
    const { classCount } = response;
    const lesson = { inputs: chosen.map((at) => seen[at]), rows, responses, classCount };
    const scout = new Scout(lesson, random);

    const bins = inputs.map((input) => trial.binsOf(input));
    const compared = drawnRows.slice(0, COMPARED_ROWS);
    const moved = cellsAt(drawn, compared);
    const drawnResponses = Float64Array.from(compared, (_, at) => {
      overall.transports[0](moved, at, random);
      return response.of(moved, at);
    });
    if (!scout.findsFault(bins, compared, drawnResponses)) return undefined;

    const strata = scout.stratify(random);
    const drawnStrata = drawnRows.map((row) => strata.of(bins, row));
    const drawnGroups = groupsOf(drawnRows, drawnStrata, strata.count);
    const least = Math.max(table.k, LEAST_STRATUM / 2);
    const transports = groupsOf(rows, strata.ofRealRows, strata.count).map((group, at) =>
      group.length < least
        ? overall.transports[0]
        : aspect.transport(cellsAt(real, group), cellsAt(drawn, drawnGroups[at])),
    );
    return { ...overall, transports, strata, inputs };
  }
}
