import { describe, expect, it } from "vitest";
import { blockedColumns, gibbsColumns, unitsOf } from "../../src/sampler/moves/columns-gibbs.js";
import { splitMergeColumns } from "../../src/sampler/moves/columns-split-merge.js";
import { blockedRows, redrawRows } from "../../src/sampler/moves/rows-blocked.js";
import { slideWindow } from "../../src/sampler/moves/rows-gibbs.js";
import { splitMergeRows } from "../../src/sampler/moves/rows-split-merge.js";
import type { ChainState } from "../../src/sampler/state.js";
import { exactPosterior, worstDeviation } from "./exact.js";
import { CLUSTERING, type Piece, PIECES, tinyState, TOPOLOGY, visitsOf, widened } from "./tiny.js";

type Move = (state: ChainState) => void;

/** In standard errors. A right move stays under it about 99 times in 100, whatever the seed. */
const LIMIT = 4.2;

const sweepRows: Move = (state) => slideWindow(state, state.rows.length, 0);

const ROW_MOVES: Record<string, Move> = {
  gibbs: sweepRows,
  blocked: (state) => {
    // In so few rows an anchor is rare, so it takes many turns to match one sweep of Gibbs.
    for (let turn = 0; turn < 6; turn++) {
      redrawRows(state, state.kinds[0]);
      blockedRows(state, state.kinds[0]);
    }
  },
  "split-merge": (state) => splitMergeRows(state, state.kinds[0], 3),
};

const COLUMN_MOVES: Record<string, Move> = {
  gibbs: (state) => gibbsColumns(state),
  blocked: blockedColumns,
  "split-merge": (state) => [0, 1].forEach(() => splitMergeColumns(state)),
};

function rowDeviation(pieces: Piece[], move: Move) {
  const exact = exactPosterior(
    4,
    pieces.map(({ evidence }) => evidence),
    TOPOLOGY,
    CLUSTERING,
    [pieces.map(() => 0)],
  );
  return worstDeviation(visitsOf(tinyState(pieces, 4), 4000, move), exact);
}

function columnDeviation(pieces: Piece[], move: Move) {
  const exact = exactPosterior(
    3,
    pieces.map(({ evidence }) => evidence),
    TOPOLOGY,
    CLUSTERING,
  );
  const both: Move = (state) => [move, sweepRows].forEach((each) => each(state));
  return worstDeviation(visitsOf(tinyState(pieces, 3), 1500, both), exact);
}

/** The move, made under a concentration that is wrong by this factor. */
function biased(move: Move, process: "groups" | "kinds", factor: number): Move {
  const set = (state: ChainState, by: number) => {
    if (process === "kinds") state.topology = { ...TOPOLOGY, alpha: TOPOLOGY.alpha * by };
    else state.kinds[0].clustering = { ...CLUSTERING, alpha: CLUSTERING.alpha * by };
  };
  return (state) => {
    set(state, factor);
    move(state);
    set(state, 1);
  };
}

/** The pieces under priors that are wrong by this factor, but held against their true evidence. */
function misspecified(pieces: Piece[], factor: number): Piece[] {
  return pieces.map((piece) => ({ ...piece, prior: (id) => widened(piece.prior(id), factor) }));
}

const MIXED = [PIECES.niw[0], PIECES.dd[1], PIECES.gp[2]];

describe.each(Object.entries(ROW_MOVES))("rows by %s, on 4 rows", (_name, move) => {
  it.each(Object.entries(PIECES))("visits the exact posterior of %s", (_model, pieces) => {
    expect(rowDeviation(pieces.slice(0, 2), move)).toBeLessThan(LIMIT);
  });

  it.each(Object.entries(PIECES))("fails that test under a wrong prior of %s", (_model, pieces) => {
    expect(rowDeviation(misspecified(pieces.slice(0, 2), 3), move)).toBeGreaterThan(LIMIT);
  });

  it("fails that test under a wrong prior on groups", () => {
    expect(rowDeviation(PIECES.bb.slice(0, 2), biased(move, "groups", 1.7))).toBeGreaterThan(LIMIT);
  });
});

describe.each(Object.entries(COLUMN_MOVES))("columns by %s, on 3 × 3", (name, move) => {
  // A block with a gap never leaves in a split, so that move alone cannot part two of them.
  const tables = Object.entries({ ...PIECES, mixed: MIXED }).map(([model, pieces]) =>
    name === "split-merge" && model === "niw"
      ? ([model, pieces.with(2, PIECES.nich[0])] as const)
      : ([model, pieces] as const),
  );

  it.each(tables)("visits the exact posterior of %s", (_model, pieces) => {
    expect(columnDeviation(pieces, move)).toBeLessThan(LIMIT);
  });

  it.each(tables)("fails that test under a wrong prior of %s", (_model, pieces) => {
    expect(columnDeviation(misspecified(pieces, 6), move)).toBeGreaterThan(LIMIT);
  });

  it("fails that test under a wrong prior on kinds", () => {
    expect(columnDeviation(PIECES.bb, biased(move, "kinds", 2))).toBeGreaterThan(LIMIT);
  });
});

it("stays exact when a column weighs only some of the kinds", () => {
  expect(columnDeviation(MIXED, (state) => gibbsColumns(state, unitsOf(state), 1))).toBeLessThan(
    LIMIT,
  );
});

describe("with the first two of three features tied", () => {
  const exact = exactPosterior(
    3,
    PIECES.dd.map(({ evidence }) => evidence),
    TOPOLOGY,
    CLUSTERING,
    [
      [0, 0, 0],
      [0, 0, 1],
    ],
  );
  const deviation = (move: Move) => {
    const state = tinyState(PIECES.dd, 3);
    state.bundles = Int32Array.of(0, 0, 2);
    const both: Move = () => [move, sweepRows].forEach((each) => each(state));
    return worstDeviation(visitsOf(state, 2500, both), exact);
  };

  it.each(Object.entries(COLUMN_MOVES))(
    "columns by %s visit the posterior given the tie",
    (_name, move) => {
      expect(deviation(move)).toBeLessThan(LIMIT);
      expect(deviation(biased(move, "kinds", 2))).toBeGreaterThan(LIMIT);
    },
  );
});
