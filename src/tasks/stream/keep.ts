import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { type Dataset, datasetOf } from "../../runner/dataset/dataset.js";
import { editRows } from "../../runner/edit/apply.js";
import { columnsToAppend, noRows, streamedSample } from "../../runner/stream/append.js";
import type { Footing, PlacedRow } from "../../runner/stream/learner.js";
import { csvLine, readCsv } from "../../store/csv.js";
import { whileWriting } from "../../store/errors.js";
import type { DatasetWriter } from "../../store/writer.js";
import { writeDataset } from "../save.js";

/** The dataset that a stream learns on top of, and which of its `samples`. */
export interface Base {
  dataset: Dataset;
  index: number;
}

/** Holds a stream's rows and groups on disk, and stores them as a dataset when it ends. */
export class Keeper {
  private readonly folder = mkdtempSync(join(tmpdir(), "loom-stream-"));
  private readonly rowsFile = join(this.folder, "rows.csv");
  private readonly groupsFile = join(this.folder, "groups.csv");

  constructor(
    private readonly writer: DatasetWriter,
    private readonly header: readonly string[],
  ) {
    this.append(this.rowsFile, [header]);
  }

  add(rows: readonly PlacedRow[]): void {
    this.append(
      this.rowsFile,
      rows.map(({ cells }) => cells),
    );
    this.append(
      this.groupsFile,
      rows.map(({ rowId, groups }) => [rowId, ...groups].map(String)),
    );
  }

  discard(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** The streamed sample keeps its groups, and the base's other samples follow as after an edit. */
  async save(footing: Footing, base: Base | undefined, seed: number): Promise<void> {
    try {
      await writeDataset(this.writer, await this.grown(footing, base, seed));
    } catch (error) {
      if (error instanceof LoomError)
        error.message += ` The streamed rows are in ${this.rowsFile}.`;
      throw error;
    }
    this.discard();
  }

  private async grown(footing: Footing, base: Base | undefined, seed: number): Promise<Dataset> {
    const cells = [...readCsv(this.rowsFile)];
    const streamed = Array.from(readCsv(this.groupsFile), (record, row): PlacedRow => {
      const [rowId, ...groups] = record.map(Number);
      return { rowId, groups, cells: cells[row + 1] };
    });
    const earlier = base?.dataset ?? noRows(footing);
    const edit = {
      op: "appendRows",
      rows: columnsToAppend(earlier, this.header, streamed),
    } as const;
    const { rows, revise } = await editRows(earlier, edit, { seed });
    const own = streamedSample(
      footing,
      base?.dataset.assignments(base.index),
      streamed,
      rows,
      seed,
    );
    if (!base) return datasetOf(rows, [own]);
    const { samples, sampleNumbers, assignments } = base.dataset;
    const all = [];
    for (const [index, sample] of samples.entries()) {
      all.push(
        index === base.index
          ? own
          : await revise({ sample, assignments: assignments(index) }, sampleNumbers[index]),
      );
    }
    return datasetOf(rows, all, sampleNumbers);
  }

  private append(file: string, records: (readonly string[])[]): void {
    whileWriting(file, () => appendFileSync(file, records.map(csvLine).join("")));
  }
}
