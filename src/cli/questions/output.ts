import { LoomError } from "../../common/errors.js";
import { formatOfPath, type OutputTable, writePieces, writeTable } from "../../table/disk/write.js";
import type { OutputChoice, ResultFormat } from "./output-flags.js";

export function formatOf({ format, output = "-" }: OutputChoice): ResultFormat {
  if (output !== "-") return format ?? formatOfPath(output) ?? "csv";
  if (process.stdout.isTTY && (format === "parquet" || format === "arrow")) {
    throw new LoomError(`A terminal cannot show ${format}. Name a file with -o.`);
  }
  return format ?? (process.stdout.isTTY ? "table" : "csv");
}

/** Whether the format has only text, so that cells should be in the user's spelling. */
export function isSpelled(format: ResultFormat): boolean {
  return ["table", "csv", "tsv"].includes(format);
}

/** Prints a result as `OUTPUT_FLAGS` ask. `completes` is a file that the result holds all of. */
export async function printTable(
  table: OutputTable,
  choice: OutputChoice,
  completes?: string,
): Promise<void> {
  const { output = "-" } = choice;
  if (formatOf(choice) !== "table")
    return writeTable(
      table,
      { path: output, completes },
      choice.format as Exclude<ResultFormat, "table">,
    );
  const { alignTable } = await import("./aligned.js");
  const width = output === "-" && process.stdout.isTTY ? process.stdout.columns : 0;
  return writePieces(alignTable(table, width || Infinity), output);
}

/** Prints a report as its text, or as JSON when that is asked for. */
export async function printReport(
  report: { data: unknown; text: string },
  choice: OutputChoice,
): Promise<void> {
  const format = formatOf(choice);
  const isJson = format === "json" || format === "jsonl";
  if (!isJson && format !== "table" && (choice.format || formatOfPath(choice.output ?? ""))) {
    throw new LoomError(
      `This answer is not one table, so it has no ${format} form. Use --format json.`,
    );
  }
  const text = isJson ? JSON.stringify(report.data, null, format === "json" ? 2 : 0) : report.text;
  return writePieces([`${text.trimEnd()}\n`], choice.output);
}
