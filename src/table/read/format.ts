import { LoomError } from "../../common/errors.js";
import { LIMITS } from "../limits.js";
import type { FileReading } from "./reader.js";

export type BinaryFormat = "parquet" | "arrow" | "xlsx";

/** Formats are told by their first bytes, since a name may be missing or wrong. */
const SIGNATURES: [string, BinaryFormat][] = [
  ["PAR1", "parquet"],
  ["ARROW1\0", "arrow"],
  ["\xff\xff\xff\xff", "arrow"],
  ["PK\x03\x04", "xlsx"],
];
const converted = (read: string): string =>
  `Export it as CSV, or keep its labels with pandas: ${read}(FILE).to_parquet("rows.parquet")`;
/* eslint-disable no-control-regex */
const FOREIGN: [RegExp, string][] = [
  [/^\xd0\xcf\x11\xe0/, "an old or password-protected Excel workbook. Save it as xlsx or CSV"],
  [/^<stata_dta>|^[\x66-\x73][\x01\x02]\x01\0/, `a Stata file. ${converted("read_stata")}`],
  [/^\$FL[23]@/, `an SPSS file. ${converted("read_spss")}`],
  [/^HEADER RECORD\*{7}LIB|^\0{12}\xc2\xea\x81\x60/, `a SAS file. ${converted("read_sas")}`],
  [
    /^RD[XA][23]\n|^X\n\0\0\0[\x02\x03]/,
    "an R data file. Save its table with arrow::write_parquet",
  ],
  [/^FEA1/, "in the first Feather format. Save it as Arrow (Feather 2) or Parquet"],
  [/^SQLite format/, "a SQLite database. Export a table from it as CSV"],
  [/^%PDF-/, "a PDF document. Export its table as CSV"],
  [/^\x28\xb5\x2f\xfd/, "compressed with zstd. Unpack it first"],
  [/^\xfd7zXZ/, "compressed with xz. Unpack it first"],
  [/^BZh91AY/, "compressed with bzip2. Unpack it first"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer. Fetch the data with git lfs pull"],
];

/** The format that these first bytes announce; undefined for text. */
export function binaryFormat(
  start: Uint8Array,
  { source, options }: FileReading,
): BinaryFormat | undefined {
  const { inputFormat } = options;
  if (inputFormat) return SIGNATURES.find(([, format]) => format === inputFormat)?.[1];
  const text = String.fromCharCode(...start.subarray(0, 32));
  const foreign = FOREIGN.find(([signature]) => signature.test(text));
  if (foreign) throw new LoomError(`${source} is ${foreign[1]}.`);
  return SIGNATURES.find(([signature]) => text.startsWith(signature))?.[1];
}

function isWholeObject(line: string): boolean {
  const syntax = line.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?/g, "");
  return syntax.split("{").length === syntax.split("}").length;
}

export function textFormat(
  start: string,
  { source, options }: FileReading,
): "csv" | "json" | "jsonl" {
  const text = start.slice(0, LIMITS.row).replace(/^(?:\s*(?:\/\/|```).*){0,100}\s*/, "");
  if (/^<(?:!doctype|html|\?xml)/i.test(text)) {
    throw new LoomError(
      `${source} is a web page or XML, not a table. Download or export the data as CSV.`,
    );
  }
  const controls = text.slice(0, 1000).match(/[\x02-\x08\x0e-\x19]/g)?.length ?? 0;
  if (controls > 2 + Math.min(text.length, 1000) / 50) {
    throw new LoomError(
      `${source} is not a table in a known format: CSV, JSON, Parquet, Arrow or xlsx.`,
    );
  }
  if (/^\[\s*[[{\]]/.test(text)) return "json";
  if (/\.(?:jsonl|ndjson)(?:\.gz)?$/i.test(source)) return "jsonl";
  if (!/^\{\s*["}]/.test(text)) return /\.json(?:\.gz)?$/i.test(source) ? "json" : "csv";
  const isOneLine = isWholeObject(text.split(/[\r\n]/, 1)[0]);
  const goesOn = /^[^\r\n]*[\r\n]\s*\{/.test(text);
  return isOneLine && (goesOn || options.onePass) ? "jsonl" : "json";
}
