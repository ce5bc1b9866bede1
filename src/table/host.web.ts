// host.ts, for a browser.
import { LoomError } from "../common/errors.js";
import { Thread } from "../common/thread.js";
import { quote } from "../common/wording.js";
import type * as node from "./host.js";
import type { DecodeReply, DecodeRequest } from "./read/binary.js";
import { checkExpansion, chunksOf, damagedGzip, type TextDecoding } from "./read/bytes.js";

/** The upper half of the one code page that is guessed, and that browsers lack. */
const CP850 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0";

function refusePath(path: string): never {
  throw new LoomError(
    `A browser has no paths, so it cannot read ${quote(path.slice(0, 80))}. Give a table as a ` +
      "File, a Blob or an array of rows, and a schema or a config as an object.",
  );
}

export const findSources: typeof node.findSources = refusePath;
export const readTextFile: typeof node.readTextFile = refusePath;
export const noteInput: typeof node.noteInput = () => undefined;
export const explainFileError: typeof node.explainFileError = (error) => error;

export const isAscii = (bytes: Uint8Array): boolean => bytes.every((byte) => byte < 0x80);

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function decodingOf(encoding: string): TextDecoding | undefined {
  if (/^(?:cp|ibm)-?850$/i.test(encoding)) {
    const character = (byte: number): string => CP850[byte - 0x80] ?? String.fromCharCode(byte);
    return { write: (bytes) => Array.from(bytes, character).join(""), end: () => "" };
  }
  try {
    const decoder = new TextDecoder(encoding);
    return {
      write: (bytes) => decoder.decode(bytes, { stream: true }),
      end: () => decoder.decode(),
    };
  } catch {
    return undefined;
  }
}

export const loadCharsets: typeof node.loadCharsets = async () => decodingOf;

/** The browser's own inflater checks the checksum and the length, and refuses a second member. */
export const gunzip: typeof node.gunzip = async function* (chunks, source) {
  const input = chunks[Symbol.asyncIterator]();
  let [packed, unpacked] = [0, 0];
  const reader = new ReadableStream<BufferSource>({
    async pull(controller) {
      const { done, value } = await input.next();
      if (done) return controller.close();
      packed += value.length;
      controller.enqueue(value as BufferSource);
    },
  })
    .pipeThrough(new DecompressionStream("gzip"))
    .getReader();
  try {
    for (let step; !(step = await reader.read()).done;) {
      checkExpansion(source, packed, (unpacked += step.value.length));
      yield* chunksOf(step.value);
    }
  } catch (error) {
    if (error instanceof LoomError) throw error;
    throw damagedGzip(source, "it is cut short or altered, or is several files joined");
  } finally {
    await reader.cancel().catch(() => undefined);
  }
};

export const startDecoder: typeof node.startDecoder = (input) => {
  const thread = new Thread<DecodeRequest, DecodeReply>("decode");
  return {
    size: input.length,
    ask: (request) => thread.run(request),
    kill: () => void thread.close(),
    release: () => void thread.close(),
  };
};
