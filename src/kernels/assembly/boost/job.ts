// What the kernels work on. Every list is an address, and the host owns the memory.

/** A cell is four f32: the negative gradient in three directions, and then the curvature. */
export const CELL = 16;

export class Job {
  /** A multiple of 4. */
  static rowCount: i32 = 0;
  /** A byte for each row, input after input. Bin 0 holds the gaps. */
  static bins: usize = 0;
  /** By input: its number of bins, negative where they are unordered levels. */
  static binCounts: usize = 0;
  /** By row: the number, or the class. */
  static responses: usize = 0;
  static weights: usize = 0;
  /** Scores in a row: 1, or else the number of classes rounded up to a multiple of 4. */
  static width: i32 = 1;
  static cells: usize = 0;
  /** Of several classes: laid out as the scores are. */
  static probabilities: usize = 0;

  static leastCurvature: f32 = 1;
  static penalty: f32 = 1;
  static levelPenalty: f32 = 10;
  static randomCuts: bool = false;

  static state: u64 = 0;

  /** SplitMix64 (Steele, Lea and Flood, 2014). */
  @inline
  static random(): u64 {
    Job.state += 0x9e3779b97f4a7c15;
    let bits = (Job.state ^ (Job.state >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  @inline
  static column(input: i32): usize {
    return Job.bins + <usize>input * <usize>Job.rowCount;
  }

  @inline
  static binCount(input: i32): i32 {
    return load<i32>(Job.binCounts + (input << 2));
  }

  /** Padded to an even length, with at least three empty bins, so that four can be read at a time. */
  @inline
  static histogramBytes(input: i32): usize {
    return ((abs(Job.binCount(input)) + 4) & ~1) * CELL;
  }
}

export function setTable(
  rowCount: i32,
  bins: usize,
  binCounts: usize,
  responses: usize,
  weights: usize,
  width: i32,
  cells: usize,
  probabilities: usize,
): void {
  Job.rowCount = rowCount;
  Job.bins = bins;
  Job.binCounts = binCounts;
  Job.responses = responses;
  Job.weights = weights;
  Job.width = width;
  Job.cells = cells;
  Job.probabilities = probabilities;
}

export function setGrowth(
  leastCurvature: f32,
  penalty: f32,
  levelPenalty: f32,
  randomCuts: bool,
  seed: u32,
): void {
  Job.leastCurvature = leastCurvature;
  Job.penalty = penalty;
  Job.levelPenalty = levelPenalty;
  Job.randomCuts = randomCuts;
  Job.state = <u64>seed;
}

export function heapStart(): usize {
  return __heap_base;
}
