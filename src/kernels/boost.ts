import { instantiateKernels } from "./load.js";

/** See assembly/boost. Arguments that name lists are addresses. */
interface BoostKernels {
  memory: WebAssembly.Memory;
  heapStart(): number;
  setTable(
    rowCount: number,
    bins: number,
    binCounts: number,
    responses: number,
    weights: number,
    width: number,
    cells: number,
    probabilities: number,
  ): void;
  setGrowth(
    leastCurvature: number,
    penalty: number,
    levelPenalty: number,
    randomCuts: boolean,
    seed: number,
  ): void;
  setScratch(lists: number, histograms: number): void;
  squaredLoss(scores: number, from: number, to: number): number;
  logisticLoss(scores: number, from: number, to: number): number;
  softmaxLoss(scores: number, from: number, to: number, directions: number): number;
  growTree(
    inputs: number,
    inputCount: number,
    from: number,
    to: number,
    share: number,
    leafLimit: number,
    splits: number,
    sets: number,
    gains: number,
  ): number;
  applyTree(scores: number, leafCount: number, rate: number, values: number): void;
}

type ListType = Uint8ArrayConstructor | Int32ArrayConstructor | Float32ArrayConstructor;

/** For each named list, its type and length. */
type ListLayout<Lists> = Record<keyof Lists, readonly [ListType, length: number]>;

export interface BoostMemory<Lists> {
  kernels: BoostKernels;
  lists: Lists;
}

let shared: BoostKernels | undefined;

/**
 * The boosting kernels, with lists of zeros in their memory; a list's address is its `byteOffset`.
 * All callers share that memory, so the lists last until the next call.
 */
export function boostKernelsWith<Lists>(layout: ListLayout<Lists>): BoostMemory<Lists> {
  const kernels = (shared ??= instantiateKernels<BoostKernels>("boost"));
  let top = kernels.heapStart();
  const places = Object.entries<ListLayout<Lists>[keyof Lists]>(layout).map(
    ([name, [List, length]]) => {
      const address = Math.ceil(top / 64) * 64;
      top = address + length * List.BYTES_PER_ELEMENT;
      return { name, List, address, length };
    },
  );
  const lacking = top - kernels.memory.buffer.byteLength;
  if (lacking > 0) kernels.memory.grow(Math.ceil(lacking / 65536));
  const { buffer } = kernels.memory;
  new Uint8Array(buffer).fill(0, kernels.heapStart(), top);
  const lists = places.map(({ name, List, address, length }) => [
    name,
    new (List as Uint8ArrayConstructor)(buffer, address, length),
  ]);
  return { kernels, lists: Object.fromEntries(lists) as Lists };
}
