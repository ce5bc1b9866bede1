import { useContext, useState } from "preact/hooks";
import type { AcceptedChange, ShownFinding } from "../../answers/errors.js";
import { keep, recall } from "../kept.js";
import { Source } from "../remote.js";

/** What the user has made of a finding. */
export interface Decision extends AcceptedChange, Pick<ShownFinding, "probability" | "reason"> {
  isAccepted: boolean;
}

export interface Decisions {
  all: Decision[];
  of(finding: ShownFinding): Decision | undefined;
  /** Without `isAccepted`, takes the decisions back. `value` stands in for what was expected. */
  decide(findings: ShownFinding[], isAccepted?: boolean, value?: string): void;
  clear(): void;
}

/** With what the cell held, so that a decision does not outlive the finding that it was about. */
const keyOf = ({ id, column, value, reason }: ShownFinding): string =>
  JSON.stringify([id, column, value, column === null && reason]);

const load = (store: string): Map<string, Decision> => new Map(recall<[string, Decision][]>(store));

export function useDecisions(): Decisions {
  const store = `decisions ${useContext(Source).dataset}`;
  const [decisions, setDecisions] = useState(() => load(store));
  return {
    all: [...decisions.values()],
    of: (finding) => decisions.get(keyOf(finding)),
    decide(findings, isAccepted, value) {
      const next = new Map(load(store));
      for (const finding of findings) {
        const { id, column, expected, probability, reason } = finding;
        const change = { id, column, value: value ?? expected ?? "", was: finding.value };
        if (isAccepted === undefined) next.delete(keyOf(finding));
        else next.set(keyOf(finding), { ...change, probability, reason, isAccepted });
      }
      keep(store, [...next]);
      setDecisions(next);
    },
    clear() {
      keep(store, []);
      setDecisions(new Map());
    },
  };
}

/** The accepted changes as the edits that `loom edit` takes. */
export function editsOf(accepted: Decision[]): object[] {
  const sets = accepted.flatMap(({ isAccepted: _, ...change }) =>
    change.column === null ? [] : { op: "set", ...change },
  );
  const ids = [...new Set(accepted.flatMap(({ id, column }) => (column === null ? id : [])))];
  return ids.length > 0 ? [...sets, { op: "removeRows", ids }] : sets;
}
