export { heapStart, setGrowth, setTable } from "./job";
export { logisticLoss, softmaxLoss, squaredLoss } from "./losses";
export { applyTree, growTree, setScratch } from "./tree";
