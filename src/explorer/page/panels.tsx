import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { panelFigure } from "../../plot/charts/comparisons.js";
import type { Comparison } from "../../plot/figure.js";
import { Chart } from "./parts.js";

function Panel({ panel }: { panel: Comparison }): VNode {
  return <Chart figure={useMemo(() => panelFigure(panel), [panel])} />;
}

export function Panels({ panels, legend }: { panels: Comparison[]; legend?: string[] }): VNode {
  return (
    <>
      <div class="legend">
        {legend?.map((name) => (
          <span>{name}</span>
        ))}
      </div>
      <div class="panels">
        {panels.map((panel) => (
          <Panel key={panel.axis.column} panel={panel} />
        ))}
      </div>
    </>
  );
}
