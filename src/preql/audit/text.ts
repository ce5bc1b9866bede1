import { printable } from "../../common/printable.js";
import { counted, whole } from "../../common/wording.js";
import { wrap } from "../summary/text.js";
import type { Audit, AuditPart } from "./types.js";

/** JSON has them all. */
const MOST_CHECKS = 3;
export const NO_GUARANTEE = "An audit is a check, and no guarantee of privacy.";

const namesOf = ({ parts }: Audit, verdict: AuditPart["verdict"]): string =>
  parts.flatMap((each) => (each.verdict === verdict ? each.part : [])).join(", ");

/** Which parts failed, and which could not be judged. */
export function auditOutcomeText(audit: Audit): string {
  const unjudged = namesOf(audit, "not judged");
  const outcome = audit.passed ? "No part fails." : `These parts fail: ${namesOf(audit, "fail")}.`;
  return unjudged ? `${outcome} Not judged: ${unjudged}.` : outcome;
}

/** A part's worst checks, a line for each. */
export function partLines({ checked, failed, worst, reason }: AuditPart): string[] {
  if (reason !== null) return [reason];
  const details = worst.slice(0, MOST_CHECKS).map(({ detail }) => detail);
  if (checked === 1) return details;
  if (failed === 0) return [`worst of ${whole(checked)}: ${details[0]}`];
  const which = failed > MOST_CHECKS ? "; the worst" : "";
  return [`${whole(failed)} of ${counted(checked, "check")} failed${which}:`, ...details];
}

export function auditText(audit: Audit): string {
  const { passed, rows, realRows, parts } = audit;
  const sizes = `${counted(rows, "row")} against ${counted(realRows, "real row")}.`;
  const lines = parts.flatMap((part) => {
    const mark = { pass: "pass", fail: "FAIL", "not judged": "-" }[part.verdict];
    const head = `  ${mark.padEnd(6)}${part.part.padEnd(13)}`;
    const indent = " ".repeat(head.length);
    const [first, ...rest] = partLines(part).flatMap((line) =>
      wrap(printable(line), indent, `${indent}  `),
    );
    return [head + first.trimStart(), ...rest];
  });
  const verdict = `${passed ? "PASS" : "FAIL"}: ${sizes} ${auditOutcomeText(audit)}`;
  return [...wrap(verdict, ""), "", ...lines, "", NO_GUARANTEE].join("\n");
}
