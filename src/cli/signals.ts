// Only the main thread gets signals. `listening` has a bit for each that the command would handle.
import type { MessagePort, Worker } from "node:worker_threads";

export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function relaySignals(worker: Worker, listening: Int32Array): void {
  STOP_SIGNALS.forEach((signal, bit) =>
    process.on(signal, () => {
      if (Atomics.load(listening, 0) & (1 << bit)) return worker.postMessage(signal);
      process.removeAllListeners(signal).kill(process.pid, signal);
    }),
  );
}

export function receiveSignals(port: MessagePort, listening: Int32Array): void {
  const bitOf = (event: string): number =>
    (2 ** STOP_SIGNALS.findIndex((signal) => signal === event)) | 0;
  process.on("newListener", (event: string) => Atomics.or(listening, 0, bitOf(event)));
  process.on("removeListener", (event: string) => {
    if (process.listenerCount(event) === 0) Atomics.and(listening, 0, ~bitOf(event));
  });
  port.on("message", (signal: NodeJS.Signals) => process.emit(signal, signal)).unref();
}
