import type { ComponentChildren, VNode } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { counted } from "../../common/wording.js";
import type { Outline } from "../answers/outline.js";
import type { InferenceProgress } from "../answers/progress.js";
import type { Backend } from "../backend.js";
import { Picker } from "./inputs.js";
import { Card, ignoreDoubleClicks, Loaded, Notices, type ViewProps } from "./parts.js";
import { type Go, hrefOf, type Place, usePlace } from "./place.js";
import { Source, usePolling, useView } from "./remote.js";
import { SaveMenu } from "./save-menu.js";
import { Anomalies } from "./views/anomalies.js";
import { Dependence } from "./views/dependence.js";
import { Errors } from "./views/errors.js";
import { Gaps } from "./views/gaps.js";
import { Inference, isUnderWay } from "./views/inference.js";
import { Overview } from "./views/overview.js";
import { Predict } from "./views/predict.js";
import { Similar } from "./views/similar.js";
import { Synthesize } from "./views/synthesize.js";
import { WhatIf } from "./views/what-if.js";

const [LIST_PERIOD_MS, PROGRESS_PERIOD_MS] = [5000, 1000];

interface View {
  id: string;
  title: string;
  /** It is the first of its job's views. */
  opensJob?: boolean;
  needsRows?: boolean;
  Body?(props: ViewProps): VNode;
}

const INFERENCE: View = { id: "inference", title: "Inference", opensJob: true, needsRows: true };
const VIEWS: View[] = [
  { id: "overview", title: "Overview", Body: Overview },
  { id: "dependence", title: "Dependence", Body: Dependence, opensJob: true },
  { id: "what-if", title: "What if", Body: WhatIf },
  { id: "similar", title: "Similar rows", Body: Similar, needsRows: true },
  { id: "gaps", title: "Empty cells", Body: Gaps, opensJob: true, needsRows: true },
  { id: "predict", title: "Predict", Body: Predict },
  { id: "errors", title: "Errors", Body: Errors, opensJob: true, needsRows: true },
  { id: "anomalies", title: "Anomalies", Body: Anomalies, needsRows: true },
  { id: "synthesize", title: "Synthesize", Body: Synthesize, opensJob: true },
  INFERENCE,
];

const viewOf = (place: Place): View => VIEWS.find(({ id }) => id === place.view) ?? VIEWS[0];

const lacks = ({ needsRows }: View, outline?: Outline): boolean =>
  Boolean(needsRows && outline && outline.rowCount === undefined);

interface DatasetProps {
  place: Place;
  go: Go;
  progress: InferenceProgress;
  isFitted: boolean;
}

/** A link leads to its view as that was left, and no view's choices reach another. */
function Tabs({ place, progress, isFitted }: DatasetProps): VNode {
  const left = useRef(new Map<View, Place>());
  const bar = useRef<HTMLElement>(null);
  const outline = useView("outline", isFitted && {}).result;
  const current = isFitted ? viewOf(place) : INFERENCE;
  left.current.set(current, place);
  useEffect(() => {
    document.title = `${place.dataset} · ${current.title} · loom`;
    const link = bar.current?.querySelector<HTMLElement>("[aria-current]");
    if (link)
      bar.current?.scrollTo({ left: link.offsetLeft - (innerWidth - link.offsetWidth) / 2 });
  }, [current]);
  return (
    <nav aria-label="Views" class="scroller" ref={bar}>
      {(isFitted ? VIEWS : [INFERENCE])
        .filter((view) => !lacks(view, outline))
        .map((view) => (
          <a
            key={view.id}
            class={view.opensJob ? "opens" : undefined}
            href={hrefOf({ dataset: place.dataset, view: view.id, ...left.current.get(view) })}
            aria-current={view === current ? "page" : undefined}
          >
            {view.title}
            {view === INFERENCE && isUnderWay(progress) && (
              <span class="live" role="img" aria-label="running" />
            )}
          </a>
        ))}
    </nav>
  );
}

function Dataset(props: DatasetProps): VNode {
  const { place, go, isFitted } = props;
  const remote = useView("outline", isFitted && {});
  const view = isFitted ? viewOf(place) : INFERENCE;
  const { Body } = view;
  // Written into the address, so that the view stays when the first sample finishes.
  useEffect(() => {
    if (!isFitted) go({ view: INFERENCE.id }, true);
  }, [isFitted]);
  if (lacks(view, remote.result))
    return (
      <Card
        title={`${view.title} needs the table's rows`}
        subtitle="This model was saved without them."
      />
    );
  if (!Body) return <Inference {...props} />;
  return <Loaded remote={remote}>{(outline) => <Body {...{ place, go, outline }} />}</Loaded>;
}

interface ExplorerProps {
  backend: Backend;
  /** More controls for the masthead. */
  controls?(dataset: string): ComponentChildren;
}

export function Explorer({ backend, controls }: ExplorerProps): VNode {
  const [place, go] = usePlace();
  useEffect(ignoreDoubleClicks, []);
  const listed = usePolling("", backend.datasets, LIST_PERIOD_MS);
  const listings = listed.result;
  const latest = listings?.toSorted((a, b) => b.written.localeCompare(a.written))[0];
  const listing = listings?.find(({ name }) => name === place.dataset);
  const { result: progress, error } = usePolling(
    listing?.name,
    backend.progress,
    PROGRESS_PERIOD_MS,
  );
  useEffect(() => {
    if (place.dataset === undefined && latest) go({ dataset: latest.name }, true);
  }, [place.dataset, latest?.name]);
  const [dataset, revision] = [listing?.name ?? "", progress?.revision ?? 0];
  const source = useMemo(() => ({ backend, dataset, revision }), [backend, dataset, revision]);
  const isFitted = progress?.samples.some(({ inUse }) => inUse !== "no") ?? false;
  const props = progress && { place, go, progress, isFitted };
  return (
    <Source.Provider value={source}>
      <header class="masthead">
        <div class="heading">
          <h1>loom</h1>
          {latest && (
            <Picker
              label="Dataset"
              none={listing ? undefined : "Choose a dataset"}
              choices={listings?.map(({ name }) => name) ?? []}
              value={place.dataset}
              onPick={(dataset) => (location.hash = hrefOf({ dataset, view: place.view }))}
            />
          )}
          <span class="muted size">
            {listing?.rows ? `${counted(listing.rows, "row")} · ` : ""}
            {listing && counted(listing.columns ?? 0, "column")}
          </span>
          <div class="controls">
            {controls?.(dataset)}
            {isFitted && <SaveMenu key={dataset} hasRows={listing?.rows !== null} />}
          </div>
        </div>
        {props && <Tabs key={dataset} {...props} />}
      </header>
      <main class="stack">
        <Notices error={listing ? error : listed.error} />
        {props && <Dataset key={dataset} {...props} />}
        {latest && !listing && place.dataset !== undefined && (
          <Notices error={`There is no dataset "${place.dataset}".`} />
        )}
        {listings?.length === 0 && (
          <Card title="No dataset yet">
            <p>
              Run <code>loom run TABLE.csv</code> or <code>loom example penguins</code>, and it will
              appear here.
            </p>
          </Card>
        )}
      </main>
    </Source.Provider>
  );
}
