import { unzipSync, zipSync } from "fflate";
import readWorkbook from "read-excel-file/node";
import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { DAY } from "../../common/time.js";
import { quote } from "../../common/wording.js";
import { checkHeld } from "../limits.js";
import type { FileReading, Piece } from "../read/reader.js";
import { readSheetRows } from "../read/sheet-rows.js";
import { timeOfDay } from "./binary-values.js";

interface Sheet {
  sheet: string;
  data: unknown[][];
}

/** Spreadsheets keep a bare time of day as a time on this day. */
const DAY_ZERO = Date.UTC(1899, 11, 30);

/** The workbook's XML, checked for size before it is inflated, which the parser would not do. */
function unpack(bytes: Uint8Array, source: string): Buffer {
  let size = 0;
  const files = unzipSync(bytes, {
    filter({ name, originalSize }) {
      const isNeeded = /\.(?:xml|rels)$/.test(name);
      if (isNeeded) checkHeld(source, { bytes: (size += originalSize) });
      return isNeeded;
    },
  });
  if (!Object.keys(files).some((name) => name.startsWith("xl/"))) {
    throw new LoomError(
      `${source} is a zip archive but no xlsx workbook. Unpack it, or save it as xlsx or CSV.`,
    );
  }
  for (const [name, file] of Object.entries(files)) {
    // The parser would read dates stored as text in the machine's time zone. Leave them as text.
    const xml = Buffer.from(file.buffer, file.byteOffset, file.length);
    if (!xml.includes(' t="d"')) continue;
    files[name] = Buffer.from(xml.toString().replace(/(<(?:\w+:)?c\b[^>]*) t="d"/g, '$1 t="str"'));
  }
  return Buffer.from(zipSync(files, { level: 0 }).buffer);
}

function chooseSheet(sheets: Sheet[], { source, options, note }: FileReading): Sheet {
  const names = sheets.map(({ sheet }) => sheet);
  if (options.sheet !== undefined) {
    const chosen = sheets[names.indexOf(options.sheet)] ?? sheets[Number(options.sheet) - 1];
    if (chosen) return chosen;
    throw new LoomError(
      `${source} has no sheet ${quote(options.sheet)}.${didYouMean(options.sheet, names, 5)}`,
    );
  }
  // A cover or a page of notes often comes before the table.
  const sizes = sheets.map(({ data }) =>
    data.reduce((sum, row) => sum + row.filter((cell) => cell !== null).length, 0),
  );
  const chosen = sheets[sizes.indexOf(Math.max(...sizes))];
  const others = names.filter((name, index) => name !== chosen.sheet && sizes[index] > 0);
  if (others.length > 0) {
    note(
      `reading the largest sheet, ${quote(chosen.sheet)}. For ${others.map(quote).join(" or ")}, use --sheet.`,
    );
  }
  return chosen;
}

function plainValue(value: unknown): unknown {
  // Spreadsheets show 15 digits; the rest is the noise of their arithmetic.
  if (typeof value === "number")
    return Number.isInteger(value) ? value : Number(value.toPrecision(15));
  if (!(value instanceof Date)) return value;
  // A fraction of a day can fall a millisecond short of the second that was typed.
  const instant = value.getTime() + Number((value.getTime() + 1) % 1000 === 0);
  return instant >= DAY_ZERO && instant < DAY_ZERO + DAY
    ? timeOfDay(instant - DAY_ZERO)
    : new Date(instant);
}

export async function* readXlsx(bytes: Uint8Array, reading: FileReading): AsyncIterable<Piece> {
  const { data } = chooseSheet(await readWorkbook(unpack(bytes, reading.source)), reading);
  yield* readSheetRows(
    data.map((row) => row.map(plainValue)),
    reading,
  );
}
