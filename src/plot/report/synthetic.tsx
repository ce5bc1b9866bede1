import type { VNode } from "preact";
import { LoomError } from "../../common/errors.js";
import { counted } from "../../common/wording.js";
import { ANSWERERS } from "../../preql/answerers.js";
import { type AuditedRows, auditRows } from "../../preql/audit/audit.js";
import type { Nearness } from "../../preql/audit/closeness.js";
import { isIdentifying } from "../../preql/audit/points.js";
import { NO_GUARANTEE } from "../../preql/audit/text.js";
import { Context } from "../../preql/context.js";
import { Given } from "../../preql/given.js";
import { QUESTIONS } from "../../preql/questions.js";
import type { Session } from "../../preql/session.js";
import { panelFigure } from "../charts/comparisons.js";
import type { Figure } from "../figure.js";
import { shownColumns } from "../figures/heatmaps.js";
import { histogramOf } from "../figures/histogram.js";
import { marginalsOf } from "../figures/marginals.js";
import { AuditParts, auditVerdict } from "../page/audit.js";
import type { Verdict } from "../page/trust.js";
import { associationsOf } from "./associations.js";
import { Block, Drawing, Picture, WIDTH } from "./picture.js";

/** Enough to show a fault of note. `loom audit` takes a whole table. */
const MOST_ROWS = 2000;

/** The audit of some rows of `synthesize`, or why it makes none. */
export type Synthetic = AuditedRows | { refusal: string };

export function syntheticOf(session: Session): Synthetic {
  const context = new Context(session, undefined, { spelled: true, onWarning() {} });
  const count = Math.min(context.dataset.rowCount, MOST_ROWS);
  const minCount = Number(QUESTIONS.synthesize.options.minCount.default);
  try {
    const given = new Given(context.codec);
    const made = ANSWERERS.synthesize(context, { count, given, minCount, seed: 0 });
    const [header, rows] = [made.others ?? [], [...made.rows]];
    const batch = { header, rows, start: 0, isText: true, locate: String };
    return auditRows(context, { rows: batch, minCount, target: undefined, strict: false });
  } catch (error) {
    if (error instanceof LoomError) return { refusal: error.message };
    throw error;
  }
}

export function syntheticVerdict(synthetic: Synthetic): Verdict {
  if ("refusal" in synthetic)
    return { isGood: false, headline: "No synthetic rows can be made", detail: synthetic.refusal };
  return auditVerdict(synthetic.audit);
}

function distancesOf({ real, audited }: Nearness): Figure {
  return {
    ...histogramOf([
      ["From another real row", real.slice(0, audited.length)],
      ["From a synthetic row", audited.slice(0, real.length)],
    ]),
    title: "Distance to the nearest real row",
    subtitle: "Copies would pile up at 0, to the left of the real rows.",
    label: "Gower distance",
    isLog: false,
  };
}

export function SyntheticRows(props: { context: Context; synthetic: Synthetic }): VNode {
  const { context, synthetic } = props;
  if ("refusal" in synthetic) return <p class="muted">{synthetic.refusal}</p>;
  const { audit, sides, nearness } = synthetic;
  const [real, made] = [sides.real.features, sides.audited.features];
  const madeUp = sides.columns.flatMap((column) =>
    column.isPersonal || (column.modelled && isIdentifying(column)) ? column.name : [],
  );
  const [shown, cut] = shownColumns(
    context.codec.columns.filter(({ name }) => !madeUp.includes(name)),
  );
  const note = madeUp.length > 0 ? `${cut} Made up, and so not shown: ${madeUp.join(", ")}.` : cut;
  const marginals = marginalsOf(context, [shown, note], real, made, "Synthetic");
  const associations: Figure = {
    chart: "agreement",
    title: "Associations between columns",
    subtitle: "Cramér's V of each pair. Below the line, a link is weaker than in the real rows.",
    pairs: associationsOf(context, shown, real, made),
  };
  return (
    <>
      <Block
        title="Audit"
        subtitle={`Of ${counted(audit.rows, "row")} made by the model, against what fresh real rows would show. It fails if any part does. ${NO_GUARANTEE}`}
      >
        <AuditParts {...audit} />
      </Block>
      <div class="halves">
        <Picture figure={associations} width={WIDTH.half} />
        {nearness && <Picture figure={distancesOf(nearness)} width={WIDTH.half} />}
      </div>
      <Block {...marginals}>
        <Drawing figure={{ ...marginals, panels: [] }} width={WIDTH.panel} />
        <div class="panels">
          {marginals.panels.map((panel) => (
            <Drawing figure={panelFigure(panel)} width={WIDTH.panel} />
          ))}
        </div>
      </Block>
    </>
  );
}
