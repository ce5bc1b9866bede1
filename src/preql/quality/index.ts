export { rules } from "./rules.js";
export { outliers } from "./outliers/outliers.js";
