// Documented where they are typed, in src/kernels/query.ts.
export { addBlock } from "./block";
export { sumStudents } from "./mixture";
export {
  addStudents,
  addVectors,
  dotRows,
  exponentiate,
  repeatVector,
  subtractFrom,
} from "./scores";
export { eachWarpedStudent, sumWarpedStudents, warpColumn } from "./warp";
