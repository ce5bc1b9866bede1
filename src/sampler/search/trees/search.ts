// Chooses the links of trees and the numbers that are binned. Like the search for blocks, this is
// model selection: the chain does it while it anneals, and never in its last stretch.
import { featureIdsOf } from "../../../model/sample.js";
import type { ChainState } from "../../state.js";
import { NodeEvidence } from "./evidence.js";
import { reform } from "./forms.js";
import { relink } from "./links.js";

/** Judges on these rows. A new link must gain `penalty` nats a row. */
export function searchTrees(
  state: ChainState,
  rows: Int32Array,
  penalty: number,
  changesForms = true,
): void {
  for (const kind of state.kinds) {
    const ids = kind.components.flatMap(featureIdsOf).filter((id) => state.treeSearches.has(id));
    if (ids.length === 0) continue;
    const evidence = new NodeEvidence(state, state.groupingOf(kind, rows));
    for (const id of changesForms ? state.random.shuffle(ids) : [])
      if (state.treeSearches.get(id)?.variable.bins) reform(state, kind, id, evidence);
    relink(state, kind, evidence, penalty * rows.length);
    state.retally(kind);
  }
}
