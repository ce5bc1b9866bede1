import { mean } from "d3-array";
import type { VNode } from "preact";
import { useContext } from "preact/hooks";
import { counted } from "../../../common/wording.js";
import { fixed, percent } from "../../../plot/format.js";
import { Meter, Table } from "../../../plot/page/table.js";
import { fitVerdict, Remarks, VerdictText } from "../../../plot/page/trust.js";
import type { InferenceProgress, SampleProgress } from "../../answers/progress.js";
import { Picker } from "../inputs.js";
import { Card, Chart, Loaded, Notices, type ViewProps } from "../parts.js";
import { Source, useFigure, useView } from "../remote.js";
import { earlierLogps, logpGainText, scoreGainText } from "./gain.js";

type Props = Omit<ViewProps, "outline"> & { progress: InferenceProgress; isFitted: boolean };

const isActive = ({ state }: SampleProgress): boolean => state === "running" || state === "waiting";

export const isUnderWay = ({ samples, isBoosting }: InferenceProgress): boolean =>
  isBoosting || samples.some(isActive);

function Run({ progress: { samples, isBoosting }, isFitted }: Props): VNode {
  const { dataset } = useContext(Source);
  const summary = useView("summary", isFitted && {});
  const logps = new Map(summary.result?.samples.map(({ sample, logp }) => [sample, logp]));
  const now = [...logps.values()];
  const before = summary.result && !summary.isBusy ? earlierLogps(dataset, now) : undefined;
  const isContinued = samples.some(({ gain, inUse }) => gain !== undefined && inUse === "this fit");
  const count = (state: SampleProgress["state"]): number =>
    samples.filter((sample) => sample.state === state).length;
  const share = mean(samples, ({ progress }) => progress) ?? 0;
  const [isRunning, isStopped] = [samples.some(isActive), count("stopped") > 0];
  const tally = (["finished", "running", "waiting", "stopped"] as const)
    .filter((state) => count(state) > 0)
    .map((state) => `${count(state)} ${state}`);
  const remarks = [
    `Of ${counted(samples.length, "sample")}: ${tally.join(", ")}.`,
    samples.some(({ inUse }) => inUse === "earlier fit") &&
      "Answers come from the earlier fit until every sample has finished.",
    isStopped && !isRunning && "Run the same command again, and it will resume.",
    isBoosting && "The boosters are being fitted.",
    before && isContinued ? logpGainText(before, now) : scoreGainText(samples),
  ];
  const title = isRunning ? "Running" : isStopped ? "Stopped" : "Finished";
  return (
    <Card
      title={share < 1 ? `${title} at ${percent(share)}` : title}
      subtitle={remarks.filter(Boolean).join(" ")}
    >
      {share < 1 && <progress aria-label="The whole run" value={share} />}
      <Table
        label="Samples"
        rows={samples}
        columns={[
          { title: "Sample", cell: ({ sample }) => sample },
          { title: "State", cell: ({ state }) => <span class={`state ${state}`}>{state}</span> },
          {
            title: "Progress",
            cell: ({ progress }) => <Meter share={progress} text={percent(progress)} />,
          },
          {
            title: "logp",
            cell: ({ sample, inUse }) =>
              logps.has(sample) && (
                <span
                  class={inUse === "this fit" ? undefined : "muted"}
                  title={`Of the ${inUse.replace("this ", "")}`}
                >
                  {fixed(logps.get(sample) ?? 0)}
                </span>
              ),
          },
          { title: "Groups in each kind", cell: ({ groups }) => groups.join(", ") },
        ]}
      />
    </Card>
  );
}

/** The remarks are about logged scores. */
function Agreement({ hasLogs }: { hasLogs?: boolean }): VNode {
  return (
    <Card
      title="Whether the fit has settled"
      subtitle="Each sample is an independent fit, and answers average over them."
    >
      <Loaded remote={useView("summary")}>
        {(summary) => (
          <>
            <div>
              <VerdictText {...fitVerdict(summary)} />
            </div>
            {hasLogs && <Remarks {...summary} />}
            <Notices warnings={summary.advice} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Arrangement({ place, go, progress }: Props): VNode {
  const numbers = progress.samples.flatMap(({ sample, inUse }) =>
    inUse === "no" ? [] : String(sample),
  );
  const chosen = numbers.find((number) => number === place.sample) ?? numbers[0];
  const remote = useFigure("sample", { sample: Number(chosen) });
  return (
    <Card
      title={remote.result?.title ?? "One sample"}
      subtitle={remote.result?.subtitle}
      controls={
        <Picker
          label="Sample"
          choices={numbers}
          titleOf={(number) => `Sample ${number}`}
          value={chosen}
          onPick={(sample) => go({ sample })}
        />
      }
    >
      <Loaded remote={remote}>{(figure) => <Chart figure={figure} />}</Loaded>
    </Card>
  );
}

export function Inference(props: Props): VNode {
  const { samples, traces } = props.progress;
  if (samples.length === 0)
    return (
      <Card title="Not fitted yet">
        <p>
          Run <code>loom infer</code> on this dataset, and follow it here.
        </p>
      </Card>
    );
  return (
    <>
      <div class="split even">
        <Run {...props} />
        {traces ? (
          <Card title={traces.title} subtitle={traces.subtitle}>
            <Chart figure={traces} />
          </Card>
        ) : (
          <Agreement />
        )}
      </div>
      {props.isFitted && traces && <Agreement hasLogs />}
      {props.isFitted && <Arrangement {...props} />}
    </>
  );
}
