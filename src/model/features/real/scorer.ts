import type { QueryMemory, Slot } from "../../../kernels/query.js";
import { BATCH_ROWS } from "../../predictive/batch.js";
import type { Student } from "../../predictive/laws/student.js";
import type { Member } from "../block/law.js";
import type { Scorer } from "../predictive.js";

/** Where a scorer leaves its rows' points, and BATCH_ROWS later their log slopes. */
export function pointsIn(memory: QueryMemory): Slot {
  return memory.scratch("points", 2 * BATCH_ROWS);
}

/** Scores one real, whose law in each group is divided by the exponential of its `logMass`. */
export function studentScorer(
  { featureId, axis }: Member,
  groups: readonly { law: Student; logMass: number }[],
  memory: QueryMemory,
): Scorer {
  const shape = axis.placeIn(memory);
  const points = pointsIn(memory);
  const logSlopes = points + BATCH_ROWS;
  const parameters = memory.allocate(4 * groups.length);
  groups.forEach(({ law: { location, width, degrees, logPeak }, logMass }, index) => {
    const fields = [location, 1 / width, -(degrees + 1) / 2, logPeak - logMass];
    memory.setPaired(parameters, 4, index, fields);
  });
  return (batch, scores) => {
    const { doubles, kernels } = memory;
    const { rowCount, scaled } = batch;
    batch.copyColumn(featureId, doubles, points);
    kernels.warpColumn(points, rowCount, logSlopes, shape, 0);
    kernels.addStudents(
      scores,
      rowCount,
      groups.length,
      points,
      logSlopes,
      parameters,
      scaled ? 0 : 1,
    );
  };
}
