// host.ts, for a browser.
import type * as node from "./host.js";

export { kernelBytes, wordListsJson } from "./inline-assets.js";

type LogListener = (level: node.LogLevel, message: string) => void;

let listener: LogListener = (level, message) => {
  if (level === "error" || level === "warn") console[level](`loom: ${message}`);
};

/** For a page that shows the messages itself, in place of the console. */
export function listenToLog(next: LogListener): void {
  listener = next;
}

export const writeLog: typeof node.writeLog = (level, message) => listener(level, message);

/** By a message, since a timer waits a second in a tab that is hidden. */
export function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(undefined);
  });
}

export const sharedBuffer: typeof node.sharedBuffer = (bytes) => new ArrayBuffer(bytes);

export const connectToParent: typeof node.connectToParent = (hear) => {
  self.onmessage = ({ data }) => hear(data);
  return (message) => self.postMessage(message);
};
