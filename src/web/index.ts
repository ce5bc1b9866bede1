// The public API in a browser: the part of src/index.ts that needs no store.
export { fit, guessSchema } from "./fit.js";
export { load, LoomError } from "./load.js";
