import { instantiateKernels } from "./load.js";

/** See assembly/sampler. Arguments that name lists are addresses. */
export interface SamplerKernels {
  memory: WebAssembly.Memory;
  heapStart(): number;
  seed(high: number, low: number): void;
  setLanes(
    narrow: number,
    narrowCount: number,
    wide: number,
    wideCount: number,
    capacity: number,
  ): void;
  termBytes(): number;
  setTerm(
    terms: number,
    index: number,
    cells: number,
    prior: number,
    narrowLane: number,
    wideLane: number,
    size: number,
    gapless: boolean,
  ): number;
  setTare(term: number, code: number): void;
  setTerms(terms: number, scratch: number, ...countsByKernel: number[]): void;
  beginCollapsed(groupCount: number, alpha: number, discount: number, groupLimit: number): void;
  beginDrawn(groupCount: number): void;
  clear(groupLimit: number): void;
  countLevels(
    codes: number,
    rows: number,
    groups: number,
    count: number,
    groupCount: number,
    counts: number,
  ): void;
  countPairs(
    codes: number,
    parents: number,
    span: number,
    rows: number,
    groups: number,
    count: number,
    groupCount: number,
    counts: number,
  ): void;
  sumMoments(
    members: number,
    size: number,
    rows: number,
    groups: number,
    count: number,
    sums: number,
  ): void;
  score(row: number): void;
  scoreLane(): number;
  width(): number;
  gibbs(groups: number, rows: number, count: number): void;
  gibbsWithScore(groups: number, rows: number, count: number): number;
  slide(
    groups: number,
    total: number,
    tail: number,
    head: number,
    removals: number,
    additions: number,
  ): void;
  redraw(groups: number, rows: number, count: number): void;
  completeLatents(groups: number, rows: number, count: number): void;
  allocate(groups: number, rows: number, count: number, founders: number, follow: boolean): number;
}

export interface HostRandom {
  normal(): number;
  gamma(shape: number): number;
}

/** The sampler's kernels with their memory, handed out as from a stack. */
export class SamplerHeap {
  readonly kernels: SamplerKernels;
  i32!: Int32Array;
  u32!: Uint32Array;
  f32!: Float32Array;
  f64!: Float64Array;
  /** The first free address. Set it back to an earlier value to free what came after. */
  top: number;
  /** Called when the memory has grown, which empties every view made of it before. */
  onGrowth?: () => void;

  constructor(random: HostRandom) {
    const host = { normal: () => random.normal(), gamma: (shape: number) => random.gamma(shape) };
    this.kernels = instantiateKernels<SamplerKernels>("sampler", { host });
    this.top = this.kernels.heapStart();
    this.renewViews();
  }

  /** The address of `bytes` of uninitialised memory, at the start of a cache line. */
  allocate(bytes: number): number {
    const address = Math.ceil(this.top / 64) * 64;
    this.top = address + bytes;
    const lacking = this.top - this.i32.byteLength;
    if (lacking > 0) {
      this.kernels.memory.grow(Math.ceil(lacking / 65536) + 64);
      this.renewViews();
    }
    return address;
  }

  /** To be called after any kernel that adds rows, since those can grow the memory too. */
  renewViews(): void {
    const { buffer } = this.kernels.memory;
    if (buffer === this.i32?.buffer) return;
    this.i32 = new Int32Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.f64 = new Float64Array(buffer);
    this.onGrowth?.();
  }
}
