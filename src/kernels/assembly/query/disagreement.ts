import { studentCdf } from "./mixture";
import { addressOf, Two } from "./two";
import { warpAnywhere } from "./warp";

// `totalVariationAmong(cellMasses(…))` of src/model/predictive/mixtures/cells.ts, for distributions
// of one term each. It saves a third of `loom impute` on a table of reals.

const FIRST_POSITIONS = memory.data<f64>([-12, -6, -3, -1.5, 0, 1.5, 3, 6, 12]);
const HEAVIEST_CELL = 1.0 / 24;
const NARROWEST = 1e-9;
/** A round halves fewer than 32 cells, and 33 rounds leave none wider than NARROWEST. */
const MOST_EDGES = 34 * 32;

// By edge, in the order in which they were made. An edge goes by its byte offset in these.
const POSITIONS = memory.data(8 * MOST_EDGES, 16);
const VALUES = memory.data(8 * MOST_EDGES, 16);
const AVERAGES = memory.data(8 * MOST_EDGES, 16);
/** The next higher edge, and 0 after the highest. */
const NEXT = memory.data(8 * MOST_EDGES, 16);

/** Adds a midpoint to each cell that is too heavy, and gives the new end of the edges. */
function halveCells(end: usize): usize {
  for (
    let low: usize = 0, high = load<usize>(NEXT);
    high > 0;
    low = high, high = load<usize>(NEXT + high)
  ) {
    if (!(load<f64>(AVERAGES + high) - load<f64>(AVERAGES + low) > HEAVIEST_CELL)) continue;
    const from = load<f64>(POSITIONS + low);
    const to = load<f64>(POSITIONS + high);
    if (to - from <= NARROWEST || load<f64>(VALUES + high) <= load<f64>(VALUES + low)) continue;
    store<f64>(POSITIONS + end, (from + to) / 2);
    store<usize>(NEXT + end, high);
    store<usize>(NEXT + low, end);
    end += 8;
  }
  return end;
}

export function disagreementSlots(count: i32): i32 {
  return count * MOST_EDGES;
}

export function disagreement(
  terms: i32,
  count: i32,
  shapes: i32,
  centre: f64,
  spread: f64,
  scratch: i32,
): f64 {
  let end = addressOf(9);
  memory.copy(POSITIONS, FIRST_POSITIONS, end);
  for (let at: usize = 0; at < end; at += 8) store<usize>(NEXT + at, (at + 8) % end);
  for (let first: usize = 0; first < end;) {
    for (let at = first; at < end; at += 16) {
      const growth = Two.exp(v128.load(POSITIONS + at));
      const sinh = f64x2.mul(f64x2.sub(growth, f64x2.div(Two.one(), growth)), Two.half());
      v128.store(VALUES + at, Two.multiplyAdd(sinh, Two.of(spread), Two.of(centre)));
      v128.store(AVERAGES + at, Two.of(0));
    }
    // In short passes, because the processor overlaps more of their iterations.
    for (let i = 0; i < count; i++) {
      const shape = addressOf(load<i32>(addressOf(shapes) + 4 * i));
      const cdfs = addressOf(scratch + i * MOST_EDGES);
      for (let at = first; at < end; at += 16)
        v128.store(cdfs + at, inline.always(warpAnywhere(shape, v128.load(VALUES + at))));
    }
    for (let i = 0; i < count; i++) {
      const term = addressOf(terms + 6 * (i & ~1) + (i & 1));
      const cdfs = addressOf(scratch + i * MOST_EDGES);
      for (let at = first; at < end; at += 16) {
        const offset = f64x2.sub(v128.load(cdfs + at), Two.at(term));
        const t = f64x2.mul(offset, Two.at(term + 16));
        const base = Two.multiplyAdd(t, t, Two.one());
        const cdf = inline.always(
          studentCdf(offset, base, Two.log(base), Two.at(term + 32), Two.at(term + 48)),
        );
        v128.store(cdfs + at, cdf);
        v128.store(
          AVERAGES + at,
          Two.multiplyAdd(cdf, Two.of(1 / <f64>count), v128.load(AVERAGES + at)),
        );
      }
    }
    first = end;
    end = halveCells(end);
  }

  // A distribution's departure from the average in a cell is the change in that of its cdf.
  let total: f64 = 0;
  for (let i = 0; i < count; i++) {
    let before: f64 = 0;
    let edge: usize = 0;
    do {
      const departure =
        load<f64>(addressOf(scratch + i * MOST_EDGES) + edge) - load<f64>(AVERAGES + edge);
      total += abs(departure - before);
      before = departure;
    } while ((edge = load<usize>(NEXT + edge)) > 0);
    total += abs(before);
  }
  return min(total / 2 / (count - 1), 1);
}
