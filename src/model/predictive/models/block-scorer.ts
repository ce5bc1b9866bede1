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

  const everyMember = [...members.keys()];
  const featureIds = members.map(({ featureId }) => featureId);

  return (batch, scores) => {
    const { rowCount, width, values, scaled } = batch;
    const { doubles, integers, kernels } = memory;
    // With at most half of the members observed, the kernel does not look at the others.
    const present = everyMember.filter((member) => batch.mayHave(featureIds[member]));
    const read = present.length <= size / 2 ? present : everyMember;
    for (let row = 0; row < rowCount; row++) {
      const start = inputs + row * rowSlots;
      const header = 2 * (start + size + 1);
      let observed = 0;
      let missing = 0;
      let isNewPattern = row === 0;
      for (let i = 0; i < read.length; i++) {
        const member = read[i];
        const value = values[row * width + featureIds[member]];
        const isMissing = Number.isNaN(value);
        doubles[start + member] = value;
        integers[header + 2 + (isMissing ? size - ++missing : observed++)] = member;
        isNewPattern ||= isMissing !== Number.isNaN(doubles[start - rowSlots + member]);
      }
      doubles[start + size] = 0;
      integers[header] = observed;
      integers[header + 1] = isNewPattern ? 1 : 0;
    }
    for (const member of present)
      kernels.warpColumn(inputs + member, rowCount, rowSlots, inputs + size, shapes[member]);
    kernels.addBlock(scores, rowCount, laws.length, inputs, groups, scaled ? 0 : 1, size, scratch);
  };
}
