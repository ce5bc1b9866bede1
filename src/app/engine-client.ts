import source from "inline:src/app/engine.ts";
import { LoomError } from "../common/errors.js";
import { once } from "../common/once.js";
import type { Progress } from "../common/progress.js";
import type { Answered } from "../explorer/backend.js";
import type { EngineMessage, EngineRequest, EngineTasks } from "./engine.js";

/** A page on file:// may start a worker from text, but from no file. */
const engineUrl = once(() => URL.createObjectURL(new Blob([source], { type: "text/javascript" })));

/** The page's end of one worker. */
export class Engine {
  onProgress?: (progress: Progress) => void;
  private readonly worker = new Worker(engineUrl(), { name: "loom" });
  private readonly waiting: { resolve(answer: never): void; reject(error: Error): void }[] = [];
  private failure?: Error;

  constructor() {
    this.worker.onmessage = ({ data }: MessageEvent<EngineMessage>) => {
      if ("progress" in data) this.onProgress?.(data.progress);
      else if ("failure" in data) this.waiting.shift()?.reject(new LoomError(data.failure));
      else this.waiting.shift()?.resolve(data as never);
    };
    this.worker.onerror = ({ message = "its worker could not be started" }) => {
      this.failure = new LoomError(`loom cannot run in this browser: ${message}.`);
      for (const { reject } of this.waiting.splice(0)) reject(this.failure);
    };
  }

  run<Task extends keyof EngineTasks>(
    task: Task,
    ...args: Parameters<EngineTasks[Task]>
  ): Promise<Answered<Awaited<ReturnType<EngineTasks[Task]>>>> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.waiting.push({ resolve, reject });
      this.worker.postMessage({ task, args } satisfies EngineRequest);
    });
  }

  /** Ends the worker and those that it has started. What it was asked is never answered. */
  close(): void {
    this.worker.terminate();
  }
}
