import { printable } from "../../common/printable.js";
import { chance, counted, whole } from "../../common/wording.js";
import type { Fidelity } from "../../dataset/fidelity.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { TableCodec } from "../../schema/table-codec.js";
import { CAUTION, exampleText, restText, tallyText } from "../fidelity/wording.js";
import { convergenceText, remarksOn } from "./remarks.js";
import type { Agreement, ColumnSummary, KindSummary, Summary } from "./types.js";

const WIDTH = 100;
const LONGEST_VALUE = 24;
/** Longer lists are cut short; JSON has them whole. */
const MOST_COLUMNS = 100;
const MOST_KINDS = 20;
const MOST_MISSES = 6;

function firstOf(items: string[], most: number): string[] {
  return items.length > most
    ? [...items.slice(0, most), `and ${whole(items.length - most)} more`]
    : items;
}

/** A command in backticks stays on one line, so that it can be copied, and so do two shares. */
export function wrap(text: string, indent = "  ", hanging = indent): string[] {
  const lines = [indent];
  for (const word of text.match(/(?:`[^`]*`|\(rows: [^)]*\)|\S)+/g) ?? []) {
    const line = lines[lines.length - 1];
    if (line.trim() === "") lines[lines.length - 1] += word;
    else if (line.length + word.length < WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(hanging + word);
  }
  return lines;
}

/** `alignment` has "<" or ">" for each column. */
function aligned(rows: string[][], alignment: string): string[] {
  const shown = rows.map((cells) => cells.map(printable));
  const widths = shown[0].map((_, at) => Math.max(...shown.map((cells) => cells[at].length)));
  const pad = (cell: string, at: number): string =>
    alignment[at] === ">" ? cell.padStart(widths[at]) : cell.padEnd(widths[at]);
  return shown.map((cells) => `  ${cells.map(pad).join("  ")}`.trimEnd());
}

function valuesText(
  { commonest = [], distinct = 0, min, median, max }: ColumnSummary,
  column: ColumnCodec,
): string {
  // Six digits, after those that all the values share.
  const shared = Math.floor(Math.log10(Math.abs(Number(max)) / (Number(max) - Number(min))));
  const digits = Math.min(6 + (shared > 0 ? shared : 0), 15);
  const spell = (value: Value = null): string => {
    const text = column.format(
      typeof value === "number" && !Number.isInteger(value)
        ? Number(value.toPrecision(digits))
        : value,
    );
    return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE - 1)}…` : text;
  };
  const shares = commonest.map(({ value, share }) => `${spell(value)} (${chance(share)})`);
  if (min !== undefined) {
    const range =
      min === max
        ? `always ${spell(min)}`
        : `${spell(min)} to ${spell(max)}, median ${spell(median)}`;
    return shares.length > 0 ? `${range}; ${shares.join(", ")}` : range;
  }
  return [
    ...shares,
    ...(distinct > shares.length ? [`${whole(distinct - shares.length)} more`] : []),
  ].join(", ");
}

function columnLines(columns: ColumnSummary[], codec: TableCodec): string[] {
  const rows = columns.slice(0, MOST_COLUMNS).map((summary) => {
    const column = codec.find(summary.name);
    return [
      summary.name,
      summary.type,
      column ? whole(summary.missing ?? 0) : "",
      column ? valuesText(summary, column) : "",
    ];
  });
  const rest = columns.length - rows.length;
  return [
    ...aligned([["column", "type", "missing", "values"], ...rows], "<<><"),
    ...(rest > 0 ? [`  and ${whole(rest)} more`] : []),
  ];
}

function kindLines({ kinds, fidelity }: Summary): string[] {
  const namesOf = ({ columns, doubtful }: KindSummary): string[] =>
    columns.map((name) => (doubtful.includes(name) ? `${name}?` : name));
  const listed = (names: string[]): string => firstOf(names, MOST_COLUMNS).join(", ");
  const together = kinds
    .filter(({ columns }) => columns.length > 1)
    .map((kind, index) => {
      const { median, min, max } = kind.groups;
      const range = min < max ? ` (${min} to ${max})` : "";
      return `${index + 1}. In ${counted(median, "group")} of rows${range}: ${listed(namesOf(kind))}`;
    });
  const alone = kinds.filter(({ columns }) => columns.length === 1).flatMap(namesOf);
  const tied = new Set(fidelity.misses.flatMap(({ columns }) => (columns[1] ? columns : [])));
  const [unlinked, free] = [true, false].map((is) => alone.filter((name) => tied.has(name) === is));
  return [
    ...firstOf(together, MOST_KINDS),
    ...(free.length > 0 ? [`On their own: ${listed(free)}`] : []),
    ...(unlinked.length > 0
      ? [`Tied to others in the rows, but not in the model: ${listed(unlinked)}`]
      : []),
    ...(kinds.some(({ doubtful }) => doubtful.length > 0)
      ? ["(? marks a column that some samples put elsewhere)"]
      : []),
  ].flatMap((line) => wrap(printable(line), "  ", "     "));
}

function sampleLines({ samples, rows: rowCount }: Summary): string[] {
  const isLogged = samples.some(({ score }) => score !== null);
  const rows = samples.map((each) => {
    const groups = each.kinds.map((kind) => kind.groups).sort((a, b) => b - a);
    return [
      String(each.sample),
      String(groups.length),
      firstOf(groups.map(String), 8).join(" "),
      ...(isLogged ? [each.score === null ? "" : whole(each.score)] : []),
      each.logp.toFixed(2),
      convergenceText(each),
    ];
  });
  const header = [
    "sample",
    "kinds",
    "groups",
    ...(isLogged ? ["score"] : []),
    "logp a row",
    "converged",
  ];
  return [
    ...aligned([header, ...rows], isLogged ? ">><>><" : ">><><"),
    ...remarksOn(samples, rowCount).flatMap((remark) => wrap(remark)),
  ];
}

function fidelityLines(fidelity: Fidelity): string[] {
  const { misses } = fidelity;
  if (fidelity.columns === 0) return wrap(`Unknown. ${tallyText(fidelity)}`);
  if (misses.length === 0) return wrap(`Yes. ${tallyText(fidelity)}`);
  const rest = misses.slice(MOST_MISSES);
  return [
    ...wrap(`Not in everything. ${tallyText(fidelity)} ${CAUTION}`),
    ...misses
      .slice(0, MOST_MISSES)
      .flatMap((miss) => wrap(printable(`- ${exampleText(miss)}`), "  ", "    ")),
    ...(rest.length > 0 ? wrap(printable(restText(rest))) : []),
  ];
}

function agreementText({ agree, kinds, uncertainty, logpSpread }: Agreement): string {
  return (
    `${agree ? "Yes" : "No"}. Two samples agree on ${chance(kinds)} of the pairs of columns, ` +
    `their predictions differ by ${uncertainty.toFixed(2)} on a scale of 0 to 1, ` +
    `and their logp varies by ${logpSpread.toFixed(2)}.` +
    (agree ? "" : " Answers average over them.")
  );
}

/** The summary for a reader who is new to the model. */
export function summaryText(summary: Summary, codec: TableCodec): string {
  const { name, rows, columns, samples, fidelity, agreement, advice } = summary;
  const shape = `${counted(rows, "row")} × ${counted(columns.length, "column")}, ${counted(samples.length, "sample")}`;
  const sections = [
    [name === null ? shape : `${printable(name)}: ${shape}`],
    ["Columns", ...columnLines(columns, codec)],
    ["Columns that go together", ...kindLines(summary)],
    ["Samples", ...sampleLines(summary)],
    agreement ? ["Do the samples agree?", ...wrap(agreementText(agreement))] : [],
    ["Is the model like the table?", ...fidelityLines(fidelity)],
    advice.length > 0 ? ["Advice", ...advice.flatMap((text) => wrap(text))] : [],
  ];
  return `${sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;
}
