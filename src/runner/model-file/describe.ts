import { type AskedFit, hasRows } from "../../preql/session.js";
import { MODEL_FILE_VERSION } from "./envelope.js";

/** What a model file holds, with all of its text but the rows', for whoever would hand it over. */
export function describeModelFile(fit: AskedFit): object {
  const { transforms, samples, boosters } = fit;
  const modelled = transforms.columns.filter(({ coding }) => coding);
  const sizes = samples.flatMap(({ kinds }) => kinds.flatMap(({ groupSizes }) => [...groupSizes]));
  return {
    format: MODEL_FILE_VERSION,
    rows: hasRows(fit) ? fit.rowCount : null,
    samples: samples.length,
    groups: sizes.length,
    groupsOfOneRow: sizes.filter((size) => size === 1).length,
    boosted: modelled.filter((_, at) => boosters?.trials.get(at)?.booster).map(({ name }) => name),
    transforms,
    misses: fit.storedFidelity?.()?.misses ?? [],
  };
}
