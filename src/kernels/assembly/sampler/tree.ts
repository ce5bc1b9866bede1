// Trees. A member's state is one or two choices. Each cell of a choice has two narrow lanes,
// log(alpha + count) and the count, and each context has −log(concentration + total) and the total.
// A choice's tare is in the kind's TreeBase lane, so a row at its tare costs nothing.
// The prior holds the number of choices, their fields, and their alphas.
import { Quad } from "../shared/vector-math";
import { Lanes, Term } from "./lanes";
import { ChoiceField, KindNarrow, KindWide, LevelLane, MAX_TREE_SIZE } from "./layout";

/** Room for two entries for each of a member's two choices, and four more. */
const LIST_BYTES = 16 * MAX_TREE_SIZE + 16;
const firstList = memory.data(LIST_BYTES, 16);
const secondList = memory.data(LIST_BYTES, 16);
const thirdList = memory.data(LIST_BYTES, 16);
const fourthList = memory.data(LIST_BYTES, 16);
const CHOICE_BYTES = 4 * ChoiceField.Fields;

/** Of the row that `locate` was last given. */
let cell: i32, context: i32;

class Choice {
  @inline
  static field(choice: usize, name: i32): i32 {
    return load<i32>(choice + (name << 2));
  }

  @inline
  static end(term: Term): usize {
    return term.prior + 4 + CHOICE_BYTES * load<i32>(term.prior);
  }

  /** The log lane of a cell or of a context, as `first` says, in slot 0. */
  @inline
  static lane(term: Term, choice: usize, first: i32, index: i32): usize {
    return Lanes.narrow(term.narrowLane + Choice.field(choice, first) + LevelLane.Lanes * index, 0);
  }

  /** False, with both −1, if the member or its parent is unobserved. */
  @inline
  static locate(choice: usize, row: i32): bool {
    const state = load<i32>(Choice.field(choice, ChoiceField.States) + (row << 2));
    const parents = Choice.field(choice, ChoiceField.Parents);
    const given = parents ? load<i32>(parents + (row << 2)) : 0;
    const pair = given * Choice.field(choice, ChoiceField.Span) + state;
    const shift = Choice.field(choice, ChoiceField.ContextShift);
    const lacking = (state | given) >> 31;
    cell = (pair >> Choice.field(choice, ChoiceField.CellShift)) | lacking;
    context = (shift < 0 ? given : pair >> shift) | lacking;
    return lacking == 0;
  }
}

function writeLogs(lane: usize, alpha: f32, sign: f32): void {
  const counts = lane + (Lanes.capacity << 2);
  const alphas = f32x4.splat(alpha);
  const signs = f32x4.splat(sign);
  const ofEmpty = f32x4.mul(signs, Quad.log(alphas));
  for (let at = 0, stop = Lanes.width << 2; at < stop; at += 16) {
    const own = v128.load(counts + at);
    let logs = ofEmpty;
    if (v128.any_true(own))
      logs = f32x4.mul(signs, Quad.log(f32x4.add(alphas, f32x4.convert_i32x4_s(own))));
    v128.store(lane + at, logs);
  }
}

function changeBase(slot: i32, change: f64): void {
  const sum = load<f64>(Lanes.wide(KindWide.TreeSum, slot)) + change;
  store<f64>(Lanes.wide(KindWide.TreeSum, slot), sum);
  store<f32>(Lanes.narrow(KindNarrow.TreeBase, slot), <f32>sum);
}

/** Derives the logs and the base from the counts, for the slots that are scored. */
export function refreshTree(term: Term): void {
  for (let choice = term.prior + 4, end = Choice.end(term); choice < end; choice += CHOICE_BYTES) {
    const alphas = Choice.field(choice, ChoiceField.Alphas);
    const lanes =
      Choice.field(choice, ChoiceField.ContextLane) - Choice.field(choice, ChoiceField.CellLane);
    for (let index = 0; index < lanes / LevelLane.Lanes; index++)
      writeLogs(
        Choice.lane(term, choice, ChoiceField.CellLane, index),
        load<f32>(alphas + (index << 2)),
        1,
      );
    const concentrations = Choice.field(choice, ChoiceField.Concentrations);
    for (let index = 0; index < Choice.field(choice, ChoiceField.Contexts); index++)
      writeLogs(
        Choice.lane(term, choice, ChoiceField.ContextLane, index),
        load<f32>(concentrations + (index << 2)),
        -1,
      );
    const tare = Choice.field(choice, ChoiceField.TareCell);
    if (tare < 0) continue;
    const above = Choice.lane(term, choice, ChoiceField.CellLane, tare);
    const below = Choice.lane(
      term,
      choice,
      ChoiceField.ContextLane,
      Choice.field(choice, ChoiceField.TareContext),
    );
    for (let slot = 0; slot < Lanes.width; slot++)
      changeBase(slot, <f64>load<f32>(above + (slot << 2)) + <f64>load<f32>(below + (slot << 2)));
  }
}

