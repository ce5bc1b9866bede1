/**
 * The numbers that steer a fit and were chosen rather than derived. "Worth" is the held-out log
 * probability, in nats a row, that is lost without an entry: the median over eight ordinary tables,
 * and then where it matters most. `bench/ablation.ts` measures it, as docs/inference.md describes.
 * A heuristic's thresholds are measured only as a whole, and the other entries bound a cost.
 * The sizes of buffers and the guards against overflow stay beside their code.
 *
 * Read an entry where it is used, not into a constant, so that the ablation can replace it.
 */
export const TUNING = {
  /** The default budget, in the units of cost.ts. */
  effort: {
    samples: 8,
    /** Halving it loses 0.10. */
    workPerCell: 6.5e4,
    /** Up to each number of cells, the work grows as this power of them: rows add less and less. */
    growth: [
      { cells: 4e4, power: 1 },
      { cells: 2e6, power: 0.66 },
      { cells: Infinity, power: 0.4 },
    ],
    /** Starting the workers takes about as long as this, which a small table would feel. */
    startUp: 3e8,
    least: 2.5e8,
    /** For each sample: enough for a few sweeps, however large the table. */
    leastPerCell: 150,
    /** About what a unit takes on one core. It only plans a budget that is given in seconds. */
    secondsPerWork: 1.2e-9,
  },

  /** Weights are all scaled down to sum to at most this many copies a row, within these limits. */
  weights: { perRow: 100, least: 50_000, most: 2_000_000 },

  annealing: {
    /** The share of the budget by which every row is assigned. Worth 0; 2.0 on wdbc with a short budget. */
    share: 0.75,
    firstRows: 4,
    /** The most that the window grows by in a round, so that priors and kinds keep up; and once the budget is gone. */
    growth: 0.3,
    growthOverBudget: 0.5,
    /** A window this small gets every transition even when the budget is gone. Worth 0.11 with a tiny one. */
    smallWindow: { leastRows: 200, mostRows: 1200, cells: 1e5, workPerCell: 800 },
    /** The searches run once the window has these rows, or this share of them, and until this progress. */
    searching: { rows: 500, share: 0.3, until: 0.8 },
  },

  /** The default agenda: each transition's work as a share of collapsed Gibbs's, and its most turns in a round. */
  agenda: {
    /** Worth 0; 1.1 on concrete. */
    rowSplitMerge: { share: 0.1, turns: 8 },
    /** Worth 0.18; 2.0 on concrete. */
    hyperparameters: { share: 0.3, turns: 2 },
    /** Worth 0; 0.3 on shoppers. */
    columnGibbs: { share: 0.3, turns: 1 },
    /** Worth 0; but of 96 planted kinds it finds 85, against 66 without. */
    columnSplitMerge: { share: 0.1, turns: 64 },
    /** Worth 0.73; 1.2 on shoppers. `lastRowShare` buys a turn on all the rows: 0.7 on wdbc. */
    blocksAndWarps: { share: 0.15, turns: 2, lastRowShare: 0.4 },
    /** It takes white wine's worst column from 0.035 off to 0.009. */
    calibration: { share: 0.05, turns: 2 },
    /** With the first trees, worth 0.4 on plants and 5 on dna. */
    trees: { share: 0.15, turns: 1, lastRowShare: 0.3 },
    /** Worth 0.09; 0.7 on dna. */
    kindMerge: { share: 0.15, turns: 8 },
    /** Without it a third of the penguins' samples never part the sexes, which loses 0.1. */
    refinement: { share: 0.1, turns: 4 },
  },

  /** These leave each move exact whatever their values. */
  moves: {
    /** The shares of rows and of components that anchor their groups and kinds in a blocked move. */
    rowAnchors: 1 / 8,
    columnAnchors: 1 / 3,
    rowSplitMergeAttempts: 8,
    /** A component weighs no more kinds than this, which keeps wide tables linear. */
    candidateKinds: 24,
    /** And this many drawn from the prior, which seldom suit many rows. */
    emptyKinds: (rows: number): number => (rows <= 400 ? 8 : rows <= 4000 ? 4 : 2),
    /** A split or merge of kinds draws its second component from among this many. */
    splitMergePartners: 48,
    /** With fewer rows a member than this in the window, a block keeps the prior that it started with. */
    rowsPerMember: 3,
  },

  start: {
    /**
     * The samples take these in turn. `links` and `ties` are the nats a row that a pair must share to
     * start in one tree, and to stay in one kind. Worth 0; guessed kinds 10 on dna, first blocks 5.3 on wdbc with a short budget.
     */
    initialisations: [
      { guessesKinds: true, formsBlocks: false, links: Infinity, ties: 0.02 },
      { guessesKinds: false, formsBlocks: true, links: 0, ties: 0.04 },
      { guessesKinds: true, formsBlocks: true, links: Infinity, ties: 0.02 },
      { guessesKinds: false, formsBlocks: false, links: 0.01, ties: 0.04 },
    ],
    /** One kind of more components than this is too slow to break up, so the kinds are always guessed. */
    mostForOneKind: 100,
    /** Pairwise dependence is judged on this many rows. */
    dependenceRows: 1024,
    /** Guessed kinds are held until the window has this share of those rows. Worth 0; 6.9 on dna. */
    heldShare: 0.5,
    /** The dependence that is clear before any groups are known, in nats a row and in all. */
    clear: { perRow: 0.03, total: 25 },
    mostLeaders: 128,
    /** Nats that a tied pair must share in all, and more on a wide table. */
    tieNats: 8,
    /** That of the first trees: loose enough for groups to form. */
    treeConcentration: 4,
    /**
     * Label propagation among the rest: the neighbours on either side, the z scores from which a
     * link attracts and at which it saturates, and the sum a member that a community needs.
     * Worth 0; 3.7 on a survey of 144 items.
     */
    communities: { reach: 100, least: 0.4, most: 10, cohesion: 12, passes: 6 },
    /** The search for first blocks, with all rows in one group. */
    firstBlocks: { rows: 1000, sweeps: 3 },
    /** Rounds in which a feature that an edit adds finds its kind and prior. */
    settlingRounds: 12,
    /** The share of a default budget that a sample gets when an edit outdates it. */
    shareAfterEdit: 1 / 4,
  },

  blocks: {
    /** Blocks and warps are judged on this many rows at the most, and at the least. */
    mostRows: 4000,
    fewestRows: 12,
    /** Nats that any change must gain, and that each fitted slope must earn. */
    leastGain: 1,
    slopePenalty: 1.5,
    /** A real's candidates: those that correlate most with it on these rows, among its neighbours on either side. */
    partners: { count: 6, rows: 192, reach: 64 },
    /** Whether whole blocks may merge. Worth 0; 4.9 on wdbc. */
    merges: true,
  },

  warps: {
    fewestRows: 20,
    /** The distance between a spline's knots, on the warped scale. */
    knotSpacing: { asinh: 0.5, equalised: 0.4 },
    /** A warp that sends a value this far has made no room for it, and is fitted afresh. */
    outdatedBeyond: 1e3,
    /** Random asinh warps that a real tries in a sweep. Worth 0; 1.3 on wdbc. */
    proposals: 3,
    /**
     * Once the window has this share of the rows, a warp is bent at this many quantiles if some
     * interval's share is off by `leastGap`, and by `noises` / √cells. A bend may cost `mostLoss` nats a row.
     */
    calibration: { from: 0.85, bins: 20, leastGap: 0.015, noises: 1.2, mostLoss: 0.1 },
    /**
     * Histogram equalisation: the rows that it takes and needs, its most share of the budget, the
     * nats that each bin must earn, and the nats a row that it must gain. Worth 0.38; 1.6 on shoppers.
     */
    equalising: { mostRows: 20_000, fewestRows: 100, share: 0.05, binPenalty: 5, leastGain: 0.03 },
    /**
     * Values beyond a gap of this many times the bulk's range are outlying, if they have no more than
     * these distinct values at that resolution, or if the gap is vast. Counting all as outlying loses 0.4 on adult.
     */
    outlying: { gap: 20, distinct: 8, vastGap: 1e4 },
  },

  trees: {
    /** A smaller table gets no links: they take the place of groups, and at 80 rows they lose 0.2. */
    fewestRows: 200,
    /** Nats that a new link or another form must gain. */
    leastGain: 3,
    /** The most pairs of states that a link may have. */
    mostCells: 2048,
    /** A parent's gaps leave its children's cells out of the statistics, so it may have only these. */
    mostGaps: 0.02,
    /**
     * A member is fitted afresh when a parent or flags have this share of gaps, or when a bin holds
     * `growth` times its share of the cells, and this share and number of them besides.
     */
    outdated: { gaps: 0.04, growth: 2, leastShare: 0.01, leastCells: 3 },
    /** The most booleans in one variable, and the rows in which chance would have had two of them true. */
    dummies: { most: 4, leastExpected: 10 },
    /** A feature's candidates: those that depend on it most, among its neighbours on either side. */
    partners: { count: 6, reach: (features: number): number => (features <= 400 ? 200 : 32) },
  },

  bins: {
    /** The rows that bins are cut on, at the most and at the least. */
    rows: 20_000,
    fewestRows: 12,
    /** A heap has these cells and this share of them. Among more than `most`, it is this many times a neighbour. */
    heaps: { most: 24, leastCells: 3, leastShare: 0.02, prominence: 4 },
    /** A hole is this many times as wide as the stretch of so many values on either side. */
    holes: { neighbours: 6, width: 2 },
    /** The bins of a column without heaps, for the root of its cells. */
    between: { perRoot: 0.25, fewest: 4, most: 16 },
    /** A real starts in bins if heaps hold this share of its cells. */
    heapedToStart: 0.9,
    /**
     * An amount correlates this much with another real, which accounts for this share of their information.
     * It is binned only by samples that start without blocks, and only if heaps hold this share of it.
     */
    amounts: { correlation: 0.3, linearShare: 0.25, leastHeaped: 0.1 },
    /** What a block gains counts this many more times against bins. */
    blockBonus: 1,
    /** Nats that each bin must earn. */
    penalty: 3,
    /** Moves of a Poisson's prior before it is compared with bins. */
    poissonSteps: 8,
  },

  refinement: {
    /** The most parts that a group is split into. */
    parts: 6,
    /** A feature must share these nats with a real, and the groups must leave this share of its entropy. */
    leastNats: 10,
    leastUnexplained: 0.5,
    /** Moves of its prior, so that the new groups stay pure. */
    priorSteps: 6,
  },

  kindMerge: {
    /** A kind seeks its partner among this many, by their groups in these rows and by pairs of features. It must share these nats. */
    partner: { kinds: 64, rows: 2000, pairs: 3, leastNats: 5 },
    /** A cell of the product partition starts a group if it has these rows; so many for each group of the finer one. */
    cells: { leastRows: 3, perGroup: 4 },
    /** Leave-one-out scores would be cheaper, but they flatter small groups that were drawn with the row in them. */
    heldOutShare: 1 / 3,
    fewestRows: 20,
    /** Nats by which the merged kind must win. */
    leastGain: 3,
    /** Sweeps for groups to settle, and how often that may be repeated. */
    sweeps: 2,
    mostStages: 4,
    /** A trial takes about this many sweeps, and may cost this share of the work so far, and this more. */
    cost: { sweeps: 8, share: 0.25, work: 1e7 },
  },
};
