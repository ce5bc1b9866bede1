import type { VNode } from "preact";
import { percent } from "../../plot/format.js";
import { Meter, Table } from "../../plot/page/table.js";
import {
  Advice,
  fidelityVerdict,
  fitVerdict,
  Misses,
  Remarks,
  VerdictText,
} from "../../plot/page/trust.js";
import type { Summary } from "../../preql/summary/types.js";
import type { InferenceProgress } from "../answers/progress.js";
import { Card, Chart, Loaded, Picker, type ViewProps } from "./parts.js";
import { useFigure, useQuestion } from "./remote.js";

type Props = Omit<ViewProps, "outline"> & { progress: InferenceProgress; isFitted: boolean };

function Verdicts(): VNode {
  return (
    <Card title="Whether to trust the fit">
      <Loaded remote={useQuestion<Summary>("summary")}>
        {(summary) => (
          <>
            <div>
              <VerdictText {...fidelityVerdict(summary.fidelity)} />
            </div>
            {summary.fidelity.misses.length > 0 && <Misses {...summary.fidelity} />}
            <div>
              <VerdictText {...fitVerdict(summary)} />
            </div>
            <Remarks {...summary} />
            <Advice advice={summary.advice} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Arrangement({ place, go, progress }: Props): VNode {
  const numbers = progress.samples
    .filter(({ state }) => state !== "stopped")
    .map(({ sample }) => String(sample));
  const chosen = numbers.find((number) => number === place.sample);
  const remote = useFigure("sample", { sample: chosen && Number(chosen) });
  return (
    <Card
      title={remote.result?.title ?? "One sample"}
      subtitle={remote.result?.subtitle}
      controls={
        <Picker
          label="Sample"
          none="First sample"
          choices={numbers}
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
      <div class="split">
        <Card title={traces.title} subtitle={traces.subtitle}>
          <Chart figure={traces} />
        </Card>
        <Card title="Samples" subtitle="Answers use those that have finished.">
          <Table
            label="Samples"
            rows={samples}
            columns={[
              { title: "Sample", cell: ({ sample }) => sample },
              {
                title: "State",
                cell: ({ state, progress }) =>
                  state === "running" && progress === 0 ? "waiting" : state,
              },
              {
                title: "Progress",
                cell: ({ progress }) => <Meter share={progress} text={percent(progress)} />,
              },
              { title: "Groups in each kind", cell: ({ groups }) => groups.join(", ") },
            ]}
          />
        </Card>
      </div>
      {props.isFitted && <Verdicts />}
      {props.isFitted && <Arrangement {...props} />}
    </>
  );
}
