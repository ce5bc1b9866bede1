import type { VNode } from "preact";
import { whole } from "../../../common/wording.js";
import type { ViewProps } from "../parts.js";
import { hrefOf } from "../place.js";

interface Props extends Pick<ViewProps, "place"> {
  /** The first has no name, and stands for all. */
  counts: [name: string | undefined, count: number][];
  chosen?: string;
}

/** Columns by which to narrow a list, each with its count in it. */
export function ColumnList({ place, counts, chosen }: Props): VNode {
  return (
    <ul class="filters">
      {counts.map(([column, count]) => (
        <li>
          <a
            href={hrefOf({ ...place, column, top: undefined })}
            aria-current={column === chosen || undefined}
          >
            <span>{column ?? "All columns"}</span> <span class="muted">{whole(count)}</span>
          </a>
        </li>
      ))}
    </ul>
  );
}