/** The counts change first, so that their logs go four at a time: a cell's, then its context's. */
export function updateTree(term: Term, row: i32, slot: i32, change: i32): void {
  const stride = Lanes.capacity << 2;
  const places = firstList;
  const values = secondList;
  const areTares = thirdList;
  let length = 0;
  for (let choice = term.prior + 4, end = Choice.end(term); choice < end; choice += CHOICE_BYTES) {
    if (!Choice.locate(choice, row)) continue;
    const own = Choice.lane(term, choice, ChoiceField.CellLane, cell) + (slot << 2);
    const all = Choice.lane(term, choice, ChoiceField.ContextLane, context) + (slot << 2);
    const count = load<i32>(own + stride) + change;
    const total = load<i32>(all + stride) + change;
    store<i32>(own + stride, count);
    store<i32>(all + stride, total);
    store<usize>(places + length, own);
    store<usize>(places + length, all, 4);
    store<f32>(
      values + length,
      load<f32>(Choice.field(choice, ChoiceField.Alphas) + (cell << 2)) + <f32>count,
    );
    store<f32>(
      values + length,
      load<f32>(Choice.field(choice, ChoiceField.Concentrations) + (context << 2)) + <f32>total,
      4,
    );
    const tare = Choice.field(choice, ChoiceField.TareCell);
    store<i32>(areTares + length, <i32>(cell == tare));
    store<i32>(
      areTares + length,
      (<i32>(tare >= 0)) & (<i32>(context == Choice.field(choice, ChoiceField.TareContext))),
      4,
    );
    length += 8;
  }
  for (let at = 0; at < length; at += 16)
    v128.store(values + at, f32x4.mul(f32x4(1, -1, 1, -1), Quad.log(Quad.loadFresh(values + at))));
  // Differences of f32 are exact in f64, so the base never drifts from its lanes.
  let baseChange = 0.0;
  for (let at = 0; at < length; at += 4) {
    const place = load<usize>(places + at);
    const log = load<f32>(values + at);
    baseChange += <f64>load<i32>(areTares + at) * (<f64>log - <f64>load<f32>(place));
    store<f32>(place, log);
  }
  changeBase(slot, baseChange);
}

/** Adds a tree's part of the row to the score lane. The first tree of a kind adds the base. */
export function scoreTree(term: Term, row: i32, isFirst: bool): void {
  const added = firstList;
  const taken = fourthList;
  let addedEnd = added;
  let takenEnd = taken;
  store<usize>(addedEnd, Lanes.narrow(KindNarrow.TreeBase, 0));
  if (isFirst) addedEnd += 4;
  for (let choice = term.prior + 4, end = Choice.end(term); choice < end; choice += CHOICE_BYTES) {
    const isObserved = Choice.locate(choice, row);
    const tare = Choice.field(choice, ChoiceField.TareCell);
    if (cell == tare) continue;
    const tareContext = tare < 0 ? -1 : Choice.field(choice, ChoiceField.TareContext);
    const differs = -(<i32>(context != tareContext));
    if (isObserved) {
      store<usize>(addedEnd, Choice.lane(term, choice, ChoiceField.CellLane, cell));
      store<usize>(addedEnd, Choice.lane(term, choice, ChoiceField.ContextLane, context), 4);
      addedEnd += 4 + (differs & 4);
    }
    if (tare < 0) continue;
    store<usize>(takenEnd, Choice.lane(term, choice, ChoiceField.CellLane, tare));
    store<usize>(takenEnd, Choice.lane(term, choice, ChoiceField.ContextLane, tareContext), 4);
    takenEnd += 4 + (differs & 4);
  }
  Lanes.addUp(Lanes.narrow(KindNarrow.Score, 0), added, addedEnd, taken, takenEnd);
}
