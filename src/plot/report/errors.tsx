import { rollups } from "d3-array";
import type { VNode } from "preact";
import { counted, whole } from "../../common/wording.js";
import { rankedFindings } from "../../preql/check/check.js";
import { landmarksOf } from "../../preql/check/inspection.js";
import { QUALITY_QUESTIONS } from "../../preql/declarations/quality.js";
import { Meter, Table } from "../page/table.js";
import { withCode } from "../page/trust.js";
import type { Findings } from "./sections.js";

const SHOWN = 20;
/** So many other cells of a row are shown, to recognise it by. */
const LANDMARKS = 3;
/** A larger table would hold the report up for minutes. */
const MOST_CELLS = 3_000_000;

/** The findings of `check`, each with its row's line in the file and the cells that best tell the row from others. */
export function Errors({ context, reword }: Findings): VNode {
  const { rowCount, commandName = "NAME" } = context.dataset;
  const command = (name: string): string => `\`loom ${name} ${commandName}\``;
  if (rowCount * context.codec.columns.length > MOST_CELLS) {
    const advice = `This table is too large to check for a report. Run ${command("check")}.`;
    return <p class="muted">{withCode(reword(advice))}</p>;
  }
  const found = rankedFindings(
    context,
    undefined,
    QUALITY_QUESTIONS.check.options.threshold.default,
  );
  if (found.length === 0)
    return (
      <p class="muted">
        Nothing is more probably wrong than right. A wrong value that looks ordinary cannot be seen.
      </p>
    );

  const places = rollups(
    found,
    ({ length }) => length,
    ({ finding }) => finding.column?.name,
  ).sort((a, b) => b[1] - a[1]);
  const tally = places
    .slice(0, 5)
    .map(
      ([name, count]) => `${whole(count)} ${name === undefined ? "of whole rows" : `in ${name}`}`,
    );
  const landmarks = landmarksOf(context);
  // Hundreds of duplicates must not crowd out the rest.
  const others = found.filter(({ finding }) => !finding.isDuplicate).length;
  let room = Math.max(SHOWN - others, SHOWN / 4);
  const shown = found.filter(({ finding }) => !finding.isDuplicate || room-- > 0).slice(0, SHOWN);
  return (
    <>
      <p class="muted">
        {counted(found.length, "finding")}: {tally.join(", ")}
        {places.length > tally.length && " and others"}.{" "}
        {found.length > SHOWN && `Here are ${SHOWN}. `}
        {withCode(
          reword(
            `The most probable come first. Run ${command("check")} to list all, and ${command("repair")} to mend those that are sure.`,
          ),
        )}
      </p>
      <Table
        label="What is probably wrong"
        rows={shown}
        columns={[
          {
            title: "Row",
            look: "wide",
            cell: ({ row: { id, line, cells }, finding }) => (
              <>
                <div class="clipped">
                  {line !== undefined && <b>Line {line}</b>} <span class="muted">id</span> {id}
                </div>
                {landmarks
                  .filter((column) => column !== finding.column && cells[column.position] !== "")
                  .slice(0, LANDMARKS)
                  .map(({ name, position }) => (
                    <div class="clipped muted">
                      {name}: {String(cells[position])}
                    </div>
                  ))}
              </>
            ),
          },
          { title: "Column", cell: ({ finding }) => finding.column?.name },
          {
            title: "Has",
            cell: ({ row, finding: { column } }) =>
              column && (
                <span class="odd finding-value">
                  {String(row.cells[column.position] || "nothing")}
                </span>
              ),
          },
          {
            title: "Expected",
            cell: ({ finding }) => (
              <span class="clipped finding-value">
                {finding.expected === "" ? "nothing" : finding.expected}
              </span>
            ),
          },
          {
            title: "Why",
            cell: ({ finding }) => <div class="finding-reason">{finding.reason}</div>,
          },
          {
            title: "Probability",
            look: "number",
            cell: ({ finding: { probability } }) => (
              <Meter share={probability} text={probability.toFixed(2)} />
            ),
          },
        ]}
      />
    </>
  );
}
