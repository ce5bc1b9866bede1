import type { VNode } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import { counted } from "../../common/wording.js";
import type { DatasetListing } from "../../dataset/dataset.js";
import type { InferenceProgress } from "../answers/progress.js";
import { Anomalies, Gaps } from "./cells.js";
import { Dependence } from "./dependence.js";
import { Inference } from "./inference.js";
import { Card, Download, Failure, Loaded, Picker, type ViewProps } from "./parts.js";
import { type Go, hrefOf, type Place, usePlace } from "./place.js";
import { Source, usePolling, useView } from "./remote.js";
import { Similar, Simulate } from "./rows.js";
import { WhatIf } from "./what-if.js";

const [LIST_PERIOD_MS, PROGRESS_PERIOD_MS] = [5000, 1000];

interface View {
  id: string;
  title: string;
  Body?(props: ViewProps): VNode;
}

const INFERENCE: View = { id: "inference", title: "Inference" };
const VIEWS: View[] = [
  { id: "dependence", title: "Dependence", Body: Dependence },
  { id: "what-if", title: "What if", Body: WhatIf },
  { id: "anomalies", title: "Anomalies", Body: Anomalies },
  { id: "gaps", title: "Empty cells", Body: Gaps },
  { id: "similar", title: "Similar rows", Body: Similar },
  { id: "simulate", title: "Simulate", Body: Simulate },
  INFERENCE,
];

interface Props {
  place: Place;
  go: Go;
}

function Fitted({ Body, ...props }: Props & Required<Pick<View, "Body">>): VNode {
  return (
    <Loaded remote={useView("outline")}>
      {(outline) => <Body {...props} outline={outline} />}
    </Loaded>
  );
}

function Dataset({
  listing,
  picker,
  ...props
}: Props & { listing: DatasetListing; picker: VNode }): VNode {
  const { name: dataset, rows, columns } = listing;
  const { result: progress, error } = usePolling<InferenceProgress>(
    `explorer/${encodeURIComponent(dataset)}/progress`,
    PROGRESS_PERIOD_MS,
  );
  const revision = progress?.revision ?? 0;
  const source = useMemo(() => ({ dataset, revision }), [dataset, revision]);
  const isFitted =
    Boolean(listing.samples) ||
    Boolean(progress?.samples.some(({ state }) => state === "finished"));
  const isRunning = progress?.samples.some(({ state }) => state === "running");
  const view = isFitted ? (VIEWS.find(({ id }) => id === props.place.view) ?? VIEWS[0]) : INFERENCE;
  // Written into the address, so that the view stays when the first sample finishes.
  useEffect(() => {
    if (!isFitted) props.go({ view: INFERENCE.id }, true);
  }, [isFitted]);
  useEffect(() => void (document.title = `${dataset} · ${view.title} · loom`), [dataset, view]);
  return (
    <Source.Provider value={source}>
      <header class="masthead">
        <h1>loom</h1>
        {picker}
        <span class="muted size">
          {counted(rows ?? 0, "row")} · {counted(columns ?? 0, "column")}
        </span>
        <nav aria-label="Views">
          {(isFitted ? VIEWS : [INFERENCE]).map((each) => (
            <a
              href={hrefOf({ ...props.place, view: each.id })}
              aria-current={each === view ? "page" : undefined}
            >
              {each.title}
              {each === INFERENCE && isRunning && (
                <span class="live" role="img" aria-label="running" />
              )}
            </a>
          ))}
        </nav>
        {isFitted && (
          <Download route="report" suffix=".html">
            Save report
          </Download>
        )}
      </header>
      <main class="stack">
        <Failure error={error} />
        {progress &&
          (view.Body ? (
            <Fitted {...props} Body={view.Body} />
          ) : (
            <Inference {...props} progress={progress} isFitted={isFitted} />
          ))}
      </main>
    </Source.Provider>
  );
}

export function App(): VNode {
  const [place, go] = usePlace();
  const { result: listings, error } = usePolling<DatasetListing[]>("datasets", LIST_PERIOD_MS);
  const latest = listings?.toSorted((a, b) => b.written.localeCompare(a.written))[0];
  const listing = listings?.find(({ name }) => name === place.dataset);
  useEffect(() => {
    if (place.dataset === undefined && latest) go({ dataset: latest.name }, true);
  }, [place.dataset, latest?.name]);
  const picker = (
    <Picker
      label="Dataset"
      none={listing ? undefined : "Choose a dataset"}
      choices={listings?.map(({ name }) => name) ?? []}
      value={place.dataset}
      onPick={(dataset) => (location.hash = hrefOf({ dataset, view: place.view }))}
    />
  );
  if (listing) return <Dataset key={listing.name} {...{ listing, picker, place, go }} />;
  return (
    <>
      <header class="masthead">
        <h1>loom</h1>
        {latest && picker}
      </header>
      <main class="stack">
        <Failure error={error} />
        {latest && place.dataset !== undefined && (
          <Failure error={`There is no dataset "${place.dataset}".`} />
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
    </>
  );
}
