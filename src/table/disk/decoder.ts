import { type ChildProcess, fork } from "node:child_process";
import { statSync } from "node:fs";
import { LoomError } from "../../common/errors.js";
import { packageFile } from "../../common/node/package-file.js";
import { pickReadOptions } from "../read-options.js";
import type { BinaryFormat } from "../read/format.js";
import type { FileReading, OpenOptions, Piece } from "../read/reader.js";

const NAMES = { parquet: "Parquet", arrow: "Arrow", xlsx: "xlsx" };

export interface DecodeJob {
  readonly format: BinaryFormat;
  /** The file's bytes or, for Parquet, its path. */
  readonly input: string | Uint8Array;
  readonly source: string;
  readonly options: OpenOptions;
}

/** Without a piece, a refusal or damage, the file has ended. */
export interface DecodeReply {
  readonly piece?: Piece;
  readonly notes?: string[];
  readonly refusal?: string;
  readonly damage?: string;
}

/** A file up to this size gets a small heap, which a runaway decoder fills quickly. */
const SMALL_BYTES = 2 ** 20;
const SMALL_HEAP = "--max-old-space-size=768";

/** The decoder of the last small file, kept for the next one. */
let idle: ChildProcess | undefined;

function startDecoder(isSmall: boolean): ChildProcess {
  const decoder = fork(packageFile("dist/decode.worker.js"), {
    execArgv: isSmall ? [SMALL_HEAP] : [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  // Only the timer of a pending request keeps this process alive.
  decoder.unref();
  decoder.channel?.unref();
  return decoder;
}

function ask(
  decoder: ChildProcess,
  request: DecodeJob | "next",
  patience: number,
): Promise<DecodeReply> {
  return new Promise((resolve, reject) => {
    const settle = (reply: DecodeReply | Error): void => {
      clearTimeout(timer);
      decoder.off("message", settle).off("exit", onExit).off("error", settle);
      if (reply instanceof Error) reject(reply);
      else resolve(reply);
    };
    const abandon = (damage: string): void => {
      decoder.kill("SIGKILL");
      settle({ damage });
    };
    const onExit = (): void => abandon("decoding it ran out of memory or failed");
    const timer = setTimeout(() => abandon("decoding it does not end"), patience);
    decoder.on("message", settle).on("exit", onExit).on("error", settle);
    decoder.send(request, (error) => error && onExit());
  });
}

/**
 * Decodes in a child process. The libraries trust the lengths that a file states, so one wrong byte
 * can make them loop or exhaust the heap, and not even a worker thread contains the latter.
 */
export async function* readBinary(
  format: BinaryFormat,
  input: string | Uint8Array,
  { source, options, note }: FileReading,
): AsyncIterable<Piece> {
  const size = typeof input === "string" ? statSync(input).size : input.length;
  const isSmall = size <= SMALL_BYTES;
  const decoder = isSmall && idle?.connected ? idle : startDecoder(isSmall);
  if (decoder === idle) idle = undefined;
  const patience = Math.min(30_000 + size / 100, 2 ** 30);
  // Callers may pass wider options, with callbacks that cannot be sent.
  const sent = { ...pickReadOptions(options), expectedColumns: options.expectedColumns };
  let request: DecodeJob | "next" = {
    format,
    input,
    source,
    options: sent,
  };
  try {
    for (; ; request = "next") {
      const { piece, notes = [], refusal, damage } = await ask(decoder, request, patience);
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
    if (isSmall && !decoder.killed && !idle?.connected) idle = decoder;
    else decoder.kill("SIGKILL");
  }
}
