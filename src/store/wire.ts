import { FormatError } from "./format-error.js";
import { CODECS, type MessageName, type Messages } from "./messages.js";

export function encodeMessage<Name extends MessageName>(
  name: Name,
  message: Messages[Name],
): Uint8Array {
  return CODECS[name].encode(message).finish();
}

/** Throws a FormatError when the bytes are no such message, or a required field is missing. */
export function decodeMessage<Name extends MessageName>(
  name: Name,
  bytes: Uint8Array,
): Messages[Name] {
  try {
    return CODECS[name].decode(bytes);
  } catch (error) {
    throw new FormatError(`a ${name} message is malformed (${(error as Error).message})`);
  }
}
