import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { LIMITS } from "../limits.js";
import { epochDate, EpochDates } from "./epoch-dates.js";
import { nameOfKey, parseJson } from "./json-text.js";
import { type Piece, type FileReading } from "./reader.js";
import { RecordColumns, spellRow } from "./records.js";

async function* parseLines(
  texts: AsyncIterable<string>,
  gathered: RecordColumns,
  { source, options }: FileReading,
): AsyncIterable<{ values: unknown[][]; lines: number[] }> {
  let line = 1;
  for await (const text of texts) {
    const values: unknown[][] = [];
    const lines: number[] = [];
    const records = text.split(/\r\n|\n|\r/).map((record) => record.trim());
    for (const [index, record] of records.entries()) {
      const at = line + index;
      if (record.length > LIMITS.row) {
        throw new LoomError(
          `${source}, line ${at} is longer than ${LIMITS.row} characters, which is the limit.`,
        );
      }
      if (record === "" || /^(?:\/\/|#|```)/.test(record)) continue;
      try {
        values.push(gathered.spread(parseJson(record.replace(/,$/, ""), source, at), `line ${at}`));
      } catch (error) {
        if (!options.onBadRow || !(error instanceof LoomError)) throw error;
        options.onBadRow(error);
        values.push([]);
      }
      lines.push(at);
    }
    line += records.length - 1;
    if (lines.length > 0) yield { values, lines };
  }
}

/**
 * Reads an object from each line. The last line may still bring a new column, so the text is read
 * through once beforehand, by `again`. A live stream has the columns of its first lines instead.
 */
export async function* readJsonLines(
  texts: AsyncIterable<string>,
  again: () => AsyncIterable<string>,
  reading: FileReading,
): AsyncIterable<Piece> {
  const { source, options } = reading;
  const gathered = new RecordColumns(source, nameOfKey);
  const dates = new EpochDates();
  if (options.onePass) options.expectedColumns?.forEach((name) => gathered.add(name));
  else {
    for await (const { values } of parseLines(again(), gathered, reading)) {
      for (const row of values) row.forEach((value, position) => dates.see(position, value));
    }
  }
  let columns: { name: string; position: number; isDates: boolean }[] | undefined;
  for await (const { values, lines } of parseLines(texts, gathered, reading)) {
    const known = gathered.columns();
    const fixed = (columns ??= known.map(([name, position]) => {
      return { name, position, isDates: dates.judge(position, name, reading) };
    }));
    for (const [name] of known.slice(fixed.length, fixed.length + 10)) {
      reading.note(`${quote(name)} is left out, because the first lines do not have it.`);
    }
    const rows = values.map((row, index) => {
      const cells = fixed.map(({ position, isDates }) =>
        isDates ? epochDate(row[position]) : row[position],
      );
      return spellRow(cells, () => `${source}, line ${lines[index]}`);
    });
    yield {
      source,
      unit: "line",
      likelyDecimal: ".",
      header: fixed.map(({ name }) => name),
      rows,
      lines,
    };
  }
}
