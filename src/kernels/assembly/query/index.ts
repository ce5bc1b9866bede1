// Documented where they are typed, in src/kernels/query.ts.
export { addBlock, findPatterns } from "./block";
export { drawIndices, drawLevels, drawStudents } from "./draw";
export { factorBlock, invertBlock } from "./factor";
export { addMemberPair } from "./member-pair";
export { sumStudents } from "./mixture";
export { addProducts, multiplyByOverlaps, spreadShares, tallyRatios } from "./overlap";
export { addStudents, addVector, exponentiate, repeatVector, subtractFrom } from "./scores";
export { warpColumn, warpValue } from "./warp";
export { disagreement, disagreementSlots } from "./disagreement";
