import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { Tangent } from "../laws/numerics.js";
import { FIELDS, setTerm } from "./real-curve.js";
import type { RealPart } from "./terms.js";

const MOST_VALUES = 64;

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

  /** A `CdfWriter` of each part's term alone, for up to MOST_VALUES at a time. */
  writeCdfs(values: Float64Array, first: number, end: number, cdfs: Float64Array): void {
    const { memory, parts } = this;
    const inputs = memory.scratch("cdfs", (1 + parts.length) * MOST_VALUES);
    if (this.lap !== memory.lap) this.load();
    const { doubles, kernels } = memory;
    const rows = end - first;
    const outputs = inputs + MOST_VALUES;
    const step = rows + (rows & 1);
    for (let row = 0; row < rows; row++) doubles[inputs + row] = values[first + row];
    kernels.eachCdf(this.terms, parts.length, this.shapes, inputs, rows, outputs);
    for (let row = 0, to = first * parts.length; row < rows; row++)
      for (let i = 0; i < parts.length; i++) cdfs[to++] = doubles[outputs + i * step + row];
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
