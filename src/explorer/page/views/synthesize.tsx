import type { VNode } from "preact";
import { counted } from "../../../common/wording.js";
import type { Comparisons, Figure } from "../../../plot/figure.js";
import { AuditParts, auditVerdict } from "../../../plot/page/audit.js";
import { Table } from "../../../plot/page/table.js";
import { VerdictText } from "../../../plot/page/trust.js";
import { NO_GUARANTEE } from "../../../preql/audit/text.js";
import { SHARING_QUESTIONS } from "../../../preql/declarations/sharing.js";
import type { Preview } from "../../answers/synthetic.js";
import { Conditions, givenOf } from "../conditions.js";
import { Download, useDownloads } from "../download.js";
import { CountEntry, Picker, Segments, wholeNumberIn } from "../inputs.js";
import { Panels } from "../panels.js";
import { Card, Loaded, type ViewProps } from "../parts.js";
import { useFigure, useView } from "../remote.js";

const SIMULATED_ROWS = 1000;
const KINDS = [
  {
    kind: "synthetic",
    title: "To share",
    about:
      "A stand-in for the table, with all its columns, gaps and rules. Names are made up, and nothing is given out that only a few real rows have.",
  },
  {
    kind: "simulated",
    title: "Plain draws",
    about:
      "Drawn straight from the model. They may hold rare real values, so they are not for sharing.",
  },
] as const;

function FirstRows({ header, rows }: Preview): VNode {
  const columns = header.map((title, at) => ({
    title,
    cell: (row: Preview["rows"][number]) => row[at],
  }));
  return <Table dense label="New rows" rows={rows} columns={columns} />;
}

function Synthetic({ place, go, outline, options }: ViewProps & { options: object }): VNode {
  const targets = outline.columns.flatMap(({ name, type }) => (/text|tags/.test(type) ? [] : name));
  const target = targets.find((name) => name === place.column);
  const remote = useView("synthetic", { ...options, target });
  const picker = (
    <Picker
      label="Target by which to judge usefulness"
      none="Name a target…"
      choices={targets}
      value={target}
      onPick={(column) => go({ column })}
    />
  );
  return (
    <Loaded remote={remote} waiting="Making the rows, and auditing them…">
      {({ preview, audit, marginals, leaks, isWhole }) => (
        <>
          <Card
            title="Audit"
            controls={picker}
            subtitle={`Of ${isWhole ? "the download's" : "a trial of"} ${counted(audit.rows, "row")}, against what fresh real rows would show. ${NO_GUARANTEE}`}
          >
            <div>
              <VerdictText {...auditVerdict(audit)} />
              {!audit.passed && (
                <p class={leaks ? "odd" : "muted"}>
                  {leaks
                    ? "They may give real rows away. Do not share them as they are."
                    : "They differ from real rows in these ways, but no check finds that they give any away."}
                </p>
              )}
            </div>
            <div class="audit">
              <AuditParts {...audit} />
            </div>
          </Card>
          <Card title="The first rows">
            <FirstRows {...preview} />
          </Card>
          <Card title={marginals.title} subtitle={marginals.subtitle}>
            <Panels {...marginals} />
          </Card>
        </>
      )}
    </Loaded>
  );
}

function Marginals(): VNode {
  const remote = useFigure<Figure & Comparisons>("marginals");
  const subtitle = remote.result && `${remote.result.subtitle} Conditions do not apply here.`;
  return (
    <Card title="Simulated against real values" subtitle={subtitle}>
      <Loaded remote={remote}>{(figure) => <Panels {...figure} />}</Loaded>
    </Card>
  );
}

function Simulated({ options }: { options: object }): VNode {
  return (
    <Card title="The first rows">
      <Loaded remote={useView("simulated", options)}>
        {(preview) => <FirstRows {...preview} />}
      </Loaded>
    </Card>
  );
}

export function Synthesize(props: ViewProps): VNode {
  const { place, go, outline } = props;
  const downloads = useDownloads();
  const { rowCount } = outline;
  const chosen = KINDS[Number(rowCount === undefined || place.kind === "simulated")];
  const isSynthetic = chosen.kind === "synthetic";
  const count = wholeNumberIn(place.count) || (rowCount ?? SIMULATED_ROWS);
  const minCount =
    wholeNumberIn(place.minCount) || SHARING_QUESTIONS.synthesize.options.minCount.default;
  const drawing = { given: givenOf(props), seed: wholeNumberIn(place.seed) || 0 };
  const options = { ...drawing, count, ...(isSynthetic ? { minCount } : { includeGiven: true }) };
  const download = (format: "csv" | "parquet", title: string): VNode => (
    <Download
      downloads={downloads}
      primary={format === "csv"}
      suffix={`-${chosen.kind}.${format}`}
      file={{ task: "question", name: isSynthetic ? "synthesize" : "simulate", options, format }}
    >
      {title}
    </Download>
  );
  return (
    <div class="split aside">
      <div class="stack">
        <Card title="New rows">
          {rowCount !== undefined && (
            <Segments
              label="Kind of rows"
              choices={KINDS}
              chosen={chosen}
              onPick={({ kind }) => go({ kind })}
            />
          )}
          <p class="muted small">{chosen.about}</p>
          <div class="settings">
            <CountEntry label="Rows" value={count} least={1} onEnter={(count) => go({ count })} />
            {isSynthetic && (
              <CountEntry
                label="Hide among"
                value={minCount}
                least={1}
                onEnter={(minCount) => go({ minCount })}
              />
            )}
            <CountEntry
              label="Seed"
              value={drawing.seed}
              least={0}
              onEnter={(seed) => go({ seed })}
            />
          </div>
          <div class="controls">
            {download("csv", "Download CSV")}
            {download("parquet", "Parquet")}
          </div>
          {downloads.notices}
        </Card>
        <Conditions {...props} invitation="Every new row will meet them." />
      </div>
      <div class="stack">
        {isSynthetic ? <Synthetic {...props} options={options} /> : <Simulated options={drawing} />}
        {!isSynthetic && rowCount !== undefined && <Marginals />}
      </div>
    </div>
  );
}
