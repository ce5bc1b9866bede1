import { log } from "../../../common/log.js";
import { type IngestedRows, problemOf } from "../../../dataset/dataset.js";
import { RowCollector } from "../../../dataset/encode.js";
import { Random } from "../../../model/random.js";
import type { AssignedSample, Assignments } from "../../../model/sample.js";
import type { Problem } from "../../../sampler/plan.js";
import { reviseSample } from "../../../sampler/revise.js";
import type { PlacedRow } from "./learner.js";
import type { StreamModel } from "./ranges.js";

/** What a stream that began with no dataset adds its rows to. */
export function noRows({ transforms }: StreamModel): IngestedRows {
  return new RowCollector(transforms, 0).finish({ edits: [], nextRowId: 0 }, () => []);
}

/** A dataset's ids are distinct, which a stream cannot check as it goes: a repeat becomes `id#2`. */
function distinctIds(ids: readonly string[], earlier: readonly string[]): string[] {
  const taken = new Set(earlier);
  const repeats = new Map<string, number>();
  const distinct = ids.map((id) => {
    let own = id;
    while (own === "" || taken.has(own)) {
      repeats.set(id, (repeats.get(id) ?? 1) + 1);
      own = `${id}#${repeats.get(id)}`;
    }
    taken.add(own);
    return own;
  });
  const changed = distinct.filter((id, row) => id !== ids[row]);
  if (changed.length > 0) {
    const example = JSON.stringify(changed[0]);
    log.warn(
      `Ids that were empty or taken (${changed.length}) are saved with a suffix, as in ${example}.`,
    );
  }
  return distinct;
}

/** The streamed cells by column, as an edit appends them to `base`. */
export function columnsToAppend(
  base: IngestedRows,
  header: readonly string[],
  rows: readonly PlacedRow[],
): Record<string, string[]> {
  const { columns, idColumn, weighting } = base.transforms;
  return Object.fromEntries(
    columns.map(({ name }) => {
      const index = header.indexOf(name);
      const absent = name === weighting?.column?.name ? "1" : "";
      const cells = rows.map(
        (row) => row.cells[index] ?? (name === idColumn ? String(row.rowId) : absent),
      );
      return [name, name === idColumn ? distinctIds(cells, base.ids()) : cells];
    }),
  );
}

/** Values by entry, with the streamed rows' between those of the earlier rows and of their copies. */
function spliced(byEntry: ArrayLike<number>, rowCount: number, added: number[]): number[] {
  const earlier = Array.from(byEntry);
  return earlier.slice(0, rowCount).concat(added, earlier.slice(rowCount));
}

/**
 * The streamed sample on `all`, which is the earlier rows and then the streamed ones. Every row
 * stays in its groups, and the statistics are tallied anew from the cells as they are stored.
 */
export function streamedSample(
  { transforms, sample }: StreamModel,
  earlier: Assignments | undefined,
  streamed: readonly PlacedRow[],
  all: IngestedRows,
  seed: number,
): AssignedSample {
  const { features, rowCount } = all;
  const table = all.table();
  const count = rowCount - streamed.length;
  const each = (value: number): number[] => streamed.map(() => value);
  const assignments: Assignments = {
    groupIds: sample.kinds.map((_, kind) => {
      const added = streamed.map(({ groups }) => groups[kind]);
      return Int32Array.from(spliced(earlier?.groupIds[kind] ?? [], count, added));
    }),
    copies: earlier?.copies && Int32Array.from(spliced(earlier.copies, count, each(1))),
    latents: new Map(
      Array.from(earlier?.latents ?? [], ([id, values]) => [
        id,
        Float64Array.from(spliced(values, count, each(NaN))),
      ]),
    ),
  };
  // New levels can change the features' order, and the sample knows them by their former ids.
  const columns = new Map(features.map(({ name }, id) => [name, table.columns[id]]));
  const before: Problem = {
    features: transforms.features,
    table: {
      ...table,
      columns: transforms.features.map(({ name }) => columns.get(name) ?? new Float64Array()),
      // A weight that differs has its copies drawn anew.
      weights: table.weights?.map((weight, row) => (row < count ? weight : NaN)),
    },
  };
  return reviseSample(before, problemOf(all), { sample, assignments }, new Random(seed, rowCount));
}
