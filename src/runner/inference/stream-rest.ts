import { rmSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import {
  createFeatureTable,
  type FeatureTable,
  headOf,
  placeRow,
  type StoredRow,
} from "../../model/feature-table.js";
import type { Feature } from "../../model/feature.js";
import type { Random } from "../../model/random.js";
import type { AssignedSample, Assignments } from "../../model/sample.js";
import { Absorber } from "../../sampler/absorber.js";
import { appendAssignments } from "../../store/assignments.js";
import { readFrames } from "../../store/input.js";
import { writeFile } from "../../store/output.js";
import { SAMPLE } from "../../store/paths.js";
import { writeSample } from "../../store/samples.js";
import type { JobMonitor } from "./job.js";

const BATCH_CELLS = 2 ** 19;

interface PlacedBatch {
  rowIds: Float64Array;
  assignments: Assignments;
}

/** A table of the next `count` rows, or of as many as are left. */
export function takeRows(
  rows: Iterator<StoredRow>,
  features: Feature[],
  count: number,
): FeatureTable {
  const table = createFeatureTable(features, count);
  for (let filled = 0; filled < count; filled++) {
    const next = rows.next();
    if (next.done) return headOf(table, filled);
    placeRow(table, filled, next.value);
  }
  return table;
}

interface Remainder {
  features: Feature[];
  /** The rows that were annealed, and their sample. */
  annealed: AssignedSample & { rowIds: Float64Array };
  rows: Iterator<StoredRow>;
  rowCount: number;
  random: Random;
}

/**
 * Adds the rows that were not annealed in one pass, and writes the sample's model, groups and
 * assignments into `folder`. Gives false when told to stop.
 */
export function streamRest(folder: string, remainder: Remainder, monitor: JobMonitor): boolean {
  const { features, annealed, rows, rowCount, random } = remainder;
  const absorber = new Absorber(features, annealed.sample, random);
  const batchRows = Math.ceil(BATCH_CELLS / features.length);
  // Groups are numbered by their final size, so the assignments wait on disk until that is known.
  const spool = join(folder, "assign.spool");
  let placed = 0;
  try {
    writeFile(spool, (file) => {
      const keep = ({ rowIds, assignments }: PlacedBatch): void =>
        file.writeEncodedFrame(serialize({ rowIds: rowIds.slice(), assignments }));
      keep(annealed);
      while (!monitor.shouldStop()) {
        const batch = takeRows(rows, features, batchRows);
        if (batch.rowCount === 0) break;
        keep({ rowIds: batch.rowIds, assignments: absorber.absorb(batch) });
        monitor.report((placed += batch.rowCount) / rowCount);
      }
    });
    if (placed < rowCount && monitor.shouldStop()) return false;
    const { sample, groupOrder } = absorber.result();
    writeFile(join(folder, SAMPLE.assignments), (file) => {
      for (const frame of readFrames(spool)) {
        const { rowIds, assignments } = deserialize(frame) as PlacedBatch;
        const groupIds = assignments.groupIds.map((ids, kind) =>
          ids.map((id) => groupOrder[kind][id]),
        );
        appendAssignments(file, rowIds, { ...assignments, groupIds });
      }
    });
    writeSample(folder, sample);
    return true;
  } finally {
    rmSync(spool, { force: true });
  }
}
