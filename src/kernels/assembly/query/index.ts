// Documented where they are typed, in src/kernels/query.ts.
export { addBlock } from "./block";
export { drawIndices, drawLevels, drawStudents } from "./draw";
export { sumStudents } from "./mixture";
export {
  addStudents,
  addVectors,
  dotRows,
  exponentiate,
  repeatVector,
  subtractFrom,
} from "./scores";
export { unwarpColumn } from "./unwarp";
export { eachWarpedStudent, sumWarpedStudents, warpColumn } from "./warp";
