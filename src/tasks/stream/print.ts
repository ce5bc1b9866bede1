import type { Writable } from "node:stream";
import { encodeFrame } from "../../store/framing.js";
import { formatCsv } from "../../table/write/csv.js";
import type { StreamInput, StreamOptions, StreamResult } from "./options.js";
import { streamTo } from "./stream.js";

/** Writes each row's groups as soon as they are known, as CSV or as Assignment messages. */
export function printStream(
  input: StreamInput,
  output: Writable,
  format: "csv" | "pbs",
  options: StreamOptions,
): Promise<StreamResult> {
  let header = "";
  const onKinds = (kinds: string[][]): void => {
    header = formatCsv([["id", ...kinds.map((_, kind) => `kind.${kind}`)]]);
    options.onKinds?.(kinds);
  };
  return streamTo(input, { ...options, onKinds }, async (rows, idOf) => {
    const piece =
      format === "csv"
        ? header + formatCsv(rows.map((row) => [idOf(row), ...row.groups]))
        : Buffer.concat(
            rows.map(({ rowId, groups }) =>
              encodeFrame("Assignment", { rowid: rowId, groupids: groups }),
            ),
          );
    header = "";
    // A failure to write is for the output's own listeners.
    if (piece.length > 0) await new Promise((resolve) => output.write(piece, resolve));
  });
}
