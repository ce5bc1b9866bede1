import { LoomError } from "../../common/errors.js";
import { startDecoder } from "../host.js";
import { pickReadOptions } from "../read-options.js";
import type { BinaryFormat } from "./format.js";
import type { FileReading, OpenOptions, Piece } from "./reader.js";

const NAMES = { parquet: "Parquet", arrow: "Arrow", xlsx: "xlsx" };

export interface DecodeJob {
  readonly format: BinaryFormat;
  /** The file's bytes or, for Parquet, its path. */
  readonly input: string | Uint8Array;
  readonly source: string;
  readonly options: OpenOptions;
}

export type DecodeRequest = DecodeJob | "next";

/** Without a piece, a refusal or damage, the file has ended. */
export interface DecodeReply {
  readonly piece?: Piece;
  readonly notes?: string[];
  readonly refusal?: string;
  readonly damage?: string;
}

/** Runs typed/decode.ts somewhere that can be ended: a process, or a browser's worker. */
export interface BinaryDecoder {
  /** Of the file. */
  readonly size: number;
  ask(request: DecodeRequest): Promise<DecodeReply>;
  kill(): void;
  release(): void;
}

function askPatiently(decoder: BinaryDecoder, request: DecodeRequest): Promise<DecodeReply> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => {
      resolve({ damage: "decoding it does not end" });
      decoder.kill();
    };
    const timer = setTimeout(giveUp, Math.min(30_000 + decoder.size / 100, 2 ** 30));
    decoder
      .ask(request)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** The libraries trust the lengths that a file states, so one wrong byte can make them loop. */
export async function* readBinary(
  format: BinaryFormat,
  input: string | Uint8Array,
  { source, options, note }: FileReading,
): AsyncIterable<Piece> {
  const decoder = startDecoder(input);
  // Callers may pass wider options, with callbacks that cannot be sent.
  const sent = { ...pickReadOptions(options), expectedColumns: options.expectedColumns };
  let request: DecodeRequest = { format, input, source, options: sent };
  try {
    for (; ; request = "next") {
      const { piece, notes = [], refusal, damage } = await askPatiently(decoder, request);
      notes.forEach(note);
      if (refusal !== undefined) throw new LoomError(refusal);
      if (damage !== undefined) {
        throw new LoomError(
          `${source} cannot be read as ${NAMES[format]} (${damage}). ` +
            "If it is damaged or cut short, fetch or save it again.",
        );
      }
      if (!piece) return;
      yield piece;
    }
  } finally {
    decoder.release();
  }
}
