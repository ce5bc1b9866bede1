import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { FeatureEvent } from "../evidence.js";
import { holds, intersection } from "../known.js";
import { clamp, type Tangent } from "../laws/numerics.js";
import { FARTHEST, type Student } from "../laws/student.js";
import type { RealPart } from "./terms.js";

/** The sizes of a term and of a part, as `sumStudents` describes them. */
const [TERM_SLOTS, PART_SLOTS] = [6, 4];
const [CDF, DENSITY, POINT, SLOPE] = [0, 1, 2, 3];
/** The kernel's error is absolute, so a term that is cut down to less goes by the exact formulas. */
const LEAST_LOG_MASS = Math.log(1e-2);

/** The cdf (`value`) and the density (`slope`) of a mixture of warped, truncated Student-t terms. */
export class RealCurve implements Tangent {
  value = NaN;
  slope = NaN;
  private sums: Slot = 0;
  private shapes: Slot = 0;
  private terms: Slot = 0;
  private termCount = 0;
  /** By truncated part: its cdf before truncation, at each end of each of its event's intervals. */
  private ends: number[][] = [];
  private generation = -1;

  constructor(
    private readonly parts: RealPart[],
    private readonly memory: QueryMemory,
  ) {}

  /** The answer lasts until the next call. */
  at(x: number): Tangent {
    const { memory, parts } = this;
    if (this.generation !== memory.generation) this.load();
    const { doubles, kernels } = memory;
    kernels.warpValue(this.shapes, parts.length, x, this.sums);
    kernels.sumStudents(this.terms, this.termCount, this.sums, parts.length);
    let [value, slope] = [0, 0];
    for (let part = 0, at = this.sums; part < parts.length; part++, at += PART_SLOTS) {
      const { event } = parts[part];
      if (event) this.truncate(part, event, at);
      value += doubles[at + CDF];
      slope += doubles[at + DENSITY] * doubles[at + SLOPE];
    }
    this.value = value;
    this.slope = slope;
    return this;
  }

  /** For parts of one whole term each. `centre` and `spread` say roughly where the mass is. */
  disagreement(centre: number, spread: number): number {
    const { memory, parts } = this;
    const scratch = memory.scratch("cells", memory.kernels.disagreementSlots(parts.length));
    if (this.generation !== memory.generation) this.load();
    return memory.kernels.disagreement(
      this.terms,
      parts.length,
      this.shapes,
      centre,
      spread,
      scratch,
    );
  }

  /** Turns the sums of a part, which lie at `at`, into those within its event. */
  private truncate(part: number, event: FeatureEvent, at: Slot): void {
    const { doubles } = this.memory;
    const [ends, point] = [this.ends[part], doubles[at + POINT]];
    let [cdf, density] = [0, doubles[at + DENSITY]];
    for (let i = 0; i < ends.length; i += 2)
      cdf += clamp(doubles[at + CDF], ends[i], ends[i + 1]) - ends[i];
    let below: FeatureEvent | undefined;
    for (const { weight, law, logMass } of this.parts[part].terms) {
      if (!(logMass < LEAST_LOG_MASS) || point < event[0].low) continue;
      if (point > event[event.length - 1].high) {
        cdf += weight;
        continue;
      }
      below ??= intersection(event, [{ low: -Infinity, high: point }]);
      cdf += weight * Math.exp(law.logMass(below) - logMass);
      density += weight * Math.exp(law.logDensity(point) - logMass);
    }
    doubles[at + CDF] = cdf;
    doubles[at + DENSITY] = holds(event, point) ? density : 0;
  }

  private load(): void {
    const { memory, parts } = this;
    const shapes = parts.map(({ axis }) => axis.placeIn(memory));
    const mostTerms = parts.reduce((count, { terms }) => count + terms.length, 1);
    this.sums = memory.borrow((PART_SLOTS + 1) * parts.length + TERM_SLOTS * mostTerms);
    this.generation = memory.generation;
    this.shapes = this.sums + PART_SLOTS * parts.length;
    this.terms = this.shapes + parts.length;
    this.termCount = 0;
    parts.forEach(({ terms }, part) => {
      memory.integers[2 * this.shapes + part] = shapes[part];
      for (const { weight, law, logMass } of terms)
        if (!(logMass < LEAST_LOG_MASS)) this.addTerm(law, weight / Math.exp(logMass), part);
    });
    if (this.termCount % 2 === 1) this.addTerm(parts[0].terms[0].law, 0, 0);
    if (parts.some(({ event }) => event)) this.findEnds();
  }

  private addTerm(law: Student, weight: number, part: number): void {
    const fields = [law.location, 1 / law.width, -(law.degrees + 1) / 2, law.logPeak, weight, part];
    this.memory.setPaired(this.terms, TERM_SLOTS, this.termCount++, fields);
  }

  /** One call of the kernel serves the same end of every part. */
  private findEnds(): void {
    const { doubles, kernels } = this.memory;
    const points = this.parts.map(({ event = [] }) =>
      event.flatMap(({ low, high }) => [low, high]),
    );
    this.ends = points.map(() => []);
    for (let end = 0; points.some(({ length }) => end < length); end++) {
      points.forEach((own, part) => {
        doubles[this.sums + PART_SLOTS * part + POINT] = clamp(own[end] ?? 0, -FARTHEST, FARTHEST);
      });
      kernels.sumStudents(this.terms, this.termCount, this.sums, points.length);
      points.forEach((own, part) => {
        if (end < own.length) this.ends[part].push(doubles[this.sums + PART_SLOTS * part + CDF]);
      });
    }
  }
}
