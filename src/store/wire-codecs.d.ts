// Generated from proto/loom.proto by scripts/build/wire.js.
declare module "#wire" {
  import type { Writer } from "protobufjs/minimal.js";

  type Messages = import("./messages.js").Messages;

  /** They turn 64-bit integers into numbers, and fill and fold the `exact_` twins. */
  export const CODECS: {
    [Name in keyof Messages]: {
      encode(message: Messages[Name], writer?: Writer): Writer;
      decode(bytes: Uint8Array): Messages[Name];
    };
  };
}
