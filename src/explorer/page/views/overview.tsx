import type { ComponentChildren, VNode } from "preact";
import { chance, counted, whole } from "../../../common/wording.js";
import type { Miss } from "../../../dataset/fidelity.js";
import type { Figure, Heatmap } from "../../../plot/figure.js";
import { Columns } from "../../../plot/page/columns.js";
import { Links } from "../../../plot/page/links.js";
import { Table } from "../../../plot/page/table.js";
import { fidelityVerdict, fitVerdict, VerdictText } from "../../../plot/page/trust.js";
import { strongestLinks } from "../../../plot/strongest.js";
import { caseOf, CAUTION, tallyText } from "../../../preql/fidelity/wording.js";
import type { Summary } from "../../../preql/summary/types.js";
import { Card, Loaded, Notices, type ViewProps } from "../parts.js";
import { hrefOf, type Place } from "../place.js";
import { type Remote, useFigure, useView } from "../remote.js";
import { CellText, RowName } from "../rows.js";
import { FINDINGS_PAGE } from "./errors.js";
import { gapCount, gappedColumns } from "./gaps.js";

const [LINKS, RULES, MISSES, EXAMPLES] = [6, 5, 5, 3];

interface LeadProps {
  href: string;
  action: string;
  /** Undefined until it is known. */
  headline?: string;
  waiting?: string;
  remote?: Remote<unknown>;
  children?: ComponentChildren;
}

function Lead({ href, action, headline, waiting, remote, children }: LeadProps): VNode {
  return (
    <a class="lead" href={href} aria-busy={remote?.isBusy}>
      <strong>{headline ?? (remote?.error ? "Not worked out" : waiting)}</strong>
      <ul>{children}</ul>
      <span class="action">{action} →</span>
    </a>
  );
}

function Leads({ place: { dataset }, outline }: ViewProps): VNode {
  const findings = useView("findings", { top: FINDINGS_PAGE });
  // They share a thread with the links, which matter more.
  const isLinking = useFigure("relate").isBusy;
  const oddRows = useView("oddRows", !isLinking && { top: EXAMPLES });
  const to = (view: string): string => hrefOf({ dataset, view });
  const errors = findings.result;
  const gapped = gappedColumns(outline).filter(({ modelsAbsence }) => !modelsAbsence);
  const gaps = gapCount(outline);
  return (
    <section class="leads" aria-label="What to look at">
      <Lead
        href={to("errors")}
        action="Review the errors"
        waiting="Checking every cell…"
        remote={findings}
        headline={
          errors && (errors.total ? counted(errors.total, "probable error") : "No probable error")
        }
      >
        {errors?.rows.slice(0, EXAMPLES).map(({ row, findings: [{ column, value, reason }] }) => (
          <li>
            {column === null ? (
              <RowName row={row} />
            ) : (
              <>
                {column}{" "}
                <span class="odd">
                  <CellText text={value} />
                </span>
              </>
            )}{" "}
            <span class="muted">{reason}</span>
          </li>
        ))}
        {errors?.total === 0 && <li class="muted">Fainter doubts can still be listed.</li>}
      </Lead>
      <Lead
        href={to(gaps ? "gaps" : "predict")}
        action={gaps ? "Fill them" : "Predict a column"}
        headline={gaps ? counted(gaps, "empty cell") : "No gaps to fill"}
      >
        {gapped.slice(0, EXAMPLES).map(({ name, missing }) => (
          <li>
            {name} <span class="muted">{whole(missing)}</span>
          </li>
        ))}
      </Lead>
      <Lead
        href={to("anomalies")}
        action="See the anomalies"
        waiting="Comparing the rows…"
        remote={{ ...oddRows, isBusy: isLinking || oddRows.isBusy }}
        headline={oddRows.result && "The most unusual rows"}
      >
        {oddRows.result?.map(({ row, columns }) => (
          <li>
            <RowName row={row} /> <span class="muted">{columns.replace(/,(?! )/g, ", ")}</span>
          </li>
        ))}
      </Lead>
    </section>
  );
}

