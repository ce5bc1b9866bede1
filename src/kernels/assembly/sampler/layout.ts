// Where each number lies in the kernels' memory. This file is both AssemblyScript and TypeScript:
// the kernels read by it, and the feature models write by it. The last member of each list counts it.

/** The order of a kind's terms. */
export enum Kernel {
  Discrete,
  Real,
  Count,
  Block,
  Kernels,
}

export enum KindNarrow {
  Size,
  LogWeight,
  Base,
  Score,
  Lanes,
}
export enum KindWide {
  BaseSum,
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

export const BLOCK_MEMO_LENGTH = 512;
export const MAX_BLOCK_SIZE = 32;
