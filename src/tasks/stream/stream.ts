import { realpathSync } from "node:fs";
import { LoomError } from "../../common/errors.js";
import { Random } from "../../model/random.js";
import { featureIdsOf } from "../../model/sample.js";
import { loadCodebook } from "../../runner/codebook-files.js";
import { openDataset } from "../../runner/dataset/open.js";
import { ColdStart } from "../../runner/stream/cold-start.js";
import { Complaints } from "../../runner/stream/complaints.js";
import { type Footing, Learner, type PlacedRow, type Placer } from "../../runner/stream/learner.js";
import { WarmStart } from "../../runner/stream/warm-start.js";
import { TableCodec } from "../../schema/table-codec.js";
import { commandName, datasetFolder } from "../../store/paths.js";
import { DatasetView } from "../../store/view.js";
import { type DatasetWriter, withWriter } from "../../store/writer.js";
import { type Inflow, openCells, unlessAborted } from "./input.js";
import type { Base, Keeper } from "./keep.js";
import { openMessages } from "./messages.js";
import {
  checkOptions,
  type StreamInput,
  type StreamOptions,
  type StreamResult,
} from "./options.js";

/** Takes rows as soon as they have their groups. The stream waits until it has. */
export type Outlet = (rows: PlacedRow[], idOf: (row: PlacedRow) => string) => Promise<void>;

function openBase({ dataset: name, sample, consensus, store }: StreamOptions): Base | undefined {
  if (name === undefined) return undefined;
  const dataset = openDataset(name, { store });
  const { sampleNumbers } = dataset;
  const [number] = consensus ? openDataset(name, { store, consensus }).sampleNumbers : [sample];
  const index = number === undefined ? 0 : sampleNumbers.indexOf(number);
  if (index < 0)
    throw new LoomError(`${name} has no sample ${number}. It has ${sampleNumbers.join(", ")}.`);
  if (dataset.rowCount === 0)
    throw new LoomError(`${name} has no rows to learn on top of. Stream with --schema.`);
  return { dataset, index };
}

async function start(
  input: StreamInput,
  base: Base | undefined,
  options: StreamOptions,
  complaints: Complaints,
): Promise<{ inflow: Inflow; placer: Placer }> {
  const { inputFormat, warmUp, seed = 0 } = options;
  const [dataset, codebook] = [base?.dataset, await loadCodebook(options.schema)];
  let inflow: Inflow;
  if (inputFormat === "pbs" || (typeof input === "string" && /\.pbs(\.gz)?$/.test(input))) {
    if (!base || typeof input !== "string")
      throw new LoomError(
        "Row messages come from a file or a pipe, and need the dataset that encoded them.",
      );
    inflow = openMessages(input, base, options.save !== undefined, complaints);
  } else {
    inflow = await openCells(input, { dataset, codebook }, { ...options, inputFormat }, complaints);
  }
  const context = { header: inflow.columns, random: new Random(seed), complaints };
  if (base) {
    const { transforms, samples } = base.dataset;
    return { inflow, placer: new Learner({ transforms, sample: samples[base.index] }, context) };
  }
  const outline = { ...context, codebook, table: { name: inflow.name, hints: inflow.hints } };
  return { inflow, placer: warmUp ? new WarmStart(outline, warmUp) : new ColdStart(outline) };
}

/** Each kind's columns. A lone kind also has those that are still to get their first value. */
function kindsOf({ transforms, sample }: Footing): string[][] {
  if (sample.kinds.length <= 1)
    return [
      transforms.columns.flatMap(({ name, coding, awaits }) => (coding || awaits ? [name] : [])),
    ];
  const { columns } = new TableCodec(transforms);
  return sample.kinds.map(({ components }) => {
    const own = new Set(components.flatMap(featureIdsOf));
    return columns.flatMap(({ name, featureIds }) =>
      featureIds.some((id) => own.has(id)) ? [name] : [],
    );
  });
}

function refuseToReplace(folder: string, base: Base | undefined): void {
  const own = base?.dataset.folder;
  if (!new DatasetView(folder).holdsDataset()) return;
  if (own !== undefined && realpathSync(own) === realpathSync(folder)) return;
  throw new LoomError(
    `There is already a dataset ${commandName(folder)}. Stream on top of it, or save under another name.`,
  );
}

async function pump(
  input: StreamInput,
  options: StreamOptions,
  outlet: Outlet,
  writer?: DatasetWriter,
): Promise<StreamResult> {
  const { signal, onKinds, seed = 0 } = options;
  const base = openBase(options);
  if (writer) refuseToReplace(writer.folder, base);
  const complaints = new Complaints();
  const started = await unlessAborted(() => start(input, base, options, complaints), signal);
  if (!started) return { rowCount: 0, leftOut: 0 };
  const { inflow, placer } = started;
  const keeper: Keeper | undefined =
    writer && new (await import("./keep.js")).Keeper(writer, inflow.columns);
  let idIndex: number | undefined;
  let rowCount = 0;

  async function handOn(rows: PlacedRow[]): Promise<void> {
    const { footing } = placer;
    if (!footing) return;
    if (idIndex === undefined) onKinds?.(kindsOf(footing));
    const index = (idIndex ??= inflow.columns.indexOf(footing.transforms.idColumn ?? ""));
    keeper?.add(rows);
    rowCount += rows.length;
    await outlet(rows, ({ cells, rowId }) => cells[index] ?? String(rowId));
  }
  const batches = inflow.batches[Symbol.asyncIterator]();
  try {
    await handOn([]);
    for (let next; (next = await unlessAborted(() => batches.next(), signal)) && !next.done;)
      await handOn(await placer.place(next.value));
    await handOn((await placer.end?.()) ?? []);
  } finally {
    // Not awaited, as the input may never say another word.
    batches.return?.().catch(() => undefined);
    // A stream cannot be run again, so what it learned is saved however it ends.
    if (placer.footing && rowCount > 0) await keeper?.save(placer.footing, base, seed);
    else keeper?.discard();
  }
  return { rowCount, leftOut: complaints.total };
}

/** As `stream`, for a caller that takes the rows in batches. */
export async function streamTo(
  input: StreamInput,
  options: StreamOptions,
  outlet: Outlet,
): Promise<StreamResult> {
  checkOptions(options);
  if (options.save === undefined) return pump(input, options, outlet);
  const folder = datasetFolder(options.save, options.store);
  return withWriter(folder, { command: "stream" }, (writer) =>
    pump(input, options, outlet, writer),
  );
}

/**
 * Learns from each row once, as it arrives, in constant memory:
 * `await stream(records, { dataset: "penguins", onRow: ({ id, groups }) => … })`.
 */
export function stream(rows: StreamInput, options: StreamOptions): Promise<StreamResult> {
  return streamTo(rows, options ?? {}, async (placed, idOf) => {
    for (const row of placed) await options.onRow?.({ id: idOf(row), groups: row.groups });
  });
}