function Rules(): VNode {
  return (
    <Loaded remote={useView("rules")}>
      {(rules) =>
        rules.length > 0 && (
          <>
            <Table
              label="Rules"
              rows={rules.slice(0, RULES)}
              columns={[
                { title: "Rules that the rows keep", cell: ({ rule }) => rule },
                {
                  title: "Exceptions",
                  look: "number",
                  cell: ({ exceptions }) => whole(exceptions),
                },
              ]}
            />
            {rules.length > RULES && (
              <details>
                <summary>{counted(rules.length - RULES, "more rule")}</summary>
                {rules.slice(RULES).map(({ rule, exceptions }) => (
                  <p class="small">
                    {rule} <span class="muted">{counted(exceptions, "exception")}</span>
                  </p>
                ))}
              </details>
            )}
          </>
        )
      }
    </Loaded>
  );
}

function Learned({ place: { dataset }, hasRows }: { place: Place; hasRows: boolean }): VNode {
  return (
    <Card
      title="What was learned"
      subtitle="The columns that say most about each other, from 0 to 1."
      controls={<a href={hrefOf({ dataset, view: "dependence" })}>All pairs</a>}
    >
      {/* Its warning is of the misses, which stand beside it. */}
      <Loaded remote={{ ...useFigure<Figure & Heatmap>("relate"), warnings: [] }}>
        {(map) => {
          const links = strongestLinks(map, LINKS, 2);
          if (links.length === 0) return <p class="empty">No two columns are related.</p>;
          return (
            <Links
              links={links}
              hrefOf={([x, y]) => hrefOf({ dataset, view: "dependence", x, y })}
            />
          );
        }}
      </Loaded>
      {hasRows && <Rules />}
    </Card>
  );
}

function Misses({ misses }: { misses: Miss[] }): VNode {
  return (
    <Table
      label="What the model misses"
      rows={misses}
      columns={[
        { title: "For example", cell: caseOf },
        { title: "Table", look: "number", cell: ({ example }) => chance(example.rows) },
        { title: "Model", look: "number", cell: ({ example }) => chance(example.model) },
      ]}
    />
  );
}

function Trust({ summary }: { summary: Summary }): VNode {
  const { fidelity } = summary;
  const [worst, rest] = [fidelity.misses.slice(0, MISSES), fidelity.misses.slice(MISSES)];
  return (
    <>
      <div>
        <VerdictText
          {...fidelityVerdict(fidelity)}
          detail={`${tallyText(fidelity)} ${worst.length > 0 ? CAUTION : ""}`}
        />
      </div>
      {worst.length > 0 && <Misses misses={worst} />}
      {rest.length > 0 && (
        <details>
          <summary>{whole(rest.length)} more</summary>
          <Misses misses={rest} />
        </details>
      )}
      <div>
        <VerdictText {...fitVerdict(summary)} />
      </div>
      <Notices warnings={summary.advice} />
    </>
  );
}

export function Overview(props: ViewProps): VNode {
  const { place, outline } = props;
  const hasRows = outline.rowCount !== undefined;
  const summary = useView("summary", hasRows && {});
  if (!hasRows)
    return (
      <div class="split even wraps">
        <Learned {...{ place, hasRows }} />
        <Card
          title="A model without its rows"
          subtitle="It can relate, predict and draw these columns. To find errors, fill gaps or make rows to share, open the table, or a model that was saved with it."
        >
          <Table
            label="Columns"
            rows={outline.columns}
            columns={[
              { title: "Column", cell: ({ name }) => name },
              {
                title: "Type",
                cell: ({ type }) => <span class="muted">{type.replaceAll("_", " ")}</span>,
              },
              { title: "Usual value", cell: ({ usual }) => usual },
            ]}
          />
        </Card>
      </div>
    );
  return (
    <>
      <Leads {...props} />
      <div class="split even wraps">
        <Learned {...{ place, hasRows }} />
        <Card title="What the model misses" subtitle="Where its shares are not those of the table.">
          <Loaded remote={summary}>{(summary) => <Trust summary={summary} />}</Loaded>
        </Card>
      </div>
      {summary.result && (
        <Card title="What the table holds">
          <Columns columns={summary.result.columns} />
        </Card>
      )}
    </>
  );
}
