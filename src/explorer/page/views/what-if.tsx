import { sort } from "d3-array";
import type { VNode } from "preact";
import { Conditions, givenOf } from "../conditions.js";
import { Panels } from "../panels.js";
import { Card, Loaded, pagingOf, type ViewProps } from "../parts.js";
import { hrefOf } from "../place.js";
import { useView } from "../remote.js";

const SHOWN = 24;

export function WhatIf(props: ViewProps): VNode {
  const { dataset, given } = props.place;
  const remote = useView("whatIf", { given: givenOf(props) });
  const [top, more] = pagingOf(props, SHOWN);
  return (
    <div class="split aside">
      <div class="pinned">
        <Conditions {...props} invitation="Suppose that something is known of a row." />
      </div>
      <Card
        title="What the other columns would be"
        subtitle={`Those that move most come first. Under each name is its prediction, with its probability or a 90% interval.${remote.result?.note ?? ""}`}
        controls={
          given && (
            <a href={hrefOf({ dataset, view: "synthesize", kind: "simulated", given })}>
              Draw such rows
            </a>
          )
        }
      >
        <Loaded remote={remote}>
          {({ panels }) => (
            <>
              <Panels
                panels={sort(panels, ({ distance }) => -distance.toFixed(3)).slice(0, top)}
                legend={["Any row", "Under the conditions"]}
              />
              {more(top < panels.length)}
            </>
          )}
        </Loaded>
      </Card>
    </div>
  );
}
