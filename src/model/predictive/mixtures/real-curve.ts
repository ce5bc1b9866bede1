import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { FeatureEvent } from "../evidence.js";
import { holds, intersection } from "../known.js";
import { clamp, type Tangent } from "../laws/numerics.js";
import { FARTHEST, type Student } from "../laws/student.js";
import type { RealPart, RealTerm } from "./terms.js";

export const FIELDS = 5;
/** The kernel's error is absolute, so a term that is cut down to less goes by the exact formulas. */
const LEAST_LOG_MASS = Math.log(1e-2);

/** A part whose terms are in the kernels' memory. */
interface LoadedPart {
  shape: Slot;
  slot: Slot;
  count: number;
  event: FeatureEvent | undefined;
  /** The cdf of the loaded terms at each end of each of the event's intervals. */
  ends: number[];
  exactTerms: RealTerm[];
}

/** Writes one of the terms that begin at `slot`, as the kernels read it. */
export function setTerm(
  doubles: Float64Array,
  slot: Slot,
  index: number,
  law: Student,
  weight: number,
): void {
  const at = slot + (index & ~1) * FIELDS + (index & 1);
  doubles[at] = law.location;
  doubles[at + 2] = 1 / law.width;
  doubles[at + 4] = -(law.degrees + 1) / 2;
  doubles[at + 6] = law.logPeak;
  doubles[at + 8] = weight;
}

/** The cdf (`value`) and the density (`slope`) of a mixture of warped, truncated Student-t terms. */
export class RealCurve implements Tangent {
  value = NaN;
  slope = NaN;
  private loaded: LoadedPart[] = [];
  private outputs: Slot = 0;
  private lap = -1;

  constructor(
    private readonly parts: RealPart[],
    private readonly memory: QueryMemory,
  ) {}

  /** The answer lasts until the next call. */
  at(x: number): Tangent {
    const { memory } = this;
    if (this.lap !== memory.lap) this.load();
    const { outputs, loaded } = this;
    const { doubles, kernels } = memory;
    this.value = 0;
    this.slope = 0;
    for (let i = 0; i < loaded.length; i++) {
      const part = loaded[i];
      kernels.sumWarpedStudents(part.slot, part.count, x, outputs, part.shape);
      if (part.event) {
        this.addTruncated(part, part.event);
      } else {
        this.value += doubles[outputs];
        this.slope += doubles[outputs + 1] * doubles[outputs + 3];
      }
    }
    return this;
  }

  private addTruncated({ ends, exactTerms }: LoadedPart, event: FeatureEvent): void {
    const { doubles } = this.memory;
    const point = doubles[this.outputs + 2];
    let density = doubles[this.outputs + 1];
    for (let i = 0; i < ends.length; i += 2)
      this.value += clamp(doubles[this.outputs], ends[i], ends[i + 1]) - ends[i];
    if (exactTerms.length > 0) {
      const below = intersection(event, [{ low: -Infinity, high: point }]);
      for (const { weight, law, logMass } of exactTerms) {
        this.value += weight * Math.exp(law.logMass(below) - logMass);
        density += weight * Math.exp(law.logDensity(point) - logMass);
      }
    }
    if (holds(event, point)) this.slope += density * doubles[this.outputs + 3];
  }

  private load(): void {
    const { memory, parts } = this;
    let slot = memory.borrow(
      parts.reduce((total, { terms }) => total + FIELDS * (terms.length + 1), 4),
    );
    this.lap = memory.lap;
    this.outputs = slot;
    slot += 4;
    this.loaded = parts.map((part) => {
      const loaded = this.loadPart(part, slot);
      slot += FIELDS * loaded.count;
      return loaded;
    });
  }

  private loadPart({ axis, event, terms }: RealPart, slot: Slot): LoadedPart {
    const { memory, outputs } = this;
    const part: LoadedPart = {
      shape: axis.placeIn(memory),
      slot,
      count: 0,
      event,
      ends: [],
      exactTerms: [],
    };
    const { doubles } = memory;
    const add = (law: Student, weight: number): void =>
      setTerm(doubles, slot, part.count++, law, weight);
    for (const term of terms) {
      if (term.logMass < LEAST_LOG_MASS) part.exactTerms.push(term);
      else add(term.law, event ? term.weight / Math.exp(term.logMass) : term.weight);
    }
    if (part.count % 2 === 1) add(terms[0].law, 0);
    for (const end of event?.flatMap(({ low, high }) => [low, high]) ?? []) {
      memory.kernels.sumStudents(slot, part.count, clamp(end, -FARTHEST, FARTHEST), outputs);
      part.ends.push(doubles[outputs]);
    }
    return part;
  }
}
