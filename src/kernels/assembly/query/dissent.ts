import { addressOf, Two } from "./lanes";
import { evaluateRuns } from "./mixture";
import { HIGH, KNOT_FINDER, LOW, Shape } from "./shape";

// The cells of src/model/predictive/mixtures/cells.ts, for distributions of one term each.

const NARROWEST = 1e-9;
/** A round halves fewer than 32 cells, and 33 rounds leave none wider than NARROWEST. */
const MOST_NEW_EDGES = 32;
const MOST_EDGES = 34 * MOST_NEW_EDGES;

// By edge, in the order in which they were made.
const POSITIONS = memory.data(8 * MOST_EDGES, 16);
const VALUES = memory.data(8 * MOST_EDGES, 16);
const TOTALS = memory.data(8 * MOST_EDGES, 16);
/** The offset of the next higher edge, and 0 after the highest. */
const NEXT = memory.data(8 * MOST_EDGES, 16);

function shapeOf(shapes: i32, term: i32): usize {
  return addressOf(load<i32>(addressOf(shapes) + 4 * term));
}

/** Writes a run of points for each term. Each pass takes all the runs, which are short. */
function warpRuns(
  shapes: i32,
  count: i32,
  values: usize,
  bytes: usize,
  points: usize,
  pieces: usize,
): void {
  for (let term = 0, to: usize = 0; term < count; term++) {
    const shape = inline.always(shapeOf(shapes, term));
    for (let from = values; from < values + bytes; from += 16, to += 16) {
      const y = Shape.open(shape, v128.load(from), 0);
      v128.store(points + to, y);
      v128.store(pieces + to, Shape.bucketsOf(shape + KNOT_FINDER, y));
    }
  }
  for (let term = 0, at: usize = 0; term < count; term++) {
    const finder = inline.always(shapeOf(shapes, term)) + KNOT_FINDER;
    for (const end = at + bytes; at < end; at += 8)
      store<usize>(
        pieces + at,
        Shape.pieceOf(finder, load<i32>(pieces + at), load<f64>(points + at), 0),
      );
  }
  for (let term = 0, at: usize = 0; term < count; term++) {
    const shape = inline.always(shapeOf(shapes, term));
    for (const end = at + bytes; at < end; at += 16) {
      const a = load<usize>(pieces + at);
      v128.store(
        points + at,
        Shape.bend(shape, v128.load(points + at), a, load<usize>(pieces + at, 8), 0),
      );
    }
  }
}

/** Finds the values, cdfs and TOTALS of the edges at offsets from `first` to before `end`. */
function evaluateEdges(
  terms: i32,
  count: i32,
  shapes: i32,
  centre: f64,
  spread: f64,
  first: usize,
  end: usize,
  work: usize,
  cdfs: usize,
): void {
  const bytes = (end - first + 8) & ~15;
  for (let at = first; at < end; at += 16) {
    const growth = Two.exp(v128.load(POSITIONS + at));
    const sinh = f64x2.mul(f64x2.sub(growth, f64x2.div(Two.one(), growth)), Two.half());
    v128.store(VALUES + at, Two.multiplyAdd(sinh, Two.of(spread), Two.of(centre)));
    v128.store(TOTALS + at, Two.of(0));
  }
  const more = work + bytes * <usize>count;
  warpRuns(shapes, count, VALUES + first, bytes, work, more);
  evaluateRuns(terms, count, work, bytes, more);
  const lineBytes = addressOf(count);
  for (let term = 0, from = work; term < count; term++) {
    const shape = inline.always(shapeOf(shapes, term));
    for (let at = first; at < end; at += 16, from += 16) {
      const x = v128.load(VALUES + at);
      const above = v128.and(v128.load(from), f64x2.gt(x, Two.at(shape + LOW)));
      const cdf = v128.bitselect(Two.one(), above, f64x2.ge(x, Two.at(shape + HIGH)));
      const to = cdfs + at * <usize>count + addressOf(term);
      Two.scatter(to, to + lineBytes, cdf);
      v128.store(TOTALS + at, f64x2.add(v128.load(TOTALS + at), cdf));
    }
  }
}

/** Halves the cells whose TOTALS exceed `heaviest`, and gives the new end of the edges. */
function halveCells(end: usize, heaviest: f64): usize {
  for (
    let low: usize = 0, high = load<usize>(NEXT);
    high > 0;
    low = high, high = load<usize>(NEXT + high)
  ) {
    if (!(load<f64>(TOTALS + high) - load<f64>(TOTALS + low) > heaviest)) continue;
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

export function dissentSlots(count: i32): i32 {
  return count * (3 * MOST_NEW_EDGES + MOST_EDGES);
}

export function sumDepartures(
  terms: i32,
  count: i32,
  shapes: i32,
  centre: f64,
  spread: f64,
  positions: i32,
  positionCount: i32,
  heaviestCell: f64,
  scratch: i32,
): f64 {
  const work = addressOf(scratch);
  const cdfs = work + addressOf(3 * count * MOST_NEW_EDGES);
  let end = addressOf(positionCount);
  for (let at: usize = 0; at < end; at += 8) {
    store<f64>(POSITIONS + at, load<f64>(addressOf(positions) + at));
    store<usize>(NEXT + at, at + 8 < end ? at + 8 : 0);
  }
  for (let first: usize = 0; first < end;) {
    evaluateEdges(terms, count, shapes, centre, spread, first, end, work, cdfs);
    first = end;
    end = halveCells(end, heaviestCell * count);
  }

  // A distribution's departure from the average in a cell is the change in that of its cdf.
  const lineBytes = addressOf(count);
  let total: f64 = 0;
  let edge: usize = 0;
  memory.fill(work, 0, lineBytes);
  do {
    const average = load<f64>(TOTALS + edge) / count;
    for (let at: usize = 0; at < lineBytes; at += 8) {
      const departure = load<f64>(cdfs + edge * <usize>count + at) - average;
      total += abs(departure - load<f64>(work + at));
      store<f64>(work + at, departure);
    }
    edge = load<usize>(NEXT + edge);
  } while (edge > 0);
  for (let at: usize = 0; at < lineBytes; at += 8) total += abs(load<f64>(work + at));
  return total;
}
