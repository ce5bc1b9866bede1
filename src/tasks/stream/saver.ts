import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LoomError } from "../../common/errors.js";
import { type Dataset, datasetOf } from "../../dataset/dataset.js";
import { editRows } from "../../dataset/edit/apply.js";
import type { EditSources } from "../../dataset/edit/draft.js";
import { followEdit } from "../../sampler/follow-edit.js";
import { csvLine, readCsv } from "../../store/csv.js";
import { whileWriting } from "../../store/errors.js";
import type { DatasetWriter } from "../../store/writer.js";
import { FILES } from "../edit/in-memory.js";
import { writeDataset } from "../save.js";
import { columnsToAppend, noRows, streamedSample } from "./learn/append.js";
import type { PlacedRow } from "./learn/learner.js";
import type { StreamModel } from "./learn/ranges.js";

/** The dataset that a stream learns on top of, and which of its `samples`. */
export interface Base {
  dataset: Dataset;
  index: number;
}

/** The cells are in the model's spelling already, and must be stored as they were learned. */
const AS_LEARNED: EditSources = {
  ...FILES,
  openTable: (rows, options) => FILES.openTable(rows, { ...options, expectedSpellings: undefined }),
};

/** Holds a stream's rows and groups on disk, and stores them as a dataset when it ends. */
export class StreamSaver {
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
  async save(model: StreamModel, base: Base | undefined, seed: number): Promise<void> {
    try {
      await writeDataset(this.writer, await this.grown(model, base, seed));
    } catch (error) {
      if (error instanceof LoomError)
        error.message += ` The streamed rows are in ${this.rowsFile}.`;
      throw error;
    }
    this.discard();
  }

  private async grown(model: StreamModel, base: Base | undefined, seed: number): Promise<Dataset> {
    const cells = [...readCsv(this.rowsFile)];
    const streamed = Array.from(readCsv(this.groupsFile), (record, row): PlacedRow => {
      const [rowId, ...groups] = record.map(Number);
      return { rowId, groups, cells: cells[row + 1] };
    });
    const earlier = base?.dataset ?? noRows(model);
    const edit = {
      op: "appendRows",
      rows: columnsToAppend(earlier, this.header, streamed),
    } as const;
    const edited = await editRows(earlier, edit, { seed }, AS_LEARNED);
    const { rows } = edited;
    const own = streamedSample(model, base?.dataset.assignments(base.index), streamed, rows, seed);
    if (!base) return datasetOf(rows, [own]);
    const { samples, sampleNumbers, assignments } = base.dataset;
    const all = [];
    for (const [index, sample] of samples.entries()) {
      all.push(
        index === base.index
          ? own
          : await followEdit(
              edited,
              { sample, assignments: assignments(index) },
              sampleNumbers[index],
              { seed },
            ),
      );
    }
    return datasetOf(rows, all, sampleNumbers);
  }

  private append(file: string, records: (readonly string[])[]): void {
    whileWriting(file, () => appendFileSync(file, records.map(csvLine).join("")));
  }
}
