import type { QueryMemory } from "../../../kernels/query.js";
import { BATCH_ROWS } from "../batch.js";
import type { MultivariateStudent } from "../laws/multivariate-student.js";
import type { Member } from "./block-law.js";
import type { Scorer } from "./predictive.js";

/** The kernel reads up to three rows beyond the last. */
const STEP = BATCH_ROWS + 4;

/** Lays out a block's groups and rows as the `addBlock` kernel reads them. */
export function blockScorer(
  members: Member[],
  laws: MultivariateStudent[],
  memory: QueryMemory,
): Scorer {
  const size = members.length;
  const stride = laws.length;
  const fieldCount = 3 * size * size + 2 * size + 2;
  const groups = memory.allocate(fieldCount * stride);
  laws.forEach((law, index) => {
    const constants = members.map((_, i) => law.logConstant(i + 1));
    memory.setPaired(groups, fieldCount, index, law.location);
    memory.setPaired(groups, fieldCount, index, law.shape, size);
    memory.setPaired(groups, fieldCount, index, [...constants, law.degrees], fieldCount - size - 2);
  });
  const shapes = members.map(({ axis }) => axis.placeIn(memory));
  const points = memory.scratch("block rows", (size + 1) * STEP);
  const logSlopes = points + size * STEP;
  const patterns = memory.scratch("block patterns", (BATCH_ROWS * (size + 2)) / 2);
  const scratch = memory.scratch("block factor", 4 * STEP + 2 * size * (size + 4));
  const { kernels } = memory;
  kernels.factorBlock(groups, stride, size, scratch);
  let hasPrecision = false;

  return (batch, scores) => {
    const { rowCount } = batch;
    const { doubles } = memory;
    doubles.fill(0, logSlopes, logSlopes + rowCount);
    for (let member = 0, column = points; member < size; member++, column += STEP) {
      const { featureId } = members[member];
      batch.copyColumn(featureId, doubles, column);
      if (batch.mayHave(featureId)) kernels.warpColumn(column, rowCount, logSlopes, shapes[member]);
    }
    if (kernels.findPatterns(points, rowCount, STEP, size, patterns) && !hasPrecision) {
      kernels.invertBlock(groups, stride, size);
      hasPrecision = true;
    }
    const peakShare = batch.scaled ? 0 : 1;
    kernels.addBlock(
      scores,
      rowCount,
      stride,
      points,
      STEP,
      patterns,
      groups,
      peakShare,
      size,
      scratch,
    );
  };
}
