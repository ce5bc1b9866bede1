// Where each number lies in the kernels' memory. This file is both AssemblyScript and TypeScript:
// the kernels read by it, and the feature models write by it. The last member of each list counts it.

/** The order of a kind's terms. */
export enum Kernel {
  Discrete,
  Real,
  Count,
  Block,
  Tree,
  Kernels,
}

export enum KindNarrow {
  Size,
  LogWeight,
  Base,
  TreeBase,
  Score,
  Lanes,
}
export enum KindWide {
  BaseSum,
  TreeSum,
  Lanes,
}

/** Narrow, for each code from −1 up: log(alpha + count), and the count. */
export enum LevelLane {
  Log,
  Count,
  Lanes,
}

/** Scale is nu × sigmasq, of the prior or of a group's posterior. */
export enum RealPriorField {
  Mu,
  Kappa,
  Scale,
  Nu,
  Fields,
}
export enum RealWide {
  Count,
  Mean,
  Scale,
  Lanes,
}
export enum RealNarrow {
  Mean,
  Tightness,
  Constant,
  Power,
  Lanes,
}

export enum CountPriorField {
  Alpha,
  InvBeta,
  Fields,
}
export enum CountWide {
  Count,
  Sum,
  Slope,
  Constant,
  LogGammaShape,
  Lanes,
}

/** From LogDeterminant on, the wide lanes of an empty group. A memo of log Γ((nu + k) / 2) follows. */
export enum BlockPriorField {
  Kappa,
  Nu,
  LogDeterminant,
  Means,
}

export enum BlockWide {
  Count,
  /** kappa / (kappa + 1) of the posterior, and the log of that over π. */
  Shrinkage,
  LogShrinkage,
  /** The log density's constant and power for a row without gaps. */
  Constant,
  Power,
  /** Of the row being scored: the same two for its observed members, and its squared distance. */
  RowConstant,
  RowPower,
  Distance,
  LogDeterminant,
  /** One for each member, and then the precision's lower triangle, row by row. */
  Means,
}

/** Of one choice of a tree's member, in 4 bytes each. Its pair is parent's state × Span + state. */
export enum ChoiceField {
  /** Addresses of the member's states and of its parent's, which is 0 for a root. */
  States,
  Parents,
  Span,
  /** The pair shifted right gives the cell and the context. Below 0, the context is the parent's state. */
  CellShift,
  ContextShift,
  /** Counted from the term's first lane. */
  CellLane,
  ContextLane,
  Contexts,
  /** −1 where there is none. */
  TareCell,
  TareContext,
  /** Addresses of lists by cell and by context. */
  Alphas,
  Concentrations,
  Fields,
}

export const BLOCK_MEMO_LENGTH = 512;
export const MAX_BLOCK_SIZE = 32;
export const MAX_TREE_SIZE = 64;
