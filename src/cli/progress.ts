import { log } from "../common/log.js";
import { logsAsJson, verbosity } from "../common/node/log-output.js";
import { formatDuration, Pace } from "../common/pace.js";
import type { Progress, TaskControl } from "../common/progress.js";
import { Interruption } from "./failure.js";
import { parentPipe } from "./parent-pipe.js";
import { STOP_SIGNALS } from "./signals.js";

const BAR_WIDTH = 24;

function describe({ stage, fraction, detail }: Progress, left?: number, bar = false): string {
  const parts = [stage];
  if (fraction !== undefined) {
    if (bar) parts.push("█".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "░"));
    parts.push(`${Math.floor(fraction * 100)}%`);
  }
  if (detail) parts.push(detail);
  if (left) parts.push(`${formatDuration(left)} left`);
  return parts.join("  ");
}

const drawsBar = (): boolean => process.stderr.isTTY && !logsAsJson() && verbosity() > 0;

/** A bar on a terminal, records for a program, and otherwise a line now and then. */
function createDisplay(): (progress: Progress) => void {
  const period = drawsBar() || logsAsJson() ? 100 : 5000;
  let shown = logsAsJson() ? -Infinity : performance.now();
  let pace: Pace | undefined;
  return (progress) => {
    if (pace?.first.stage !== progress.stage) pace = new Pace(progress);
    const isLastRecord = logsAsJson() && progress.fraction === 1;
    if (performance.now() - shown < period && !isLastRecord) return;
    shown = performance.now();
    const secondsLeft = pace.secondsLeft(progress);
    const line = describe(progress, secondsLeft, drawsBar());
    if (!drawsBar()) return log.info(line, { progress: { ...progress, secondsLeft } });
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  };
}

/**
 * Runs a long task with its progress on stderr. The first Ctrl-C, SIGTERM or SIGHUP aborts the task's
 * signal, so that it can save its work; a second one ends the program at once.
 */
export async function withProgress<Result>(
  task: (control: Required<TaskControl>) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const release = (): void => STOP_SIGNALS.forEach((signal) => process.off(signal, interrupt));
  const interrupt = (signal: NodeJS.Signals): void => {
    // A closing terminal sends SIGHUP more than once, so only the other signals insist.
    for (const each of ["SIGINT", "SIGTERM"]) process.off(each, interrupt);
    controller.abort(new Interruption(signal));
  };
  STOP_SIGNALS.forEach((signal) => process.on(signal, interrupt));
  const lifeline = parentPipe();
  lifeline?.once("end", () => interrupt("SIGTERM")).resume();
  try {
    return await task({ onProgress: createDisplay(), signal: controller.signal });
  } finally {
    release();
    lifeline?.destroy();
    if (drawsBar()) process.stderr.write("\r\x1b[K");
  }
}
