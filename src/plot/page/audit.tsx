import type { VNode } from "preact";
import { auditOutcomeText, partLines } from "../../preql/audit/text.js";
import type { Audit } from "../../preql/audit/types.js";
import { Table } from "./table.js";
import type { Verdict } from "./trust.js";

export function auditVerdict(audit: Audit): Verdict {
  return {
    isGood: audit.passed,
    headline: `Synthetic rows ${audit.passed ? "pass" : "fail"} their audit`,
    detail: auditOutcomeText(audit),
  };
}

export function AuditParts({ parts }: Pick<Audit, "parts">): VNode {
  return (
    <Table
      label="Audit"
      rows={parts}
      columns={[
        { title: "Part", cell: ({ part }) => part },
        {
          title: "Verdict",
          cell: ({ verdict }) => (
            <span class={{ pass: undefined, fail: "odd", "not judged": "muted" }[verdict]}>
              {verdict.replace(" ", "\u00a0")}
            </span>
          ),
        },
        {
          title: "Figures",
          look: "wide",
          cell: (part) => partLines(part).map((line) => <div>{line}</div>),
        },
      ]}
    />
  );
}
