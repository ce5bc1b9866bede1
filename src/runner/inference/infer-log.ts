import { appendFileSync } from "node:fs";
import { LoomError } from "../../common/errors.js";
import type { ChainStatus } from "../../sampler/plan.js";
import { whileWriting } from "../../store/errors.js";
import { encodeFrame } from "../../store/framing.js";
import { readMessages } from "../../store/input.js";
import { logStamp } from "../../store/log-stamp.js";
import type { LogMessage } from "../../store/messages.js";
import { writeMessages } from "../../store/output.js";

function messageOf(status: ChainStatus, finished: boolean): LogMessage {
  const timeIn = (prefix: string): { totalTime: number } => {
    const moves = Object.entries(status.microseconds).filter(([move]) => move.startsWith(prefix));
    return { totalTime: Math.round(moves.reduce((sum, [, time]) => sum + time, 0)) };
  };
  const { totalTime } = timeIn("columns");
  // The original requires its three phases. Our moves score and sample in one.
  const kind = {
    ...status.kindChanges,
    tareTime: 0,
    scoreTime: 0,
    sampleTime: totalTime,
    totalTime,
  };
  return {
    ...logStamp(),
    args: {
      iter: status.round,
      summary: {
        modelHypers: { alpha: status.topology.alpha, d: status.topology.discount },
        kindHypers: status.kinds.map(({ alpha, discount }) => ({ alpha, d: discount })),
        featureCounts: status.kinds.map((kind) => kind.featureCount),
        categoryCounts: status.kinds.map((kind) => kind.groupCount),
      },
      scores: {
        score: status.score,
        totalObjectCount: status.totalRows,
        assignedObjectCount: status.assignedRows,
        features: [],
      },
      kernelStatus: { cat: timeIn("rows"), hyper: timeIn("hyper"), kind },
      progress: status.progress,
      finished,
    },
  };
}

/** The messages written until the chain had come as far as `progress`. */
function* messagesUpTo(path: string, progress: number): Generator<LogMessage> {
  try {
    for (const message of readMessages("LogMessage", path)) {
      if ((message.args.progress ?? Infinity) > progress || message.args.finished) return;
      yield message;
    }
  } catch (error) {
    // A log that a crash cut short is kept up to the cut.
    if (!(error instanceof LoomError)) throw error;
  }
}

/** Starts an `infer_log.pbs`. A resumed chain keeps what was logged up to its checkpoint, at `progress`. */
export function beginLog(path: string, progress?: number): void {
  writeMessages("LogMessage", path, progress === undefined ? [] : messagesUpTo(path, progress));
}

/** The log grows by whole messages, so that it can be watched. */
export function appendToLog(path: string, status: ChainStatus, finished = false): void {
  const frame = encodeFrame("LogMessage", messageOf(status, finished));
  whileWriting(path, () => appendFileSync(path, frame));
}
