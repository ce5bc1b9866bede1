import type { VNode } from "preact";
import type { Context } from "../../preql/context.js";
import { COLUMN_QUESTIONS } from "../../preql/declarations/columns.js";
import { convergenceText } from "../../preql/summary/remarks.js";
import type { KindSummary, Summary } from "../../preql/summary/types.js";
import { relate } from "../figures/heatmaps.js";
import { pair } from "../figures/pair.js";
import { Surprises } from "../figures/surprises.js";
import { trace } from "../figures/trace.js";
import { fixed } from "../format.js";
import { Columns } from "../page/columns.js";
import { Links } from "../page/links.js";
import { OddRows } from "../page/oddities.js";
import { Table } from "../page/table.js";
import { Advice, Remarks } from "../page/trust.js";
import { strongestLinks } from "../strongest.js";
import { Block, Picture, WIDTH } from "./picture.js";
import type { Synthetic } from "./synthetic.js";

export interface Findings {
  context: Context;
  summary: Summary;
  synthetic: Synthetic;
  /** Rewords advice for a reader who cannot run its commands. */
  reword(advice: string): string;
}

/** A heat map of this many columns needs the page's whole width. */
const MANY_COLUMNS = 10;

export const Contents = ({ summary }: Findings): VNode => <Columns {...summary} />;

function Kinds({ kinds }: { kinds: KindSummary[] }): VNode {
  const membersOf = ({ columns, doubtful }: KindSummary): VNode[] =>
    columns.map((name, at) => (
      <>
        {at > 0 && ", "}
        {doubtful.includes(name) ? <i class="muted">{name}</i> : name}
      </>
    ));
  return (
    <Block
      title="Columns that go together"
      subtitle="Each such kind divides the rows into its own groups. Samples differ over the columns in italics."
    >
      <Table
        label="Kinds"
        rows={kinds}
        columns={[
          { title: "Columns", cell: membersOf },
          { title: "Groups", look: "number", cell: ({ groups }) => groups.median },
        ]}
      />
    </Block>
  );
}

export function Dependence({ context, summary }: Findings): VNode {
  const draws = COLUMN_QUESTIONS.relate.options.draws.default;
  const map = relate(context, { columns: undefined, draws, seed: 0 });
  const isWide = map.names.length >= MANY_COLUMNS;
  const pairs = strongestLinks(map, 4, isWide ? 1 : 2).map(({ names }) =>
    pair(context, { columns: names.map((name) => context.codec.column(name)), seed: 0 }),
  );
  const kinds = <Kinds kinds={summary.kinds} />;
  return (
    <>
      {isWide && (
        <Picture
          figure={map}
          width={WIDTH.whole}
          least={Math.min(map.names.length * 12 + 480, 860)}
        />
      )}
      <div class="halves">
        {isWide ? kinds : <Picture figure={map} width={WIDTH.half} />}
        <Block
          title="Strong links"
          subtitle="The strongest pairs, with no column in more than three."
        >
          <Links links={strongestLinks(map, 10)} />
        </Block>
        {pairs.map((figure) => (
          <Picture figure={figure} width={WIDTH.half} />
        ))}
      </div>
      {!isWide && kinds}
    </>
  );
}

export function Oddities({ context }: Findings): VNode {
  const surprises = new Surprises(context);
  return (
    <Block
      title="Rows"
      subtitle={`Ranked by the summed surprise of their odd cells, which may be wrong or only rare.${surprises.scope}`}
    >
      <OddRows rows={surprises.oddRows(6)} />
    </Block>
  );
}

export function Trust({ context, summary, reword }: Findings): VNode {
  return (
    <>
      <div class="halves">
        <Picture figure={trace(context, {})} width={WIDTH.half} />
        <Block
          title="Samples"
          subtitle="Each is an independent fit, and answers average over them. A higher log probability of a row is better."
        >
          <Table
            label="Samples"
            rows={summary.samples}
            columns={[
              { title: "Sample", cell: ({ sample }) => sample },
              {
                title: "Groups in each kind",
                cell: ({ kinds }) => kinds.map(({ groups }) => groups).join(", "),
              },
              { title: "Log p", look: "number", cell: ({ logp }) => fixed(logp) },
              {
                title: "Converged",
                cell: (sample) => (
                  <span class={sample.converged === false ? "odd" : undefined}>
                    {convergenceText(sample)}
                  </span>
                ),
              },
            ]}
          />
          <Remarks {...summary} />
        </Block>
      </div>
      <Advice advice={summary.advice.map((advice) => reword(advice))} />
    </>
  );
}
