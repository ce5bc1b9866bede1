export type AuditPartName =
  | "columns"
  | "pairs"
  | "detection"
  | "usefulness"
  | "rules"
  | "closeness"
  | "copies"
  | "rare values";

/** One figure of the audited rows, held against its limit. */
export interface AuditCheck {
  columns: string[];
  value: number;
  /** What fresh real rows would give. */
  fresh: number;
  /** A greater value fails. It allows for sampling noise. */
  limit: number;
  /** What was measured, with its figures. */
  detail: string;
}

export interface AuditPart {
  part: AuditPartName;
  verdict: "pass" | "fail" | "not judged";
  /** How many checks were made, and how many failed. */
  checked: number;
  failed: number;
  /** All that failed, the worst first; or else the one that came nearest to its limit. */
  worst: AuditCheck[];
  /** Why it was not judged. */
  reason: string | null;
}

export interface Audit {
  /** No part failed. */
  passed: boolean;
  rows: number;
  realRows: number;
  parts: AuditPart[];
}

/** The checks of a part, or why there are none. */
export type PartOutcome = AuditCheck[] | { reason: string };
