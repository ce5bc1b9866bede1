import { sum } from "d3-array";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { MEDIA_TYPES } from "../../../common/media-types.js";
import { chance, counted, whole } from "../../../common/wording.js";
import { Meter } from "../../../plot/page/table.js";
import type { ShownFinding, ShownFindings } from "../../answers/errors.js";
import { Download, type FileMaker, useDownloads } from "../download.js";
import { Entry, Picker } from "../inputs.js";
import { Card, Loaded, pagingOf, type ViewProps } from "../parts.js";
import { askView, useView } from "../remote.js";
import { CellText, RowCells, RowLink } from "../rows.js";
import { ColumnList } from "./column-list.js";
import { type Decision, type Decisions, editsOf, useDecisions } from "./decisions.js";

export const FINDINGS_PAGE = 20;
const THRESHOLDS = ["0.9", "0.2", "0.05"];

function Verdict({ finding, decisions }: { finding: ShownFinding; decisions: Decisions }): VNode {
  const { column, expected, probability, reason } = finding;
  const decision = decisions.of(finding);
  const typed = useRef<string>(undefined);
  const subject = column ?? "The whole row";
  // A value that is typed is accepted at once, so the click that ended the typing must not undo it.
  const accept = (value: string): void => {
    typed.current = value;
    decisions.decide([finding], true, value);
  };
  const button = (isAccepted: boolean, title: string): VNode => {
    const isPressed = decision?.isAccepted === isAccepted;
    const onClick = (): void => {
      const isUndone = isPressed && typed.current === undefined;
      decisions.decide([finding], isUndone ? undefined : isAccepted, decision?.value ?? undefined);
      typed.current = undefined;
    };
    return (
      <button class={isAccepted ? "accept" : "reject"} aria-pressed={isPressed} onClick={onClick}>
        {title}
      </button>
    );
  };
  return (
    <div class="finding" role="group" aria-label={subject}>
      <p>
        <b>{subject}</b>: {reason}
      </p>
      <span title="The probability that it is wrong">
        <Meter share={probability} text={chance(probability)} />
      </span>
      <div class="controls">
        {column !== null && (
          <Entry
            label={`New value of ${column}`}
            value={decision?.value ?? expected ?? ""}
            placeholder="empty"
            onEnter={accept}
          />
        )}
        {button(true, column === null ? "Remove the row" : "Accept")}
        {button(false, column === null ? "Keep it" : "Reject")}
      </div>
    </div>
  );
}

function markOf({ value }: ShownFinding, decision?: Decision): VNode {
  if (!decision?.isAccepted)
    return (
      <span class="odd">
        <CellText text={value} />
      </span>
    );
  return (
    <>
      <s class="muted">{value}</s>{" "}
      <ins>
        <CellText text={decision.value} />
      </ins>
    </>
  );
}

type RowProps = ViewProps & ShownFindings["rows"][number] & { decisions: Decisions };

function FaultyRow({ place, outline, row, findings, decisions }: RowProps): VNode {
  const standing = findings.filter((each) => decisions.of(each)?.isAccepted !== false);
  const marks = new Map(standing.map((each) => [each.column, markOf(each, decisions.of(each))]));
  const isRemoved = standing.some((each) => each.column === null && decisions.of(each));
  return (
    <article class={isRemoved ? "faulty removed" : "faulty"} aria-label={row.id}>
      <h3>
        <RowLink {...{ place, row }} column={findings[0].column ?? undefined} />{" "}
        {row.line !== undefined && <span class="muted small">line {row.line}</span>}
      </h3>
      <RowCells {...{ outline, row, marks }} />
      {findings.map((finding) => (
        <Verdict key={finding.column ?? finding.reason} {...{ finding, decisions }} />
      ))}
    </article>
  );
}

function Review({ decisions, sure }: { decisions: Decisions; sure: ShownFinding[] }): VNode {
  const downloads = useDownloads();
  const accepted = decisions.all.filter(({ isAccepted }) => isAccepted);
  const open = sure.filter((finding) => !decisions.of(finding));
  const table: FileMaker = async (source) => {
    const { result, warnings } = await askView(source, "repaired", { changes: accepted });
    return { result: new Blob([result], { type: MEDIA_TYPES.csv }), warnings };
  };
  const log: FileMaker = async () => ({
    result: new Blob([JSON.stringify(editsOf(accepted), null, 1)], { type: MEDIA_TYPES.json }),
    warnings: [],
  });
  const rejected = decisions.all.length - accepted.length;
  const disabled = accepted.length === 0;
  return (
    <Card
      title="Your review"
      subtitle={
        <span role="status">
          {whole(accepted.length)} accepted, {whole(rejected)} rejected. Only what you accept is
          changed, and only in the download.
        </span>
      }
    >
      <div class="buttons">
        {open.length > 0 && (
          <button onClick={() => decisions.decide(open, true)}>
            Accept the {counted(open.length, "sure repair")}
          </button>
        )}
        <Download primary {...{ downloads, disabled }} suffix="-repaired.csv" file={table}>
          Download the repaired table
        </Download>
        <Download {...{ downloads, disabled }} suffix="-repaired.changes.json" file={log}>
          Download the list of changes
        </Download>
        {decisions.all.length > 0 && (
          <button
            class="link"
            onClick={() => confirm("Take back all your decisions?") && decisions.clear()}
          >
            Start over
          </button>
        )}
      </div>
      {downloads.notices}
    </Card>
  );
}

export function Errors(props: ViewProps): VNode {
  const { place, go, outline } = props;
  const column = outline.columns.find(({ name }) => name === place.column)?.name;
  const least = THRESHOLDS.find((each) => each === place.least);
  const [top, more] = pagingOf(props, FINDINGS_PAGE);
  const remote = useView("findings", { column, threshold: least && Number(least), top });
  const decisions = useDecisions();
  const { counts = [], sure = [], total, rowCount = 0 } = remote.result ?? {};
  const byColumn = counts.flatMap(([name, count]): [string, number][] =>
    outline.columns.some((each) => each.name === name) ? [[name as string, count]] : [],
  );
  const within = column === undefined ? "" : ` in ${column}`;
  return (
    <div class="split aside">
      <div class="stack pinned">
        <Review {...{ decisions, sure }} />
        {counts.length > 0 && (
          <Card title="Findings by column">
            <ColumnList
              place={place}
              counts={[[undefined, sum(counts, ([, count]) => count)], ...byColumn]}
              chosen={column}
            />
          </Card>
        )}
      </div>
      <Card
        title={`What is probably wrong${within}`}
        subtitle={
          Boolean(total) &&
          `${counted(total ?? 0, "finding")} in ${counted(rowCount, "row")}, the most probable first. The box holds what was most likely meant, and you may type another value.`
        }
        controls={
          <label class="field">
            <span>At least</span>
            <Picker
              label="Least probability"
              choices={[THRESHOLDS[0], "0.5", ...THRESHOLDS.slice(1)]}
              titleOf={(each) => `${chance(Number(each))} likely`}
              value={least ?? "0.5"}
              onPick={(least) => go({ least, top: undefined })}
            />
          </label>
        }
      >
        <Loaded remote={remote} waiting="Checking every cell…">
          {({ rows }) => (
            <>
              {rows.length === 0 && (
                <p class="empty">
                  Nothing{within} is that likely to be wrong. A wrong value that looks ordinary
                  cannot be seen.
                </p>
              )}
              {rows.map((each) => (
                <FaultyRow key={each.row.id} {...props} {...each} decisions={decisions} />
              ))}
              {more(rows.length < rowCount)}
            </>
          )}
        </Loaded>
      </Card>
    </div>
  );
}
