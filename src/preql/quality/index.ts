export { rules } from "./rules.js";
export { outliers } from "./outliers/outliers.js";
export { drift } from "./drift/drift.js";
export { check } from "../check/check.js";
export { repair } from "../check/repair.js";
export { audit } from "../audit/audit.js";
