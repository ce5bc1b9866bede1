import { readCell } from "../model/feature-table.js";
import { isTree } from "../model/features/tree/membership.js";
import type { Random } from "../model/random.js";
import { type AssignedSample, featureIdsOf, renamed } from "../model/sample.js";
import { drawCopies, Observations } from "./observations.js";
import type { Problem } from "./plan.js";
import { resultOf } from "./result.js";
import { adoptSample } from "./start/adopt.js";
import { reopenLinks } from "./start/first-trees.js";
import { ChainState } from "./state.js";

/** For each row, its entries: the row itself, then its further copies. */
function entriesByRow(rowCount: number, copies?: Int32Array): (row: number) => number[] {
  const firstExtra = new Int32Array(rowCount + 1).fill(rowCount);
  for (let row = 0; row < rowCount; row++)
    firstExtra[row + 1] = firstExtra[row] + Math.max((copies?.[row] ?? 1) - 1, 0);
  return (row) => [
    row,
    ...Array.from({ length: firstExtra[row + 1] - firstExtra[row] }, (_, k) => firstExtra[row] + k),
  ];
}

/**
 * Carries a sample over an edit. Rows are matched by id, and features by name and model. New rows,
 * and rows in the kinds where a cell of theirs changed, are placed by Gibbs, as are new features.
 */
export function reviseSample(
  before: Problem,
  after: Problem,
  start: AssignedSample,
  random: Random,
): AssignedSample {
  const idsByName = new Map(after.features.map(({ name, model }, id) => [`${model} ${name}`, id]));
  const newIds = before.features.map(({ name, model }) => idsByName.get(`${model} ${name}`));
  const positions = new Map(Array.from(before.table.rowIds, (id, row) => [id, row]));
  const formerRows = Int32Array.from(after.table.rowIds, (id) => positions.get(id) ?? -1);
  const { copies: formerCopies, groupIds, latents } = start.assignments;
  const copies = drawCopies(after.table, random)?.map((drawn, row) => {
    const kept =
      formerCopies && before.table.weights?.[formerRows[row]] === after.table.weights?.[row];
    return kept ? formerCopies[formerRows[row]] : drawn;
  });
  const observations = new Observations(after.table, copies, random);

  const formerEntries = new Int32Array(observations.length).fill(-1);
  const [entriesBefore, entriesAfter] = [
    entriesByRow(before.table.rowCount, formerCopies),
    entriesByRow(after.table.rowCount, copies),
  ];
  formerRows.forEach((former, row) => {
    if (former < 0 || formerCopies?.[former] === 0) return;
    const known = entriesBefore(former);
    entriesAfter(row).forEach((entry, copy) => (formerEntries[entry] = known[copy] ?? -1));
  });

  const carried: AssignedSample = {
    sample: { ...start.sample, kinds: [] },
    assignments: { groupIds: [], latents: new Map() },
  };
  start.sample.kinds.forEach((kind, index) => {
    const components = kind.components.flatMap(
      (component) => renamed(component, (id) => newIds[id]) ?? [],
    );
    if (components.length === 0 || before.table.rowCount === 0) return;
    const ids = formerEntries.map((entry) => (entry < 0 ? -1 : groupIds[index][entry]));
    for (const old of kind.components.flatMap(featureIdsOf)) {
      const id = newIds[old];
      if (id === undefined) continue;
      const [was, is] = [before.table.columns[old], after.table.columns[id]];
      for (let row = 0; row < formerRows.length; row++) {
        if (formerRows[row] < 0 || Object.is(readCell(was, formerRows[row]), readCell(is, row)))
          continue;
        for (const entry of entriesAfter(row)) ids[entry] = -1;
      }
      const own = latents.get(old);
      if (own)
        carried.assignments.latents.set(
          id,
          Float64Array.from(formerEntries, (entry) => own[entry] ?? NaN),
        );
    }
    carried.sample.kinds.push({ ...kind, components });
    carried.assignments.groupIds.push(ids);
  });
  const state = new ChainState(after, observations, random);
  adoptSample(state, carried);
  // Features that were linked through one that is gone would otherwise be independent.
  const trees = start.sample.kinds.flatMap(({ components }) => components).filter(isTree);
  const isGone = (id: number): boolean => newIds[id] === undefined;
  if (trees.some(({ featureIds }) => featureIds.length > 1 && featureIds.some(isGone)))
    reopenLinks(state);
  return resultOf(state);
}
