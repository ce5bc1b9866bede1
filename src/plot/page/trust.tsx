import type { VNode } from "preact";
import { chance } from "../../common/wording.js";
import type { Fidelity } from "../../dataset/fidelity.js";
import {
  caseOf,
  exampleText,
  restText,
  subjectOf,
  tallyText,
} from "../../preql/fidelity/wording.js";
import { areImproving } from "../../preql/summary/advice.js";
import { remarksOn } from "../../preql/summary/remarks.js";
import type { Summary } from "../../preql/summary/types.js";
import { fixed, percent } from "../format.js";
import { Meter, Table } from "./table.js";

const MOST_MISSES = 10;

export interface Verdict {
  isGood: boolean;
  headline: string;
  detail: string;
}

export function fitVerdict({ agreement, samples }: Summary): Verdict {
  if (!agreement)
    return { isGood: false, headline: "One sample", detail: "It cannot show what is uncertain." };
  const rising = samples.filter(({ trend }) => trend === "rising").length;
  const isUnfinished = areImproving(samples);
  const unfinished = isUnfinished
    ? ` Of the ${samples.length}, ${rising} were still improving.`
    : "";
  return {
    isGood: agreement.agree,
    headline: agreement.agree ? "The samples agree" : "The samples disagree",
    detail: `They match on ${percent(agreement.kinds)} of the pairs of columns, their predictions differ by ${fixed(agreement.uncertainty)} on a scale of 0 to 1, and their log p varies by ${fixed(agreement.logpSpread)}.${unfinished}`,
  };
}

/** It goes by the worst column or pair, never by an average. */
export function fidelityVerdict(fidelity: Fidelity): Verdict {
  if (fidelity.columns === 0)
    return { isGood: false, headline: "The model is untested", detail: tallyText(fidelity) };
  const [worst] = fidelity.misses;
  return {
    isGood: !worst,
    headline: worst ? "The model gets parts wrong" : "The model is like the table",
    detail: `${tallyText(fidelity)}${worst ? ` The worst: ${exampleText(worst)}.` : ""}`,
  };
}

export function Misses({ misses }: Pick<Fidelity, "misses">): VNode {
  const share = (value: number): VNode => <Meter share={value} text={chance(value)} />;
  return (
    <>
      <Table
        label="What the model misses"
        rows={misses.slice(0, MOST_MISSES)}
        columns={[
          { title: "Missed", cell: subjectOf },
          { title: "For example", look: "wide", cell: caseOf },
          { title: "Rows", look: "number", cell: ({ example }) => share(example.rows) },
          { title: "Model", look: "number", cell: ({ example }) => share(example.model) },
        ]}
      />
      {misses.length > MOST_MISSES && <p class="muted">{restText(misses.slice(MOST_MISSES))}</p>}
    </>
  );
}

export function Remarks({ samples, rows }: Summary): VNode {
  return (
    <>
      {remarksOn(samples, rows).map((remark) => (
        <p class="muted">{remark}</p>
      ))}
    </>
  );
}

export function VerdictText({ isGood, headline, detail }: Verdict): VNode {
  return (
    <>
      <strong class={isGood ? "verdict good" : "verdict poor"}>{headline}</strong>
      <p class="muted">{detail}</p>
    </>
  );
}

/** Commands stand between backticks. */
export const withCode = (text: string): (VNode | string)[] =>
  text.split("`").map((piece, at) => (at % 2 === 1 ? <code>{piece}</code> : piece));

export function Advice({ advice }: Pick<Summary, "advice">): VNode {
  return (
    <>
      {advice.map((text) => (
        <p class="notice">{withCode(text)}</p>
      ))}
    </>
  );
}
