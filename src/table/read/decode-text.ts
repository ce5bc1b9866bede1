import { joinBytes } from "../../common/bytes.js";
import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { isAscii, isUtf8, loadCharsets } from "../host.js";
import { bytesOfLatin1, type Chunks, decodeWhole, latin1Of } from "./bytes.js";
import type { FileReading } from "./reader.js";

const UTF8 = new TextDecoder("utf-8", { ignoreBOM: true });

const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|([\x80-\xff])/g;

/** UTF-16 or UTF-32, from a byte-order mark or from the zero bytes between ASCII letters. */
export function wideEncoding(start: Uint8Array): string | undefined {
  const hex = Array.from(start.subarray(0, 8), (byte) => byte.toString(16).padStart(2, "0")).join(
    "",
  );
  if (hex.startsWith("fffe0000")) return "utf-32le";
  if (hex.startsWith("0000feff")) return "utf-32be";
  if (/^(?:fffe|(?:(?!00)..00){4})/.test(hex)) return "utf-16le";
  return /^(?:feff|(?:00(?!00)..){4})/.test(hex) ? "utf-16be" : undefined;
}

/** Decodes pieces that end between characters, and settles on a code page when UTF-8 fails. */
class NarrowDecoder {
  private codePage: string | undefined;
  private sawUtf8 = false;

  constructor(private readonly reading: FileReading) {}

  async decode(bytes: Uint8Array): Promise<string> {
    if (isAscii(bytes)) return UTF8.decode(bytes);
    if (!this.codePage && isUtf8(bytes)) {
      this.sawUtf8 = true;
      return UTF8.decode(bytes);
    }
    const charsets = await loadCharsets();
    if (this.codePage) return decodeWhole(charsets, bytes, this.codePage);
    const raw = latin1Of(bytes);
    const sequences = [...raw.slice(0, 2 ** 18).matchAll(UTF8_SEQUENCE)];
    const strays = sequences.filter(([, stray]) => stray).length;
    if (this.sawUtf8 || 2 * strays <= sequences.length) {
      this.reading.note(
        "bytes that are not UTF-8, unlike the rest, are read as windows-1252. If the whole file has another encoding, name it with --encoding.",
      );
      return raw.replace(UTF8_SEQUENCE, (sequence, stray) =>
        decodeWhole(charsets, bytesOfLatin1(sequence), stray ? "windows-1252" : "utf8"),
      );
    }
    this.codePage = (await import("./code-page.js")).guessCodePage(bytes, charsets);
    const text = decodeWhole(charsets, bytes, this.codePage);
    const [example] = /\p{L}{0,20}\P{ASCII}\p{L}{0,20}/u.exec(text) ?? [""];
    this.reading.note(
      `not UTF-8, so read as ${this.codePage}, which gives ${quote(example)}. ` +
        "If that looks wrong, name the right one with --encoding.",
    );
    return text;
  }
}

async function* decodeNarrow(chunks: Chunks, reading: FileReading): AsyncIterable<string> {
  const decoder = new NarrowDecoder(reading);
  let rest: Uint8Array = new Uint8Array(0);
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? joinBytes([rest, chunk]) : chunk;
    // No encoding uses a byte below "0" within a character.
    let end = isAscii(bytes) ? bytes.length : bytes.findLastIndex((byte) => byte < 0x30) + 1;
    if (end === 0 && bytes.length > 2 ** 20) end = bytes.findLastIndex((byte) => byte >> 6 !== 2);
    if (end <= 0 && bytes.length > 2 ** 20) end = bytes.length;
    rest = bytes.subarray(Math.max(end, 0));
    if (end > 0) yield await decoder.decode(bytes.subarray(0, end));
  }
  yield await decoder.decode(rest);
}

async function* decodeAs(chunks: Chunks, encoding: string): AsyncIterable<string> {
  const decoder = (await loadCharsets())(encoding);
  if (!decoder) {
    throw new LoomError(
      `${quote(encoding)} is not a known encoding. Usual ones are utf-8, utf-16, windows-1252, ` +
        "windows-1250, windows-1251, macintosh, shift_jis, gbk, big5 and euc-kr.",
    );
  }
  for await (const chunk of chunks) yield decoder.write(chunk);
  yield decoder.end() ?? "";
}

/**
 * Text in pieces that end with a line, without byte-order marks or the NULs that pad fixed-width
 * exports. A line longer than `longestLine` comes in several pieces, for the caller to judge.
 */
export async function* decodeLines(
  chunks: Chunks,
  encoding: string | undefined,
  reading: FileReading,
  longestLine: number,
): AsyncIterable<string> {
  // eslint-disable-next-line no-control-regex
  const clean = (text: string): string => text.replace(/[\0\ufeff]|\x1a$/g, "").normalize();
  let rest = "";
  for await (const text of encoding ? decodeAs(chunks, encoding) : decodeNarrow(chunks, reading)) {
    if (encoding && text.includes("\ufffd")) {
      reading.note(`some bytes are not valid ${encoding}, and are read as "\ufffd".`);
    }
    // A final carriage return may be the first half of a line end, so it waits for what follows.
    const end = Math.max(text.lastIndexOf("\n"), text.slice(0, -1).lastIndexOf("\r")) + 1;
    if (end > 0 || rest.length > longestLine) {
      yield clean(rest + text.slice(0, end));
      rest = "";
    }
    rest += text.slice(end);
  }
  if (rest !== "") yield clean(rest);
}
