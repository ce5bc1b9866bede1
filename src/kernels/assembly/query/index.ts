// Documented where they are typed, in src/kernels/query.ts.
export { addBlock, findPatterns } from "./block";
export { drawIndices, drawLevels, drawStudents } from "./draw";
export { factorBlock, invertBlock } from "./factor";
export { sumStudents } from "./mixture";
export {
  addStudents,
  addTabulated,
  addVector,
  dotRows,
  exponentiate,
  repeatVector,
  subtractFrom,
} from "./scores";
export { unwarpColumn } from "./unwarp";
export { eachWarpedStudent, sumWarpedStudents, warpColumn } from "./warp";
