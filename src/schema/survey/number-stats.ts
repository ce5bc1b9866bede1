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

/** The greatest of the numbers added, how often it came, and the next below it. */
class Extreme {
  value = -Infinity;
  count = 0;
  next = -Infinity;

  add(x: number, times: number): void {
    if (x < this.value) {
      if (x > this.next) this.next = x;
    } else if (x === this.value) this.count += times;
    else [this.next, this.value, this.count] = [this.value, x, times];
  }
}

/** What guessing needs to know of a column's numbers, in constant memory. */
export class NumberStats {
  count = 0;
  zeros = 0;
  sum = 0;
  sumOfSquares = 0;
  /** Of the values that are not zero: the greatest, minus the least, and minus the least size. */
  readonly top = new Extreme();
  readonly bottom = new Extreme();
  readonly innermost = new Extreme();
  /** Some of the values that are not zero: all of them, if they are few. */
  readonly some = new Set<number>();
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
    if (this.some.size < DISTINCT_KEPT) this.some.add(x);
    this.decimals.add(x, times);
    this.addDigits(size);
  }

  get min(): number {
    return Math.min(-this.bottom.value, this.zeros > 0 ? 0 : Infinity);
  }

  get max(): number {
    return Math.max(this.top.value, this.zeros > 0 ? 0 : -Infinity);
  }

  get distinct(): number {
    return this.some.size + (this.zeros > 0 ? 1 : 0);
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
    if (this.some.size >= DISTINCT_FOR_DIVISOR) return this.commonDivisor;
    const isHuge = -this.innermost.value >= 2 ** 53 && this.some.size > 0;
    return Number(`1e${isHuge ? this.lastDigit : Math.min(this.lastDigit, 0)}`);
  }

  copy(): NumberStats {
    const { top, bottom, innermost, some, ...rest } = this;
    const copy = Object.assign(new NumberStats(), rest, { decimals: this.decimals.copy() });
    Object.assign(copy.top, top);
    Object.assign(copy.bottom, bottom);
    Object.assign(copy.innermost, innermost);
    for (const x of some) copy.some.add(x);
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
