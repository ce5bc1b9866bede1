/** x ↦ asinh((x − origin) / unit): straight within a unit of the origin, and a logarithm far from it. */
export interface Compression {
  origin: number;
  unit: number;
}

export function compress({ origin, unit }: Compression, value: number): number {
  return Math.asinh(Math.min(Math.max((value - origin) / unit, -1e300), 1e300));
}

export function expand({ origin, unit }: Compression, point: number): number {
  return origin + unit * Math.sinh(point);
}

const quantileOf = (sorted: Float64Array, share: number): number =>
  sorted[Math.round(share * (sorted.length - 1))] ?? 0;

/** Draws in far tails, and the long side of skewed values; others stay nearly straight. `sorted` has no gaps. */
export function tailCompression(sorted: Float64Array): Compression {
  const at = (share: number): number => quantileOf(sorted, share);
  const width = at(0.9) - at(0.1) || at(0.99) - at(0.01) || at(1) - at(0) || 1;
  const shorterSide = Math.min(at(0.9) - at(0.5), at(0.5) - at(0.1)) || width / 2;
  return {
    origin: at(0.5),
    unit: Math.min(Math.max(5 * shorterSide, width / 20), Number.MAX_VALUE),
  };
}

/** Nearly the logarithm for values that are never negative, so that a difference is a ratio. */
export function ratioCompression(sorted: Float64Array): Compression {
  const small = quantileOf(sorted, 0.02);
  const unit = sorted.find((value) => value > 0 && value >= small);
  return sorted[0] >= 0 && unit ? { origin: 0, unit } : tailCompression(sorted);
}

export const sortedValues = (values: Float64Array): Float64Array =>
  values.filter((value) => !Number.isNaN(value)).sort();
