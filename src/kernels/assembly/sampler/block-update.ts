// Adds a row's block to a group or takes it out, and draws the latent values that fill its gaps.
import { log } from "../shared/vector-math";
import { Block, offsets, pulls, readBlockRow, triangle, values } from "./block-row";
import { constantOf, eliminateGapsIn } from "./block-score";
import { gamma, normal } from "./host";
import { Lanes, Term } from "./lanes";
import { BlockPriorField, BlockWide } from "./layout";

/** Derives the lanes that scoring reads from the count and the determinant. */
export function refreshBlock(term: Term, slot: i32): void {
  const rows = load<f64>(Lanes.wide(term.wideLane + BlockWide.Count, slot));
  const kappa = load<f64>(term.prior + 8 * BlockPriorField.Kappa) + rows;
  const shrinkage = kappa / (kappa + 1);
  store<f64>(Lanes.wide(term.wideLane + BlockWide.Shrinkage, slot), shrinkage);
  store<f64>(Lanes.wide(term.wideLane + BlockWide.LogShrinkage, slot), log(shrinkage / Math.PI));
  store<f64>(
    Lanes.wide(term.wideLane + BlockWide.Constant, slot),
    constantOf(term, slot, term.size),
  );
  store<f64>(
    Lanes.wide(term.wideLane + BlockWide.Power, slot),
    (load<f64>(term.prior + 8 * BlockPriorField.Nu) + rows + term.size) * 0.5,
  );
}

/** A rank-one change of the scale matrix, carried to its inverse by Sherman and Morrison's formula. */
function changeRankOne(term: Term, slot: i32, change: i32, kappa: f64): void {
  const stride = Lanes.capacity << 3;
  const size = term.size;
  const means = Lanes.wide(term.wideLane + BlockWide.Means, slot);
  const precision = means + size * stride;
  const step = <f64>change / kappa;
  let entry = precision;
  for (let i = 0; i < size; i++, entry += stride) {
    const mean = load<f64>(means + i * stride);
    const offset = load<f64>(values + (i << 3)) - mean;
    store<f64>(means + i * stride, mean + step * offset);
    store<f64>(offsets + (i << 3), offset);
    let pull = 0.0;
    for (let j = 0; j < i << 3; j += 8, entry += stride) {
      const value = load<f64>(entry);
      pull += value * load<f64>(offsets + j);
      store<f64>(pulls + j, load<f64>(pulls + j) + value * offset);
    }
    store<f64>(pulls + (i << 3), pull + load<f64>(entry) * offset);
  }
  let distance = 0.0;
  for (let i = 0; i < size << 3; i += 8) distance += load<f64>(pulls + i) * load<f64>(offsets + i);
  const weight = step * (kappa - change);
  const growth = max(1 + weight * distance, 1e-14);
  const logDeterminant = Lanes.wide(term.wideLane + BlockWide.LogDeterminant, slot);
  store<f64>(logDeterminant, load<f64>(logDeterminant) + log(growth));
  const factor = weight / growth;
  entry = precision;
  for (let i = 0; i < size << 3; i += 8) {
    const scaled = factor * load<f64>(pulls + i);
    for (let j = 0; j <= i; j += 8, entry += stride) {
      store<f64>(entry, load<f64>(entry) - scaled * load<f64>(pulls + j));
    }
  }
}

export function updateBlocks(terms: usize, count: i32, row: i32, slot: i32, change: i32): void {
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const gapCount = readBlockRow(term, row);
    if (gapCount == term.size) continue;
    for (let a = 0; a < gapCount; a++) {
      store<f64>(
        values + (Block.gap(a) << 3),
        load<f64>(Block.latentAddress(term, Block.gap(a), row)),
      );
    }
    const rows = load<f64>(Lanes.wide(term.wideLane + BlockWide.Count, slot)) + change;
    store<f64>(Lanes.wide(term.wideLane + BlockWide.Count, slot), rows);
    if (rows > 0) {
      changeRankOne(term, slot, change, load<f64>(term.prior + 8 * BlockPriorField.Kappa) + rows);
    } else {
      // Starting again from the prior sheds any rounding error.
      for (let k = 0; k <= term.size + Block.lower(term.size, 0); k++) {
        store<f64>(
          Lanes.wide(term.wideLane + BlockWide.LogDeterminant + k, slot),
          load<f64>(term.prior + ((BlockPriorField.LogDeterminant + k) << 3)),
        );
      }
    }
    refreshBlock(term, slot);
  }
}

function lacksLatent(term: Term, row: i32, gapCount: i32): bool {
  for (let a = 0; a < gapCount; a++) {
    if (isNaN(load<f64>(Block.latentAddress(term, Block.gap(a), row)))) return true;
  }
  return false;
}

/** Draws the row's gaps given its observed members, from a slot that does not hold the row. */
export function drawLatents(
  terms: usize,
  count: i32,
  row: i32,
  slot: i32,
  onlyLacking: bool,
): void {
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const gapCount = readBlockRow(term, row);
    if (gapCount == 0 || gapCount == term.size) continue;
    if (onlyLacking && !lacksLatent(term, row, gapCount)) continue;
    eliminateGapsIn(term, slot, gapCount);
    let spread = 1.0;
    if (!Lanes.drawn) {
      const distance = max(0.0, load<f64>(Lanes.wide(term.wideLane + BlockWide.Distance, slot)));
      const scale = distance + 1 / load<f64>(Lanes.wide(term.wideLane + BlockWide.Shrinkage, slot));
      const power = load<f64>(Lanes.wide(term.wideLane + BlockWide.Power, slot)) - 0.5 * gapCount;
      spread = Math.sqrt(scale / (2 * gamma(power)));
    }
    const side = (slot & 1) << 3;
    for (let a = gapCount - 1; a >= 0; a--) {
      const pivot = load<f64>(triangle + (Block.lower(a, a) << 4) + side);
      const own = pulls + (a << 4) + side;
      let offset = (spread * normal()) / Math.sqrt(pivot) - load<f64>(own) / pivot;
      for (let b = a + 1; b < gapCount; b++) {
        offset -=
          load<f64>(triangle + (Block.lower(b, a) << 4) + side) *
          load<f64>(pulls + (b << 4) + side);
      }
      store<f64>(own, offset);
      const mean = load<f64>(Lanes.wide(term.wideLane + BlockWide.Means + Block.gap(a), slot));
      store<f64>(Block.latentAddress(term, Block.gap(a), row), mean + offset);
    }
  }
}
