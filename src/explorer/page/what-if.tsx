import { sort } from "d3-array";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Comparison } from "../../plot/figure.js";
import { Conditions, conditionsOf, givenOf } from "./conditions.js";
import { Panels } from "./panels.js";
import { Card, Loaded, usePaging, type ViewProps } from "./parts.js";
import { useView } from "./remote.js";

const SHOWN = 24;

/** Panels are ranked when the columns in them change, and stay put while a value does. */
function RankedPanels({ panels }: { panels: Comparison[] }): VNode {
  const names = panels.map(({ axis }) => axis.column);
  const order = useMemo(
    () => sort(panels.keys(), (at) => -panels[at].distance.toFixed(3)),
    [JSON.stringify(names), panels.some(({ distance }) => distance > 1e-3)],
  );
  const [top, more] = usePaging(SHOWN);
  const shown = order.slice(0, top).map((at) => panels[at]);
  return (
    <>
      <Panels panels={shown} legend={["Any row", "Under the conditions"]} />
      {shown.length < panels.length && more(shown.length)}
    </>
  );
}

export function WhatIf(props: ViewProps): VNode {
  const remote = useView("whatIf", { given: givenOf(conditionsOf(props)) });
  return (
    <div class="split aside">
      <div class="pinned">
        <Conditions {...props} />
      </div>
      <Card
        title="What the other columns would be"
        subtitle={`Those that move most come first. Under each name is its prediction, with its probability or a 90% interval.${remote.result?.note ?? ""}`}
      >
        <Loaded remote={remote}>{({ panels }) => <RankedPanels panels={panels} />}</Loaded>
      </Card>
    </div>
  );
}
