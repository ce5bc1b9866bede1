import type { QueryMemory, Slot } from "../../../kernels/query.js";
import { unwarp, warp, type WarpShape, warpSlope } from "../../warp.js";
import type { FeatureEvent } from "../../predictive/evidence.js";
import { clamp } from "../../predictive/laws/numerics.js";
import { FARTHEST } from "../../predictive/laws/student.js";
import { placeShape } from "./axis-layout.js";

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

  /** A copy of the shape for the kernels. An axis only ever meets one memory. */
  placeIn(memory: QueryMemory): Slot {
    const { shape } = this;
    return (this.slot ||= placeShape(memory, shape, [
      this.inside(shape.low),
      this.inside(shape.high),
    ]));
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
