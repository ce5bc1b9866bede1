import type { InferenceProgress } from "../explorer/answers/progress.js";
import type { Answered, Backend } from "../explorer/backend.js";
import { type Workload, workloadOf } from "../explorer/workloads.js";
import type { AppAssets } from "./assets.js";
import { Engine } from "./engine-client.js";
import type { OpenedModel, TableChoices } from "./engine.js";

/** A model that is open in the page. */
interface Held extends OpenedModel {
  engine: Engine;
  /** Each has a copy of the model, or is the first engine where none can be made. */
  others: Map<Workload, Promise<Engine>>;
  /** The model with its rows, from which those are loaded. */
  copy?: Promise<Answered<Blob>>;
  written: string;
  revision: number;
  /** Of one that was fitted here. */
  choices?: TableChoices;
  isSaved: boolean;
}

/** The app's models, as the explorer's backend. */
export class AppBackend implements Backend {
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
    former?.engine.close();
    former?.others.forEach(async (other) => (await other).close());
    this.held.set(name, {
      ...model,
      engine,
      others: new Map(),
      written: new Date().toISOString(),
      revision: ++this.revisions,
      choices,
      isSaved: !choices,
    });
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

  data: Backend["data"] = async (name, request) =>
    (await this.engineFor(name, workloadOf(request.name))).run("data", request);

  file: Backend["file"] = async (name, request) => {
    const engine = await this.engineFor(name, request.task === "model" ? "light" : "checking");
    const answer = await engine.run("file", request, this.report);
    this.modelOf(name).isSaved ||= request.task === "model";
    return answer;
  };

  private async engineFor(name: string, workload: Workload): Promise<Engine> {
    const held = this.modelOf(name);
    if (workload === "light") return held.engine;
    const other = held.others.get(workload) ?? this.copyOf(held, name);
    held.others.set(workload, other);
    return other;
  }

  private async copyOf(held: Held, name: string): Promise<Engine> {
    const request = { task: "model", options: { withRows: held.rows !== null } } as const;
    const engine = new Engine();
    try {
      held.copy ??= held.engine.run("file", request, this.report);
      await engine.run("load", (await held.copy).result, name);
      return engine;
    } catch {
      // It is too large for a model file, or for the memory that is left.
      engine.close();
      return held.engine;
    }
  }

  private modelOf(name: string): Held {
    return this.held.get(name) as Held;
  }
}
