import type { VNode } from "preact";
import type { Summary } from "../../preql/summary/types.js";
import { fixed, percent } from "../format.js";

export interface Verdict {
  isGood: boolean;
  headline: string;
  detail: string;
}

export function fitVerdict({ agreement, samples }: Summary): Verdict {
  if (!agreement)
    return { isGood: false, headline: "One sample", detail: "It cannot show what is uncertain." };
  const rising = samples.filter(({ converged }) => converged === false).length;
  const unfinished = rising > 0 ? ` Of the ${samples.length}, ${rising} had not converged.` : "";
  return {
    isGood: agreement.agree,
    headline: agreement.agree ? "The samples agree" : "The samples disagree",
    detail: `They match on ${percent(agreement.kinds)} of the pairs of columns, and their predictions differ by ${fixed(agreement.uncertainty)} on a scale of 0 to 1.${unfinished}`,
  };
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
export function Advice({ advice }: Pick<Summary, "advice">): VNode {
  const marked = (text: string): (VNode | string)[] =>
    text.split("`").map((piece, at) => (at % 2 === 1 ? <code>{piece}</code> : piece));
  return (
    <>
      {advice.map((text) => (
        <p class="notice">{marked(text)}</p>
      ))}
    </>
  );
}
