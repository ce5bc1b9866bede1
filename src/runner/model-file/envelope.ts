// A model file's header, and the compression of its content. See docs/model-file.md.
import { deflateSync, Inflate } from "fflate";
import { joinBytes } from "../../common/bytes.js";
import { LoomError } from "../../common/errors.js";
import { packedTextLength } from "../../common/packed.js";
import { FormatError } from "../../store/format-error.js";

/** As in PNG, a transfer that takes the file for text spoils these first. */
const SIGNATURE = Uint8Array.of(0x89, 0x4c, 0x4f, 0x4f, 0x4d, 0x0d, 0x0a, 0x1a);
export const MODEL_FILE_VERSION = 1;
/** Where the header's uint32s stand. The checksum is of all that follows it. */
const AT = { checksum: 8, version: 12, length: 16, content: 20 };

const MiB = 2 ** 20;

/** Far above real use. They bound the time and memory that any file can ask for. */
export const MODEL_FILE_LIMITS = {
  /** Bytes of content, unpacked. */
  content: 1024 * MiB,
  /** Past `freeBytes`, the content is at most this many times the size of the file. */
  expansion: 100,
  freeBytes: 8 * MiB,
  /** Bytes in any one JSON text. */
  text: 32 * MiB,
  /** Statistics in all the groups of all the samples. */
  statistics: 2 ** 28,
} as const;

/** Deflate expands at most 1032 times, so a piece overshoots the stated length by little. */
const INFLATED_AT_ONCE = 2 ** 13;

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

/** As gzip and PNG have it. A browser has no synchronous one. */
export function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[at]) & 0xff];
  return ~crc >>> 0;
}

export const isModelFile = (start: Uint8Array): boolean =>
  SIGNATURE.every((byte, at) => start[at] === byte);

const mayExpand = (packed: number, unpacked: number): boolean =>
  unpacked <= Math.max(MODEL_FILE_LIMITS.freeBytes, MODEL_FILE_LIMITS.expansion * packed);

export function checkContentLength(bytes: number): void {
  if (bytes <= MODEL_FILE_LIMITS.content) return;
  throw new LoomError(
    `A model file holds at most ${MODEL_FILE_LIMITS.content / MiB} MiB. Leave out the rows, or ` +
      "hand over the dataset's folder, which `loom copy` writes.",
  );
}

export function checkTextLength(bytes: number): void {
  if (bytes > MODEL_FILE_LIMITS.text)
    throw new FormatError(
      `it has more than ${MODEL_FILE_LIMITS.text / MiB} MiB of text in one piece`,
    );
}

export function seal(content: Uint8Array): Uint8Array<ArrayBuffer> {
  checkContentLength(content.length);
  const smallest = deflateSync(content);
  const deflated = mayExpand(smallest.length, content.length)
    ? smallest
    : deflateSync(content, { level: 0 });
  const file = joinBytes([SIGNATURE, new Uint8Array(AT.content - SIGNATURE.length), deflated]);
  const header = new DataView(file.buffer);
  header.setUint32(AT.version, MODEL_FILE_VERSION, true);
  header.setUint32(AT.length, content.length, true);
  header.setUint32(AT.checksum, crc32(file.subarray(AT.version)), true);
  return file;
}

function inflate(deflated: Uint8Array, length: number): Uint8Array {
  const content = new Uint8Array(length);
  let filled = 0;
  const inflater = new Inflate((piece) => {
    if (filled + piece.length > length) throw new FormatError("it is longer than it says");
    content.set(piece, filled);
    filled += piece.length;
  });
  for (let at = 0; at < deflated.length && filled < length; at += INFLATED_AT_ONCE) {
    const end = at + INFLATED_AT_ONCE;
    inflater.push(deflated.subarray(at, end), end >= deflated.length);
  }
  if (filled < length) throw new FormatError("it is shorter than it says");
  return content;
}

/** The content. Throws a FormatError where it is damaged. */
export function unseal(file: Uint8Array, source: string): Uint8Array {
  if (file.length === 0) throw new FormatError("it is empty");
  if (!isModelFile(file)) {
    throw new LoomError(
      `${source} is not a model file. \`loom export\` and \`model.export()\` write one.`,
    );
  }
  const header = new DataView(file.buffer, file.byteOffset, file.length);
  const field = (at: number): number => header.getUint32(at, true);
  if (file.length < AT.content || field(AT.checksum) !== crc32(file.subarray(AT.version)))
    throw new FormatError("its checksum is wrong, so it is cut short or altered");
  if (field(AT.version) !== MODEL_FILE_VERSION) {
    throw new LoomError(
      `${source} is a model file of format ${field(AT.version)}, and this loom reads format ${MODEL_FILE_VERSION}. Upgrade loom.`,
    );
  }
  const length = field(AT.length);
  if (length > MODEL_FILE_LIMITS.content || !mayExpand(file.length, length))
    throw new FormatError(`it would unpack to ${length} bytes, which is beyond the limit`);
  const content = inflate(file.subarray(AT.content), length);
  checkTextLength(packedTextLength(content));
  return content;
}
