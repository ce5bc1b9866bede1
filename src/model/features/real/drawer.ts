import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { Member } from "../block/law.js";
import type { TableDrawer } from "../predictive.js";

/** A Student-t of one or more members: location + factor × normals / √χ²(degrees). */
export interface FactoredLaw {
  location: ArrayLike<number>;
  /** Lower triangular. */
  factor: ArrayLike<number>;
  degrees: number;
}

const PANEL = 4;

function placeLaw(memory: QueryMemory, { location, factor, degrees }: FactoredLaw): Slot {
  const size = location.length;
  const panelAt = (first: number): number => 4 + (first * (first + 6)) / 2;
  const slot = memory.allocate(panelAt(PANEL * Math.ceil(size / PANEL)));
  const { doubles } = memory;
  // A gamma whose shape is below 1 is drawn with 1 more, and shrunk by a power of a uniform.
  const isShrunk = degrees < 2;
  doubles[slot] = degrees / 2 + (isShrunk ? 1 : 0) - 1 / 3;
  doubles[slot + 1] = 1 / Math.sqrt(9 * doubles[slot]);
  doubles[slot + 2] = isShrunk ? 2 / degrees : 0;
  for (let i = 0; i < size; i++) {
    const at = slot + panelAt(i - (i % PANEL)) + (i % PANEL);
    doubles[at] = location[i];
    for (let k = 0; k <= i; k++) doubles[at + PANEL * (k + 1)] = factor[i * size + k];
  }
  return slot;
}

/** Draws a real or a block. A few rows put only their own groups' laws into the kernels' memory. */
export function studentDrawer(
  members: readonly Member[],
  groupCount: number,
  lawOf: (group: number) => FactoredLaw,
  memory: QueryMemory,
): TableDrawer {
  const laws = memory.allocate(Math.ceil(groupCount / 2));
  let unplaced = groupCount;
  const place = (group: number): void => {
    if (memory.integers[2 * laws + group] > 0) return;
    const law = placeLaw(memory, lawOf(group));
    memory.integers[2 * laws + group] = law;
    unplaced--;
  };
  return ({ rows, count, streams, groups, columns }) => {
    for (let i = 0; i < count && unplaced > 0; i++)
      place(count < groupCount ? memory.integers[2 * groups + i] : i);
    // The factor is triangular, so the members after the last that is wanted can be left out.
    let size = members.length;
    while (!columns[members[size - 1].featureId]) size--;
    const step = PANEL * Math.ceil(size / PANEL) + 2;
    const points = memory.scratch("drawn points", (count + 1) * step);
    memory.kernels.drawStudents(rows, count, streams, groups, laws, size, points);
    const { doubles, integers } = memory;
    for (let member = 0; member < size; member++) {
      const { featureId, axis } = members[member];
      const column = columns[featureId];
      for (let i = 0; column && i < count; i++)
        doubles[column + integers[2 * rows + i]] = axis.fromLine(
          doubles[points + i * step + member],
        );
    }
  };
}
