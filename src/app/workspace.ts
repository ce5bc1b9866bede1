import { once } from "../common/once.js";
import type { ViewName } from "../explorer/answers/declarations.js";
import type { InferenceProgress } from "../explorer/answers/progress.js";
import type { Backend } from "../explorer/backend.js";
import type { AppAssets } from "./assets.js";
import { Engine } from "./engine-client.js";
import type { OpenedModel, TableChoices } from "./engine.js";

/** These go to a second worker, so that the other views need not wait for them. */
const SLOW_VIEWS: readonly string[] = [
  "findings",
  "rules",
  "synthetic",
  "oddCells",
] satisfies ViewName[];

/** A model that is open in the page. */
interface Held extends OpenedModel {
  engine: Engine;
  /** With a copy of the model; or the same, where none can be made. */
  slowEngine(): Promise<Engine>;
  copy?: Engine;
  written: string;
  revision: number;
  /** Of one that was fitted here. */
  choices?: TableChoices;
  isSaved: boolean;
}

/** The app's models, as the explorer's backend. */
export class Workspace implements Backend {
  readonly hasTerminal = false;
  private readonly held = new Map<string, Held>();
  private revisions = 0;

  constructor(private readonly report: AppAssets["report"]) {}

  get isEmpty(): boolean {
    return this.held.size === 0;
  }

  /** Whether closing the page would lose a fit. */
  get hasUnsaved(): boolean {
    return [...this.held.values()].some(({ isSaved }) => !isSaved);
  }

  choicesOf(name: string): TableChoices | undefined {
    return this.held.get(name)?.choices;
  }

  /** A file's name without its endings. Another fit of the same file takes the first one's place. */
  nameFor(file: File): string {
    const stem = file.name.replace(/(\.\w{1,7})?(\.gz)?$/i, "") || "table";
    for (let count = 1; ; count++) {
      const name = count === 1 ? stem : `${stem} ${count}`;
      if (!this.held.has(name) || this.choicesOf(name)?.file === file) return name;
    }
  }

  add(name: string, engine: Engine, model: OpenedModel, choices?: TableChoices): void {
    const former = this.held.get(name);
    for (const each of [former?.engine, former?.copy]) each?.close();
    const copied = async (): Promise<Engine> => {
      const request = { task: "model", options: { withRows: true } } as const;
      const { result: file } = await engine.run("file", request, this.report);
      held.copy = new Engine();
      await held.copy.run("load", file, name);
      return held.copy;
    };
    const held: Held = {
      ...model,
      engine,
      slowEngine: once(() => copied().catch(() => engine)),
      written: new Date().toISOString(),
      revision: ++this.revisions,
      choices,
      isSaved: !choices,
    };
    this.held.set(name, held);
  }

  datasets: Backend["datasets"] = async () =>
    Array.from(this.held, ([name, { rows, columns, samples, written }]) => ({
      name,
      rows,
      columns,
      samples: samples.length,
      edits: 0,
      written,
    }));

  progress = async (name: string): Promise<InferenceProgress> => {
    const { revision, samples } = this.modelOf(name);
    const done = { state: "finished", progress: 1, inUse: "this fit" } as const;
    return { revision, samples: samples.map((each) => ({ ...each, ...done })), isBoosting: false };
  };

  data: Backend["data"] = async (name, request) => {
    const { engine, slowEngine } = this.modelOf(name);
    return (SLOW_VIEWS.includes(request.name) ? await slowEngine() : engine).run("data", request);
  };

  file: Backend["file"] = async (name, request) => {
    const held = this.modelOf(name);
    const isSlow = held.rows !== null && request.task !== "model";
    const answer = await (isSlow ? await held.slowEngine() : held.engine).run(
      "file",
      request,
      this.report,
    );
    held.isSaved ||= request.task === "model";
    return answer;
  };

  private modelOf(name: string): Held {
    return this.held.get(name) as Held;
  }
}
