import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { FeatureEvent } from "../../predictive/evidence.js";
import { clamp } from "../../predictive/laws/numerics.js";
import { FARTHEST } from "../../predictive/laws/student.js";
import { unwarp, warp, type WarpShape, warpSlope } from "../../warp.js";

/** Carries a real between its own units and the line on which its groups are Student-t. */
export class Axis {
  private slot: Slot = 0;

  constructor(readonly shape: WarpShape) {}

  /** Always finite. */
  toLine(value: number): number {
    return clamp(warp(this.shape, this.inside(value)), -FARTHEST, FARTHEST);
  }

  /** The Jacobian of `toLine`. */
  slope(value: number): number {
    return Math.min(warpSlope(this.shape, this.inside(value)), Number.MAX_VALUE);
  }

  logSlope(value: number): number {
    return Math.log(this.slope(value));
  }

  fromLine(point: number): number {
    return clamp(unwarp(this.shape, point), -Number.MAX_VALUE, Number.MAX_VALUE);
  }

  /** The middle of each piece of the warp. A heap of equal values has a narrow piece of its own. */
  pieceCentres(): number[] {
    const { values } = this.shape;
    return Array.from(values.subarray(1), (end, i) => this.fromLine((values[i] + end) / 2));
  }

  eventOnLine(event: FeatureEvent): FeatureEvent {
    return event.map(({ low, high }) => ({
      low: warp(this.shape, low),
      high: warp(this.shape, high),
    }));
  }

  /** A copy of the shape, as assembly/query/warp.ts reads it. An axis only ever meets one memory. */
  placeIn(memory: QueryMemory): Slot {
    if (this.slot) return this.slot;
    const { origin, unit, low, high, edge } = this.shape;
    const [knots, values, slopes] = [
      [...this.shape.knots],
      [...this.shape.values],
      [...this.shape.slopes],
    ];
    // A spline of one knot is a straight line, which the kernel takes as a piece like any other.
    if (knots.length === 1)
      [knots[1], values[1], slopes[1]] = [knots[0] + 1, values[0] + slopes[0], slopes[0]];
    const last = knots.length - 1;
    const fields = [origin, 1 / unit, low, high, edge, edge * unit];
    fields.push(this.inside(low), this.inside(high), knots[last], slopes[0], slopes[last], last);
    for (let i = 0; i < last; i++) {
      const [width, rise] = [knots[i + 1] - knots[i], values[i + 1] - values[i]];
      fields.push(knots[i], values[i], 1 / width, rise);
      fields.push((slopes[i] * width) / rise, (slopes[i + 1] * width) / rise);
    }
    this.slot = memory.allocate(fields.length);
    memory.doubles.set(fields, this.slot);
    return this.slot;
  }

  /** A bound itself warps to infinity, yet without a recording step it is a value like any other. */
  private inside(value: number): number {
    const { low, high, edge, unit } = this.shape;
    if (value > low && value < high) return value;
    const margin = Math.min(edge * unit, high - low) / 2;
    return clamp(
      value,
      Math.max(low + margin, -Number.MAX_VALUE),
      Math.min(high - margin, Number.MAX_VALUE),
    );
  }
}
