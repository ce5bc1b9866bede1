import type { QueryMemory } from "../../../kernels/query.js";
import { BATCH_ROWS } from "../batch.js";
import type { MultivariateStudent } from "../laws/multivariate-student.js";
import type { Member } from "./block-law.js";
import type { Scorer } from "./predictive.js";

/** Lays out a block's groups and rows as the `addBlock` kernel reads them. */
export function blockScorer(
  members: Member[],
  laws: MultivariateStudent[],
  memory: QueryMemory,
): Scorer {
  const size = members.length;
  const fieldCount = 2 * size * size + 2 * size + 2;
  const groups = memory.allocate(fieldCount * laws.length);
  laws.forEach((law, index) => {
    const constants = members.map((_, i) => law.logConstant(i + 1));
    const totals = [law.degrees, law.logDeterminant];
    let first = 0;
    for (const fields of [law.location, law.shape, law.precision, constants, totals]) {
      memory.setPaired(groups, fieldCount, index, fields, first);
      first += fields.length;
    }
  });
  const shapes = members.map(({ axis }) => axis.placeIn(memory));
  const rowSlots = 2 * size + 2;
  const inputs = memory.scratch("block rows", BATCH_ROWS * rowSlots);
  const scratch = memory.scratch("block factor", 2 * size * (size + 2));

  return ({ rowCount, width, values, scaled }, scores) => {
    const { doubles, integers } = memory;
    for (let row = 0; row < rowCount; row++) {
      const start = inputs + row * rowSlots;
      const header = 2 * (start + size + 1);
      let observed = 0;
      let missing = 0;
      let isNewPattern = row === 0;
      for (let i = 0; i < size; i++) {
        const value = values[row * width + members[i].featureId];
        const isMissing = Number.isNaN(value);
        doubles[start + i] = value;
        integers[header + 2 + (isMissing ? size - ++missing : observed++)] = i;
        isNewPattern ||= isMissing !== Number.isNaN(doubles[start - rowSlots + i]);
      }
      doubles[start + size] = 0;
      integers[header] = observed;
      integers[header + 1] = isNewPattern ? 1 : 0;
    }
    for (let i = 0; i < size; i++)
      memory.kernels.warpColumn(inputs + i, rowCount, rowSlots, inputs + size, shapes[i]);
    memory.kernels.addBlock(
      scores,
      rowCount,
      laws.length,
      inputs,
      groups,
      scaled ? 0 : 1,
      size,
      scratch,
    );
  };
}
