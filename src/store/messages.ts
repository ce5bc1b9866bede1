// The messages of proto/loom.proto as plain data, which scripts/build/wire.js generates.
export type * from "#wire";
export { CODECS, Sparsity, TAGS } from "#wire";

/** The messages that fill a file or a stream. */
export const MESSAGE_NAMES = [
  "ProductValue",
  "Row",
  "Assignment",
  "CrossCat",
  "Group",
  "Config",
  "Checkpoint",
  "LogMessage",
  "Request",
  "Response",
] as const;
export type MessageName = (typeof MESSAGE_NAMES)[number];
