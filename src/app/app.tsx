import type { VNode } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { Explorer } from "../explorer/page/explorer.js";
import { ignoreDoubleClicks } from "../explorer/page/parts.js";
import { hrefOf } from "../explorer/page/place.js";
import type { RunOptions } from "../tasks/infer/options.js";
import type { AppAssets } from "./assets.js";
import { AppBackend } from "./backend.js";
import { Engine } from "./engine-client.js";
import type { TableChoices } from "./engine.js";
import { Fitting } from "./fitting.js";
import { Review } from "./review.js";
import { Start } from "./start.js";

type Stage =
  | { is: "start"; error?: string; engine?: Engine }
  | { is: "review"; choices: TableChoices; error?: string }
  | { is: "fitting"; choices: TableChoices; engine: Engine }
  | { is: "exploring" };

/** Hands over a file that is dropped anywhere on the page, which the browser would else open in its place. */
function useDrops(onFile: (file: File) => void): void {
  const latest = useRef(onFile);
  latest.current = onFile;
  useEffect(() => {
    const hear = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", event.type === "dragover");
      const [file] = event.type === "drop" ? event.dataTransfer.files : [];
      if (file) latest.current(file);
    };
    for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, hear);
  }, []);
}

export function App({ assets }: { assets: AppAssets }): VNode {
  const backend = useMemo(() => new AppBackend(assets.report), []);
  const [stage, setStage] = useState<Stage>({ is: "start" });
  const explore = (dataset: string): void => {
    history.pushState(null, "", hrefOf({ dataset }));
    setStage({ is: "exploring" });
  };
  const leave = (next: Stage): void => {
    if ("engine" in stage) stage.engine?.close();
    setStage(next);
  };

  async function open(file: File): Promise<void> {
    if (stage.is === "fitting") return;
    const engine = new Engine();
    leave({ is: "start", engine });
    try {
      if ((await engine.run("isModel", file)).result || /\.loom$/i.test(file.name)) {
        const name = backend.nameFor(file);
        backend.add(name, engine, (await engine.run("load", file, name)).result);
        return explore(name);
      }
      setStage({ is: "review", choices: { file, reading: {}, types: [] } });
    } catch (error) {
      setStage({ is: "start", error: (error as Error).message });
    }
    engine.close();
  }

  async function fit(choices: TableChoices, effort: RunOptions): Promise<void> {
    const [engine, name] = [new Engine(), backend.nameFor(choices.file)];
    setStage({ is: "fitting", choices, engine });
    try {
      backend.add(name, engine, (await engine.run("fit", choices, effort, name)).result, choices);
      explore(name);
    } catch (error) {
      engine.close();
      setStage({ is: "review", choices, error: (error as Error).message });
    }
  }

  useDrops((file) => void open(file));
  useEffect(ignoreDoubleClicks, []);
  useEffect(() => {
    const warn = (event: Event): void => {
      if (stage.is === "fitting" || backend.hasUnsaved) event.preventDefault();
    };
    if (stage.is !== "exploring") document.title = "loom";
    scrollTo({ top: 0 });
    addEventListener("beforeunload", warn);
    return () => removeEventListener("beforeunload", warn);
  }, [stage.is]);

  const another = <button onClick={() => leave({ is: "start" })}>Open another</button>;
  if (stage.is === "exploring") {
    const controls = (dataset: string): VNode => {
      const choices = backend.choicesOf(dataset);
      return (
        <>
          {another}
          {choices && (
            <button onClick={() => setStage({ is: "review", choices })}>Change types</button>
          )}
        </>
      );
    };
    return <Explorer backend={backend} controls={controls} />;
  }
  return (
    <>
      <header class="masthead">
        <div class="heading">
          <h1>loom</h1>
          <div class="controls">
            {stage.is === "review" && another}
            {!backend.isEmpty && stage.is !== "fitting" && (
              <button onClick={() => leave({ is: "exploring" })}>Back to the explorer</button>
            )}
          </div>
        </div>
      </header>
      <main class="stack narrow">
        {stage.is === "start" && (
          <Start
            assets={assets}
            error={stage.error}
            isOpening={Boolean(stage.engine)}
            onFile={(file) => void open(file)}
          />
        )}
        {stage.is === "review" && (
          <Review
            {...stage}
            onChange={(choices) => setStage({ is: "review", choices })}
            onFit={(effort) => void fit(stage.choices, effort)}
          />
        )}
        {stage.is === "fitting" && (
          <Fitting
            name={stage.choices.file.name}
            engine={stage.engine}
            onStop={() => leave({ is: "review", choices: stage.choices })}
          />
        )}
      </main>
    </>
  );
}
