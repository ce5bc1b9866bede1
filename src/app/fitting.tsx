import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { formatDuration, Pace } from "../common/pace.js";
import type { Progress } from "../common/progress.js";
import { Card } from "../explorer/page/parts.js";
import type { Engine } from "./engine-client.js";

const STEPS = [
  { title: "Reading the table", stages: ["transform", "ingest"] },
  { title: "Learning how the columns go together", stages: ["infer"] },
  { title: "Sharpening each column's predictions", stages: ["boost"] },
];
/** Before this share of a stage, its pace is mostly that of starting up. */
const SETTLED = 0.05;

export function Fitting({
  name,
  engine,
  onStop,
}: {
  name: string;
  engine: Engine;
  onStop(): void;
}): VNode {
  const [now, setNow] = useState<Progress & { secondsLeft?: number }>({ stage: "transform" });
  useEffect(() => {
    let pace: Pace | undefined;
    engine.onProgress = (progress) => {
      if (pace?.first.stage !== progress.stage) pace = new Pace(progress);
      const isSettled = (progress.fraction ?? 0) > SETTLED;
      setNow({ ...progress, secondsLeft: isSettled ? pace.secondsLeft(progress) : undefined });
    };
    return () => (engine.onProgress = undefined);
  }, [engine]);
  const current = Math.max(
    STEPS.findIndex(({ stages }) => stages.includes(now.stage)),
    0,
  );
  const status = [now.detail, now.secondsLeft && `about ${formatDuration(now.secondsLeft)} left`];
  return (
    <Card
      title={`Fitting ${name}`}
      subtitle="Keep this page open. You may use other tabs meanwhile."
      controls={<button onClick={onStop}>Stop</button>}
    >
      {STEPS.map(({ title }, at) => (
        <div class={at > current ? "step muted" : "step"}>
          <span>{title}</span>
          <span class="muted small">
            {at < current ? "done" : at === current && status.filter(Boolean).join(", ")}
          </span>
          <progress
            aria-label={title}
            value={at === current ? (now.fraction ?? 0) : Number(at < current)}
          />
        </div>
      ))}
    </Card>
  );
}
