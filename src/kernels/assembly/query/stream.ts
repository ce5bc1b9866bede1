import { addressOf, Two } from "./two";

/** The byte offset, in any column, of the row that is at `index` in a list. */
export function placeOf(rows: i32, index: i32): usize {
  return addressOf(load<i32>(addressOf(rows) + (index << 2)));
}

const LAYERS = 256;
/** Where the tail begins, and the area of each layer (Marsaglia and Tsang, 2000). */
const TAIL = 3.6541528853610088;
const LAYER_AREA = 4.928673233974655e-3;
/** The half width of each layer of the ziggurat, from the bottom up, and then 0. */
const WIDTHS = memory.data(8 * (LAYERS + 1), 8);
const ULP = 1.0 / 4503599627370496.0;

function bell(x: f64): f64 {
  return f64x2.extract_lane(Two.exp(Two.of(-0.5 * x * x)), 0);
}

export function log(x: f64): f64 {
  return f64x2.extract_lane(Two.log(Two.of(x)), 0);
}

export function buildZiggurat(): void {
  if (load<f64>(WIDTHS) > 0) return;
  store<f64>(WIDTHS, LAYER_AREA / bell(TAIL));
  for (let layer = 1, x = TAIL; layer < LAYERS; layer++) {
    store<f64>(WIDTHS + 8 * layer, x);
    x = sqrt(-2 * log(LAYER_AREA / x + bell(x)));
  }
}

/** A row's random numbers: SplitMix64 (Steele, Lea and Flood, 2014), whose state is at `stream`. */
export class Stream {
  @inline
  static bits(stream: usize): u64 {
    let bits = load<u64>(stream) + 0x9e3779b97f4a7c15;
    store<u64>(stream, bits);
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  /** Strictly between 0 and 1. */
  @inline
  static uniform(stream: usize): f64 {
    return reinterpret<f64>((Stream.bits(stream) >> 12) | 0x3ff0000000000000) - (1 - ULP / 2);
  }

  /** Needs `buildZiggurat`. All but one draw in seventy end at the first comparison. */
  @inline
  static normal(stream: usize): f64 {
    let x: f64;
    do {
      const bits = Stream.bits(stream);
      const layer = WIDTHS + (((<usize>bits) & (LAYERS - 1)) << 3);
      x = (reinterpret<f64>((bits >> 12) | 0x4000000000000000) - (3 - ULP)) * load<f64>(layer);
      if (abs(x) < load<f64>(layer, 8)) break;
      x = normalAtEdge(stream, layer, x);
    } while (isNaN(x));
    return x;
  }

  /** Gamma(offset + 1 / 3), where spread is 1 / √(9 offset) (Marsaglia and Tsang, 2000). */
  @inline
  static gamma(stream: usize, offset: f64, spread: f64): f64 {
    let cube: f64;
    while (true) {
      const x = Stream.normal(stream);
      const y = spread * x;
      const root = 1 + y;
      if (root <= 0) continue;
      cube = root * root * root;
      const u = Stream.uniform(stream);
      // The log of the chance to accept is at least −¾ offset y⁴ / min(1, root).
      const least = 1 + 0.5 * (y - abs(y));
      if ((1 - u) * least > 0.75 * offset * (y * y) * (y * y)) break;
      if (log(u) < 0.5 * x * x + offset * (1 - cube + log(cube))) break;
    }
    return offset * cube;
  }
}

/** Finishes a draw whose x lies beyond the layer above its own; NaN if it has to start again. */
function normalAtEdge(stream: usize, layer: usize, x: f64): f64 {
  if (layer != WIDTHS) {
    const bottom = bell(load<f64>(layer));
    const height = bottom + Stream.uniform(stream) * (bell(load<f64>(layer, 8)) - bottom);
    return height < bell(x) ? x : NaN;
  }
  let excess: f64;
  do excess = -log(Stream.uniform(stream)) / TAIL;
  while (-2 * log(Stream.uniform(stream)) < excess * excess);
  return copysign(TAIL + excess, x);
}
