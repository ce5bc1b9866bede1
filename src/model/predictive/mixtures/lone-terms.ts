import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { Tangent } from "../laws/numerics.js";
import { FIRST_POSITIONS, HEAVIEST_CELL } from "./cells.js";
import { FIELDS, setTerm } from "./real-curve.js";
import type { RealPart } from "./terms.js";

/**
 * A `RealCurve` for parts of one whole term each, as a stored cell has in its row's groups. All the
 * samples then take one call of the kernel, which also tells them apart.
 */
export class LoneTermsCurve implements Tangent {
  value = NaN;
  slope = NaN;
  /** Padded to even. */
  private readonly count: number;
  private outputs: Slot = 0;
  private terms: Slot = 0;
  private shapes: Slot = 0;
  private lap = -1;

  static suits(parts: RealPart[]): boolean {
    return parts.every(({ event, terms }) => !event && terms.length === 1);
  }

  constructor(
    private readonly parts: RealPart[],
    private readonly memory: QueryMemory,
  ) {
    this.count = parts.length + (parts.length % 2);
  }

  /** The answer lasts until the next call. */
  at(x: number): Tangent {
    const { memory, count } = this;
    if (this.lap !== memory.lap) this.load();
    const { outputs } = this;
    const { doubles, kernels } = memory;
    kernels.eachWarpedStudent(this.terms, count, x, outputs, this.shapes);
    this.value = 0;
    this.slope = 0;
    for (let at = outputs; at < outputs + 2 * count; at += 4) {
      this.value += doubles[at] + doubles[at + 1];
      this.slope += doubles[at + 2] + doubles[at + 3];
    }
    return this;
  }

  /** Of the parts, each taken whole. `centre` and `spread` say roughly where the mass is. */
  dissent(centre: number, spread: number): number {
    const { memory } = this;
    const { kernels } = memory;
    const count = this.parts.length;
    const { length } = FIRST_POSITIONS;
    const positions = memory.scratch("cells", length + kernels.dissentSlots(count));
    if (this.lap !== memory.lap) this.load();
    for (let i = 0; i < length; i++) memory.doubles[positions + i] = FIRST_POSITIONS[i];
    const distance = kernels.sumDepartures(
      this.terms,
      count,
      this.shapes,
      centre,
      spread,
      positions,
      length,
      HEAVIEST_CELL,
      positions + length,
    );
    return Math.min(distance / 2 / (count - 1), 1);
  }

  private load(): void {
    const { memory, parts, count } = this;
    this.outputs = memory.borrow((2 + FIELDS + 1) * count);
    this.terms = this.outputs + 2 * count;
    this.shapes = this.terms + FIELDS * count;
    this.lap = memory.lap;
    for (let i = 0; i < count; i++) {
      const { axis, terms } = parts[i % parts.length];
      const shape = axis.placeIn(memory);
      memory.integers[2 * this.shapes + i] = shape;
      setTerm(memory.doubles, this.terms, i, terms[0].law, i < parts.length ? terms[0].weight : 0);
    }
  }
}
