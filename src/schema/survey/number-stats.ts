import { tidy } from "../coders/grid.js";

const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const DISTINCT_KEPT = 16;

/** With fewer different values than this, a common divisor may be chance. */
const DISTINCT_FOR_DIVISOR = 6;

function greatestDivisor(a: number, b: number): number {
  while (b > 0) [a, b] = [b, a % b];
  return a;
}

/** The power of ten of the last digit that is not zero, within the 15 that a double keeps. */
function lastDigitOf(x: number): number {
  const [digits, power] = Math.abs(x)
    .toExponential(Number.isSafeInteger(x) ? 15 : 14)
    .split("e");
  return Number(power) - digits.slice(2).replace(/0+$/, "").length;
}

/** The greatest of the numbers added, how often it came, and the next below it. */
export class Extreme {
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

  /** The recording step: the last digit in use, or a multiple of it that all values share. */
  get step(): number {
    if (this.some.size >= DISTINCT_FOR_DIVISOR) return Number(`${this.divisor}e${this.lastDigit}`);
    const isHuge = -this.innermost.value >= 2 ** 53 && this.some.size > 0;
    return Number(`1e${isHuge ? this.lastDigit : Math.min(this.lastDigit, 0)}`);
  }

  copy(): NumberStats {
    const { top, bottom, innermost, some, ...rest } = this;
    const copy = Object.assign(new NumberStats(), rest);
    Object.assign(copy.top, top);
    Object.assign(copy.bottom, bottom);
    Object.assign(copy.innermost, innermost);
    for (const x of some) copy.some.add(x);
    return copy;
  }

  /** How many units of the last digit make `size`. */
  private unitsOf(size: number): number {
    const { lastDigit } = this;
    if (lastDigit <= 0 && lastDigit >= -22) return size * POWERS[-lastDigit];
    return Number.isFinite(lastDigit) ? tidy(size / Number(`1e${lastDigit}`)) : NaN;
  }

  private addDigits(size: number): void {
    let units = this.unitsOf(size);
    // Spelling a number out is slow, and needed only when it has a digit more than those before.
    if (!(Math.abs(units - Math.round(units)) <= units * 1e-15)) {
      const lastDigit = Math.max(Math.min(lastDigitOf(size), this.lastDigit), -300);
      if (this.divisor > 0) this.divisor *= 10 ** (this.lastDigit - lastDigit);
      this.lastDigit = lastDigit;
      units = this.unitsOf(size);
    }
    if (this.divisor === 1) return;
    const isExact = units < 1e14 && units >= 0.5 && this.divisor < 1e14;
    this.divisor = isExact ? greatestDivisor(Math.round(units), Math.round(this.divisor)) : 1;
  }
}
