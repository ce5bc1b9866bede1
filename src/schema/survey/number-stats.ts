import type { Counted } from "../guess/codes.js";
import { Decimals } from "./decimals.js";

const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const LEAST_DIGIT = -307;
const DISTINCT_KEPT = 16;

/** With fewer different values than this, a common divisor may be chance. */
const DISTINCT_FOR_DIVISOR = 6;

function greatestDivisor(a: number, b: number): number {
  while (b > 0) [a, b] = [b, a % b];
  return a;
}

/** How many units of 10^`digit` make `size`. */
function unitsOf(size: number, digit: number): number {
  return digit <= 0 && digit >= -22 ? size * POWERS[-digit] : size / Number(`1e${digit}`);
}

/** Whether `size` has no digit below this one, apart from noise such as 0.0017399999999999. */
function endsBy(size: number, digit: number): boolean {
  if (Number.isSafeInteger(size)) return digit <= 0 || size % 10 ** digit === 0;
  const units = unitsOf(size, digit);
  const noise = Math.max(units * 1e-15, Math.min(units * 1e-12, 1e-5));
  return units === Infinity || (units > 0.5 && Math.abs(units - Math.round(units)) <= noise);
}

/** The greatest different numbers added, from the greatest down, and how often each came. */
class Greatest {
  kept: Counted[] = [];

  constructor(private readonly most: number) {}

  get value(): number {
    return this.kept[0]?.value ?? -Infinity;
  }

  get count(): number {
    return this.kept[0]?.count ?? 0;
  }

  add(value: number, count: number): void {
    const { kept, most } = this;
    if (kept.length === most && value < kept[most - 1].value) return;
    let at = 0;
    while (at < kept.length && kept[at].value > value) at++;
    if (kept[at]?.value === value) kept[at].count += count;
    else kept.splice(at, 0, { value, count });
    if (kept.length > most) kept.pop();
  }
}

/** What guessing needs to know of a column's numbers, in constant memory. */
export class NumberStats {
  count = 0;
  zeros = 0;
  sum = 0;
  sumOfSquares = 0;
  /** Of the values that are not zero: the greatest, minus the least, and minus the least size. */
  readonly top = new Greatest(DISTINCT_KEPT);
  readonly bottom = new Greatest(DISTINCT_KEPT);
  readonly innermost = new Greatest(1);
  /** Of the values that are not zero, as zero lies on every step. */
  decimals = new Decimals();
  /** All values are whole multiples of `divisor` × 10^`lastDigit`. */
  private lastDigit = Infinity;
  private divisor = 0;

  add(x: number, times = 1): void {
    this.count += times;
    if (x === 0) {
      this.zeros += times;
      return;
    }
    const size = Math.abs(x);
    this.sum += x * times;
    this.sumOfSquares += x * x * times;
    this.top.add(x, times);
    this.bottom.add(-x, times);
    this.innermost.add(-size, times);
    this.decimals.add(x, times);
    this.addDigits(size);
  }

  get min(): number {
    return Math.min(-this.bottom.value, this.zeros > 0 ? 0 : Infinity);
  }

  get max(): number {
    return Math.max(this.top.value, this.zeros > 0 ? 0 : -Infinity);
  }

  /** Exact where the different values are few. */
  get distinct(): number {
    return this.top.kept.length + (this.zeros > 0 ? 1 : 0);
  }

  /** The least and the greatest different values, in rising order; all, if they are few. */
  ends(): Counted[] {
    const lowest = this.bottom.kept.map(({ value, count }) => ({ value: -value, count }));
    const zero = this.zeros > 0 ? [{ value: 0, count: this.zeros }] : [];
    const byValue = new Map([...lowest, ...zero, ...this.top.kept].map((x) => [x.value, x]));
    return [...byValue.values()].sort((a, b) => a.value - b.value);
  }

  get areWhole(): boolean {
    return this.lastDigit >= 0;
  }

  /** The greatest number of which all values are whole multiples. */
  get commonDivisor(): number {
    return Number(`${this.divisor}e${this.lastDigit}`);
  }

  /** The recording step: the last digit in use, or a multiple of it that all values share. */
  get step(): number {
    if (this.top.kept.length >= DISTINCT_FOR_DIVISOR) return this.commonDivisor;
    const isHuge = -this.innermost.value >= 2 ** 53 && this.count > this.zeros;
    return Number(`1e${isHuge ? this.lastDigit : Math.min(this.lastDigit, 0)}`);
  }

  copy(): NumberStats {
    const { top, bottom, innermost, ...rest } = this;
    const copy = Object.assign(new NumberStats(), rest, { decimals: this.decimals.copy() });
    [copy.top.kept, copy.bottom.kept, copy.innermost.kept] = [top, bottom, innermost].map(
      ({ kept }) => kept.map((each) => ({ ...each })),
    );
    return copy;
  }

  private addDigits(size: number): void {
    if (this.lastDigit === Infinity)
      this.lastDigit = Math.max(Math.floor(Math.log10(size)), LEAST_DIGIT);
    while (!endsBy(size, this.lastDigit) && this.lastDigit > LEAST_DIGIT) {
      this.lastDigit--;
      this.divisor *= 10;
    }
    if (this.divisor === 1) return;
    const units = Math.round(unitsOf(size, this.lastDigit));
    const isExact = units >= 1 && units < 1e14 && this.divisor < 1e14;
    this.divisor = isExact ? greatestDivisor(units, this.divisor) : 1;
  }
}
