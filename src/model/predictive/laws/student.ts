import type { Interval } from "../../feature.js";
import type { Random } from "../../random.js";
import { logGamma } from "../../special.js";
import type { FeatureEvent } from "../evidence.js";
import { logIncompleteBeta } from "./incomplete-beta.js";
import { clamp, findRoot, logAdd, logSubtract, signedUniform } from "./numerics.js";

/** Standardised values are held within this, so that their squares stay finite. */
export const FARTHEST = 1e100;

/** log(Γ((degrees + 1) / 2) / (Γ(degrees / 2) √π)), without cancellation for many degrees. */
export function logStudentConstant(degrees: number): number {
  if (degrees < 30)
    return logGamma((degrees + 1) / 2) - logGamma(degrees / 2) - Math.log(Math.PI) / 2;
  const s = 1 / (degrees * degrees);
  const series = (1 / 4 - s * (1 / 24 - s * (1 / 20 - (s * 17) / 112))) / degrees;
  return Math.log(degrees / (2 * Math.PI)) / 2 - series;
}

/** A draw from Student's t, in widths from its location, by Bailey's polar method (1994). */
function drawWidths(random: Random, degrees: number): number {
  for (;;) {
    const u = signedUniform(random);
    const v = signedUniform(random);
    const radius = u * u + v * v;
    if (radius >= 1) continue;
    const t = u * Math.sqrt(Math.expm1((-2 * Math.log(radius)) / degrees) / radius);
    return clamp(t, -FARTHEST, FARTHEST);
  }
}

/** Student's t, with density ∝ (1 + ((x − location) / width)²)^(−(degrees + 1) / 2). */
export class Student {
  readonly logPeak: number;

  constructor(
    readonly location: number,
    readonly width: number,
    readonly degrees: number,
    private readonly logConstant = logStudentConstant(degrees),
  ) {
    this.logPeak = logConstant - Math.log(width);
  }

  /** The usual scale parameter: about one standard deviation. */
  get scale(): number {
    return this.width / Math.sqrt(this.degrees);
  }

  logDensity(x: number): number {
    return this.logPeak + this.logFall((x - this.location) / this.width);
  }

  /** Accurate in relative terms, however far out or narrow the event is. */
  logMass(event: FeatureEvent): number {
    let total = -Infinity;
    for (const interval of event) total = logAdd(total, this.logMassOf(interval));
    return total;
  }

  /** The value below which lies a share `position` of the event's mass. */
  quantileWithin(event: FeatureEvent, position: number, logMass = this.logMass(event)): number {
    let remaining = position;
    for (let i = 0; i < event.length - 1; i++) {
      const logPart = this.logMassOf(event[i]);
      const share = Math.exp(logPart - logMass);
      if (remaining < share) return this.quantileOf(event[i], remaining / share, logPart);
      remaining -= share;
    }
    const last = event[event.length - 1];
    if (event.length === 1) return this.quantileOf(last, position, logMass);
    const logPart = this.logMassOf(last);
    return this.quantileOf(
      last,
      Math.min(remaining / Math.exp(logPart - logMass), 1 - 1e-16),
      logPart,
    );
  }

  draw(random: Random): number {
    return this.location + this.width * drawWidths(random, this.degrees);
  }

  private logFall(t: number): number {
    return (-(this.degrees + 1) / 2) * Math.log1p(t * t);
  }

  /** The log of the mass beyond t ≥ 0 widths from the location. */
  private logTail(t: number): number {
    const x = 1 / (1 + t * t);
    if (x === 0) return -Infinity;
    const logFront = this.logConstant + this.logFall(t) + Math.log(t);
    return logIncompleteBeta(x, t * t * x, this.degrees / 2, 0.5, logFront) - Math.LN2;
  }

  /** Roughly how much the log density changes across an interval. */
  private unevenness({ low, high }: Interval): number {
    const t = Math.abs((low + high) / 2 - this.location) / this.width;
    const { degrees } = this;
    const steepness = ((degrees + 1) * t + Math.sqrt(degrees + 1)) / (1 + t * t);
    return (steepness * (high - low)) / this.width;
  }

  private logMassOf(interval: Interval): number {
    const { low, high } = interval;
    if (!(low < high)) return -Infinity;
    if (this.unevenness(interval) < 1e-2) {
      // The two tails would cancel, and Simpson's rule is exact enough.
      const middle = this.logDensity((low + high) / 2);
      const ends =
        Math.exp(this.logDensity(low) - middle) + Math.exp(this.logDensity(high) - middle);
      return middle + Math.log(((high - low) * (4 + ends)) / 6);
    }
    const from = (low - this.location) / this.width;
    const to = (high - this.location) / this.width;
    if (from >= 0) return logSubtract(this.logTail(from), this.logTail(to));
    if (to <= 0) return logSubtract(this.logTail(-to), this.logTail(-from));
    return logSubtract(0, logAdd(this.logTail(-from), this.logTail(to)));
  }

  private quantileOf(interval: Interval, position: number, logMass: number): number {
    const { low, high } = interval;
    if (this.unevenness(interval) < 1e-6) return low + position * (high - low);
    const from = (low - this.location) / this.width;
    const to = (high - this.location) / this.width;
    const logBelow = from < 0 ? logAdd(this.logTail(-from), logMass + Math.log(position)) : 0;
    const t =
      logBelow < -Math.LN2 || to <= 0
        ? -this.distanceWithTail(logBelow)
        : this.distanceWithTail(logAdd(this.logTail(to), logMass + Math.log1p(-position)));
    return clamp(this.location + this.width * t, low, high);
  }

  /** The inverse of `logTail`, solved for asinh of the distance in scales. */
  private distanceWithTail(logTail: number): number {
    if (logTail >= -Math.LN2) return 0;
    const unit = 1 / Math.sqrt(this.degrees);
    // Pólya's approximation of the normal quantile, carried over to Student's t.
    const normalSquare = (-Math.PI / 2) * (Math.log(4) + logTail + logSubtract(0, logTail));
    const guess = Math.sqrt(
      Math.expm1(Math.max(normalSquare, 0) / Math.max(this.degrees - 0.5, 0.5)),
    );
    const root = findRoot(
      (v) => {
        const t = unit * Math.sinh(Math.min(Math.abs(v), 300));
        const reached = v < 0 ? logSubtract(0, this.logTail(t)) : this.logTail(t);
        const hazard = Math.exp(this.logConstant + this.logFall(t) - reached);
        return { value: logTail - reached, slope: hazard * Math.sqrt(unit * unit + t * t) };
      },
      Math.asinh(Math.min(guess, FARTHEST) / unit),
      1e-6,
    );
    return Math.min(unit * Math.sinh(root), FARTHEST);
  }
}
