import type { QueryMemory, Slot } from "../../../kernels/query.js";
import { warp, warpSlope } from "../../warp.js";
import { holds, intersection } from "../known.js";
import { clamp, type Tangent } from "../laws/numerics.js";
import { FARTHEST } from "../laws/student.js";
import type { RealPart, RealTerm } from "./terms.js";

const FIELDS = 5;
/** The kernel's error is absolute, so a term that is cut down to less goes by the exact formulas. */
const LEAST_LOG_MASS = Math.log(1e-2);

/** The curve whose terms are in each memory's scratch region. */
const residents = new WeakMap<QueryMemory, RealCurve>();

interface LoadedPart extends RealPart {
  slot: Slot;
  /** Of the terms in the kernel's memory: their number, and their cdf at the ends of each interval. */
  count: number;
  ends: [number, number][];
  exactTerms: RealTerm[];
}

/** The cdf and the density of a mixture of warped and truncated Student-t terms. */
export class RealCurve {
  private loaded: LoadedPart[] = [];
  private outputs: Slot = 0;

  constructor(
    private readonly parts: RealPart[],
    private readonly memory: QueryMemory,
  ) {}

  at(x: number): Tangent {
    if (residents.get(this.memory) !== this) this.load();
    let value = 0;
    let slope = 0;
    for (const part of this.loaded) {
      const { axis, event, ends, exactTerms } = part;
      const exactPoint = warp(axis.shape, x);
      const point = clamp(exactPoint, -FARTHEST, FARTHEST);
      const free = this.kernelCdf(part, point);
      let density = this.memory.doubles[this.outputs + 1];
      if (event) {
        for (const [low, high] of ends) value += clamp(free, low, high) - low;
        for (const { weight, law, logMass } of exactTerms) {
          const below = intersection(event, [{ low: -Infinity, high: point }]);
          value += weight * Math.exp(law.logMass(below) - logMass);
          density += weight * Math.exp(law.logDensity(point) - logMass);
        }
      } else value += free;
      if (point === exactPoint && (!event || holds(event, point)))
        slope += density * warpSlope(axis.shape, x);
    }
    return { value, slope };
  }

  private kernelCdf({ slot, count }: LoadedPart, point: number): number {
    this.memory.kernels.sumStudents(slot, count, clamp(point, -FARTHEST, FARTHEST), this.outputs);
    return this.memory.doubles[this.outputs];
  }

  private load(): void {
    const { memory, parts } = this;
    const size = parts.reduce((total, { terms }) => total + FIELDS * (terms.length + 1), 2);
    this.outputs = memory.scratch("terms", size);
    residents.set(memory, this);
    let slot = this.outputs + 2;
    this.loaded = parts.map(({ axis, event, terms }) => {
      const part: LoadedPart = { axis, event, terms, slot, count: 0, ends: [], exactTerms: [] };
      for (const term of terms) {
        if (term.logMass < LEAST_LOG_MASS) {
          part.exactTerms.push(term);
          continue;
        }
        const { location, width, degrees, logPeak } = term.law;
        const weight = event ? term.weight / Math.exp(term.logMass) : term.weight;
        memory.setPaired(slot, FIELDS, part.count++, [
          location,
          1 / width,
          -(degrees + 1) / 2,
          logPeak,
          weight,
        ]);
      }
      if (part.count % 2 === 1) memory.setPaired(slot, FIELDS, part.count++, [0, 1, -1, 0, 0]);
      slot += FIELDS * part.count;
      if (event)
        part.ends = event.map(({ low, high }) => [
          this.kernelCdf(part, low),
          this.kernelCdf(part, high),
        ]);
      return part;
    });
  }
}
