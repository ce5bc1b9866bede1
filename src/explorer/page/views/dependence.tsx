import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Figure, Heatmap } from "../../../plot/figure.js";
import { fixed } from "../../../plot/format.js";
import { Links } from "../../../plot/page/links.js";
import { Meter } from "../../../plot/page/table.js";
import { strongestLinks } from "../../../plot/strongest.js";
import { Picker, Segments } from "../inputs.js";
import { Card, Chart, Loaded, type ViewProps } from "../parts.js";
import { hrefOf } from "../place.js";
import { useFigure } from "../remote.js";
import { MapCursor } from "./map.js";

const MEASURES = [
  { plot: "relate", title: "Strength" },
  { plot: "depprob", title: "Probability" },
  { plot: "mi", title: "Information" },
] as const;

/** With more columns than this, the map takes most of the window. */
const MANY_COLUMNS = 40;

type PairProps = ViewProps & { pair: string[]; measure: string; map?: Heatmap };

function Pair({ pair: [x, y], go, outline, measure, map }: PairProps): VNode {
  const remote = useFigure(
    x === y ? "distribution" : "pair",
    x === y ? { target: x } : { columns: [x, y] },
  );
  const choices = outline.columns.map(({ name }) => name);
  const value = map?.values[map.names.indexOf(y)]?.[map.names.indexOf(x)];
  const strength = map && x !== y && typeof value === "number" && (
    <output class="muted small">
      {measure} <Meter share={value / map.domain[1]} text={fixed(value)} />
    </output>
  );
  return (
    <Card title="How the chosen pair relates" subtitle={remote.result?.subtitle}>
      <div class="couple">
        <Picker label="First column" choices={choices} value={x} onPick={(x) => go({ x, y })} />
        <button aria-label="Swap the columns" onClick={() => go({ x: y, y: x })}>
          ⇄
        </button>
        <Picker label="Second column" choices={choices} value={y} onPick={(y) => go({ x, y })} />
      </div>
      {strength}
      <Loaded remote={remote}>{(figure) => <Chart figure={figure} />}</Loaded>
    </Card>
  );
}

export function Dependence(props: ViewProps): VNode {
  const { place, go, outline } = props;
  const measure = MEASURES.find(({ plot }) => plot === place.measure) ?? MEASURES[0];
  const remote = useFigure<Figure & Heatmap>(measure.plot);
  const map = remote.result;
  const links = useMemo(() => (map ? strongestLinks(map, 6) : []), [map]);
  const usual = links[0]?.names ?? [map?.names[0], map?.names.at(-1)];
  const pair = [place.x ?? usual[0], place.y ?? usual[1]].filter((name) => name !== undefined);
  const controls = (
    <Segments
      label="Measure"
      choices={MEASURES}
      chosen={measure}
      onPick={({ plot }) => go({ measure: plot })}
    />
  );
  return (
    <div class={outline.columns.length > MANY_COLUMNS ? "split broad" : "split"}>
      <Card title={map?.title ?? "Dependence"} subtitle={map?.subtitle} controls={controls}>
        <Loaded remote={remote}>
          {(map) => (
            <Chart
              figure={map}
              overlay={(width) => (
                <MapCursor
                  {...{ map, width, pair }}
                  onPick={(x, y, isStep) => go({ x, y }, isStep)}
                />
              )}
            />
          )}
        </Loaded>
      </Card>
      <div class="stack pinned">
        {pair.length === 2 && (
          <Pair
            {...props}
            pair={pair}
            measure={measure.title}
            map={remote.isBusy ? undefined : map}
          />
        )}
        {map && links.length > 0 && (
          <Card title="Strong links">
            <Links
              links={links}
              greatest={map.domain[1]}
              hrefOf={([x, y]) => hrefOf({ ...place, x, y })}
            />
          </Card>
        )}
      </div>
    </div>
  );
}
